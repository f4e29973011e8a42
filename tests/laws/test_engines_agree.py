"""Law 3 for the engines: on random stocks under random settings, two routes give one answer.

Exempt:
- Where the SSB that bore the first recruits is not known, `project` takes typical recruits and `mse` the first SSB.
- An assessment learns of a new selectivity only from the catches, so full feedback is exact after three years of them.
- XSA gives a plus group the M of the age below, as Lowestoft's does, so the assessed stocks have the same M at both.
- No data foretell recruits, so full feedback is compared with the short cut under constant recruitment.
"""

import io

import numpy as np
import pytest

import fishsim
from fishsim.tables import rows_of
from tests.support import only
from tests.truth import TrueStock

DETERMINISTIC = {"sigma": 0, "replicates": 1, "blim": 1, "trajectories": 1}
PAST_YEARS = 24


class Dice:
    def __init__(self, seed):
        self.random = np.random.default_rng(seed)

    def between(self, low, high, count=None):
        return np.round(self.random.uniform(low, high, count), 3).tolist()

    def one_of(self, *choices):
        return choices[self.random.integers(len(choices))]

    def some_of(self, **settings):
        return {name: value for name, value in settings.items() if self.random.random() < 0.3}


def random_stock(dice):
    ages = dice.one_of(6, 7, 8)
    weight = np.cumsum(dice.between(0.1, 0.6, ages))
    first_age = dice.one_of(0, 0, 1, 2, 3)
    stock = TrueStock(
        first_age=first_age,
        m=tuple(sorted(dice.between(0.15, 0.6, ages), reverse=True)),
        weight=tuple(weight.tolist()),
        catch_weight=tuple((weight * dice.between(1, 1.3)).tolist()),
        maturity=(dice.one_of(0, 0.2) if first_age else 0, *sorted(dice.between(0.3, 1, ages - 1))),
        selectivity=(*sorted(dice.between(0.05, 1, 2)), *[1] * (ages - 2)),
        landed=(*dice.one_of((1, 1), (0.2, 0.7)), *[1] * (ages - 2)),
        plus_group=dice.one_of(True, False),
        f_before=dice.one_of(0, dice.between(0.1, 0.7)),
        m_before=dice.one_of(0, dice.between(0.1, 0.7)),
        decline=(0, dice.one_of(0, 0, 2e-4), *[0] * (ages - 2)),
    )
    return dice.one_of(
        stock.but(a=dice.between(900, 1500), b=dice.between(50, 150)), stock.but(model="ricker", a=3, b=6e-4)
    )


def mean_f_ages(stock):
    return f"{stock.ages[2]}-{stock.ages[-2]}"


def saved(stock, dice):
    """By a cohort analysis of exact catches."""
    levels = dice.between(0.1, 0.5, PAST_YEARS)
    luck = dice.between(0.6, 1.6, PAST_YEARS)
    settings = stock.assessment(levels) | dice.some_of(recruit_age=stock.first_age + 1)
    return fishsim.run("vpa", stock.catch_table(levels, luck), mean_f_ages=mean_f_ages(stock), **settings)


def stock_settings(stock, dice):
    """Those that every engine takes. One value serves for all ages, since a saved stock may leave the first out."""
    return dice.some_of(
        m=dice.between(0.2, 0.4),
        selectivity=dice.between(0.5, 1.5),
        catch_weight=dice.between(1, 2),
        landed_fraction=dice.between(0.5, 1),
        f_before_spawning=dice.between(0, 1),
        m_before_spawning=dice.between(0, 1),
        maturity=dice.between(0.3, 0.6),
        plus_group=dice.one_of(True, False),
        biology_years="2010-2015",
        selectivity_years="2012-2020",
        mean_f_ages=f"{stock.ages[1]}-{stock.ages[3]}",
    )


def curve_settings(stock, dice):
    by_steepness = {"model": "beverton-holt", "parameters": {"steepness": dice.between(0.7, 0.95), "r0": 1000}}
    curve = dice.one_of(stock.curve(), by_steepness, {"formula": "1000*SPOP/(80+SPOP)"})
    curve |= dice.some_of(recruit_age=stock.first_age + dice.one_of(0, 1))
    return {"recruitment": curve} | dice.some_of(predicts="median", recruits_in="numbers")


def random_case(seed):
    dice = Dice(seed)
    stock = random_stock(dice)
    return dice, saved(stock, dice), stock_settings(stock, dice) | curve_settings(stock, dice)


@pytest.mark.parametrize("seed", range(30))
def test_project_and_mse_take_the_same_path(seed):
    dice, stock, settings = random_case(seed)
    settings |= {"years": 10} | dice.one_of({"f": dice.between(0, 0.8)}, {"catch": dice.between(10, 60)})
    forecast = fishsim.run("project", stock, **settings).tables["projection"]
    simulated = fishsim.run("mse", stock, **settings, **DETERMINISTIC).tables["trajectories"]
    forecast["ssb"] = forecast["spawning_biomass"]
    for name in ("f", "catch", "landings", "ssb", "recruits"):
        assert simulated[name] == pytest.approx(forecast[name], rel=1e-8), name


@pytest.mark.parametrize("seed", range(100, 115))
def test_project_and_mse_settle_where_refpoints_says(seed):
    dice, stock, settings = random_case(seed)
    settings["f"] = dice.between(0.05, 0.25)
    steady = only(rows_of(fishsim.run("refpoints", stock, **settings).tables["curves"]))
    forecast = rows_of(fishsim.run("project", stock, years=300, **settings).tables["projection"])[-1]
    simulated = rows_of(fishsim.run("mse", stock, years=300, **settings, **DETERMINISTIC).tables["trajectories"])[-1]
    expected = pytest.approx((steady["yield"], steady["spawning_biomass"], steady["recruits"]), rel=1e-6)
    assert steady["yield"] > 0
    assert (forecast["landings"], forecast["spawning_biomass"], forecast["recruits"]) == expected
    assert (simulated["landings"], simulated["ssb"], simulated["recruits"]) == expected


def exactly_tuned(stock, dice):
    """By XSA, with a survey of every true age as the year starts."""
    levels = dice.between(0.2, 0.6, PAST_YEARS)
    numbers = stock.history(levels)[0][:-1, : len(stock.ages) - stock.plus_group]
    header = ["Exact", "101", "Survey", f"2000 {1999 + PAST_YEARS}", "1 1 0 0"]
    header.append(f"{stock.first_age} {stock.first_age + numbers.shape[1] - 1}")
    survey = "\n".join(header + [" ".join(map(repr, [1, *row])) for row in numbers.tolist()])
    xsa = {
        "vpa": True,
        "qage": stock.ages[-4],
        "rage": -1,
        "shk_f": False,
        "shk_n": False,
        "tspower": 0,
        "tsrange": 100,
    }
    settings = {"method": "xsa", "xsa": xsa, "mean_f_ages": mean_f_ages(stock), "leave_one_out": False}
    return fishsim.run("vpa", stock.catch_table(levels), surveys=io.StringIO(survey), **stock.biology(), **settings)


def random_rule(stock, dice):
    ssb, landings = stock.steady(0.3)
    rule = dice.one_of(
        {"f": dice.between(0.1, 0.6)},
        {"f": dice.between(0.2, 0.6), "btrigger": 1.2 * ssb, "closed_below": 0.2 * ssb},
        {"catch": 0.7 * landings},
        {"quota_proportion": dice.between(0.2, 0.5), "lower_quota_level": 0.2 * ssb},
    )
    return rule | dice.some_of(
        max_decrease=0.1,
        max_increase=0.1,
        previous_catch=0.8 * landings,
        first_catch=0.5 * landings,
        age_at_recruitment=stock.first_age + dice.one_of(0, 1, 2),
    )


def assessed_case(seed):
    dice = Dice(seed)
    stock = random_stock(dice)
    stock = stock.but(model="beverton-holt", a=1000, b=1e-9, m=(*stock.m[:-1], stock.m[-2]))
    settings = {"recruitment": "REC=1000", "years": 9, **DETERMINISTIC}
    feedback = {"assessment": "xsa", "survey_cv": 0, "catch_at_age_cv": 0, "assessment_lag": dice.one_of(0, 1, 2)}
    return dice, stock, exactly_tuned(stock, dice), settings, feedback


@pytest.mark.parametrize("seed", range(200, 220))
def test_full_feedback_on_exact_data_is_the_short_cut_without_error(seed):
    dice, stock, tuned, settings, feedback = assessed_case(seed)
    settings |= random_rule(stock, dice)
    settings |= dice.some_of(
        m=0.3, catch_weight=1.5, f_before_spawning=0.4, mean_f_ages=f"{stock.ages[0]}-{stock.ages[3]}"
    )
    short_cut = fishsim.run("mse", tuned, **settings).tables
    assessed = fishsim.run("mse", tuned, **settings, **feedback).tables
    for name in ("catch", "ssb", "f"):
        assert assessed["trajectories"][name] == pytest.approx(short_cut["trajectories"][name], rel=1e-4), name
    assert assessed["rules"]["failed_fits"][0] == 0
    assert np.abs([assessed["assessment"]["ssb_bias"], assessed["assessment"]["f_bias"]]).max() < 1e-4


@pytest.mark.parametrize("seed", range(300, 305))
def test_full_feedback_gives_the_target_f_once_it_has_learned_a_new_selectivity(seed):
    dice, stock, tuned, settings, feedback = assessed_case(seed)
    rising = sorted(dice.between(0.05, 2, len(stock.ages) - 2))
    selectivity = [*rising, rising[-1], rising[-1]]
    tables = fishsim.run("mse", tuned, f=0.3, selectivity=selectivity, **settings, **feedback).tables
    assert tables["trajectories"]["f"][3 + feedback["assessment_lag"] :] == pytest.approx(0.3, rel=1e-4)
    assert np.abs(tables["assessment"]["f_bias"]).max() < 1e-4
