"""Rules as formulas and as functions: what they give, what they see, and what they cannot."""

import pickle

import numpy as np
import pytest
import yaml

import fishsim
from tests.support import DECKS

STOCK = DECKS / "simulated_assessed.yaml"
SMALL = {"blim": 36000, "replicates": 20, "years": 8}
FEEDBACK = {"assessment": "xsa", "replicates": 3, "years": 6}
YEARS = np.arange(1990, 2060)
CURVE = {"recruitment": "REC=60000*SPOP/(20000+SPOP)", "sigma": 0.4}
STATISTICS = ("landings_mean", "ssb_p5", "realised_f_mean", "catch_change", "prob1")


def run(stock=STOCK, **settings):
    return fishsim.run("mse", stock, **SMALL | settings)


def numbers(result):
    return np.array([result.tables["rules"][name] for name in STATISTICS])


def advice_rule(seen, target):
    return {"f": target * np.minimum(1, seen.ssb / 70000)}


@pytest.mark.parametrize(
    "settings",
    [
        {"start": "steady", "years": 12, "f_cv": 0.2, "ssb_cv": 0.2},
        {"ssb_cv": 0.3, "assessment_lag": 1, "catch_cv": 0.1, "age_at_recruitment": [2, 3]},
        {"max_decrease": 0.05, "max_increase": 0.1, "first_catch": 20000},
        FEEDBACK | {"max_increase": 0.1},
    ],
    ids=["steady", "errors", "limits", "feedback"],
)
def test_the_ices_rule_as_a_formula_or_a_function_is_the_built_in_rule(settings):
    built_in = numbers(run(f=[0.3, 0.45], btrigger=70000, **settings))
    own = settings | {"rule_parameter": {"target": [0.3, 0.45]}}
    if "max_increase" in settings:
        own["lift_limits_below"] = 70000
    assert numbers(run(rule="F=target*MIN(1,SSB/70000)", **own)) == pytest.approx(built_in, rel=1e-12)
    if "start" not in settings:  # a function starts a steady state from the status quo
        assert numbers(run(rule=advice_rule, **own)) == pytest.approx(built_in, rel=1e-5)


def test_a_formula_for_the_catch_is_taken():
    result = run(
        rule="catch = 0.1 * max(0, ssb - cutoff) + 0.5 * last_catch", rule_parameter="cutoff=2e4", trajectories=1
    )
    table = result.tables["trajectories"]
    catch, ssb = (table[name].reshape(20, -1) for name in ("catch", "ssb"))
    assert catch[:, 1:] == pytest.approx(0.1 * (ssb[:, 1:] - 20000) + 0.5 * catch[:, :-1])


@pytest.mark.parametrize(
    ("settings", "years_before"),
    [({}, 1), ({"assessment_lag": 2}, 3), (FEEDBACK, 2), (FEEDBACK | {"assessment_lag": 0}, 1)],
)
def test_the_latest_environment_that_a_rule_sees(settings, years_before):
    """Each value of this series is its own year, so a catch shows which years the rule saw."""
    given = (
        CURVE
        | settings
        | {"environment": {"year": YEARS, "clock": YEARS + 0.25 * (-1.0) ** YEARS}, "trajectories": "1,2,3"}
    )
    given["environment_scatter"] = False
    rules = [
        "CATCH=CLOCK",
        "CATCH=MEAN(CLOCK,3,4)+LAG([clock],2)",
        lambda seen: {"catch": seen.environment["clock"].max(0)},
    ]
    table = run(rule=rules, **given).tables["trajectories"]
    latest = table["year"][table["rule"] == 1] - years_before
    clock = latest + 0.25 * (-1.0) ** latest
    right = np.r_[clock, latest - 2.5 + latest - 1 - 0.25 * (-1.0) ** latest, clock]
    assert table["catch"] == pytest.approx(right)


@pytest.mark.parametrize("settings", [{}, FEEDBACK], ids=["short cut", "feedback"])
def test_a_rule_cannot_see_the_future(settings):
    """Two futures part in 2028. Whatever a rule is handed must be the same in both until it could know of that."""
    sst = np.random.default_rng(0).standard_normal(len(YEARS))

    def handed(series):
        calls = {}

        def spy(seen):
            arrays = [seen.ssb, seen.total_biomass, seen.last_catch, *seen.environment.values(), *seen.surveys.values()]
            assert all(array.base is None for array in arrays)
            assert set(vars(seen)) == {"year", "ssb", "total_biomass", "last_catch", "environment", "surveys"}
            calls[seen.year] = np.concatenate([array.ravel() for array in arrays])
            return {"f": 0.3}

        curve = {"recruitment": "REC=50000*EXP(0.3*SST)", "sigma": 0.3, "environment_years": "1990-2024"}
        run(rule=spy, environment={"year": YEARS, "sst": series}, **curve, **settings)
        return calls

    first, second = handed(sst), handed(sst + (YEARS >= 2028))
    first_to_know = 2030 if settings else 2029
    assert min(year for year in first if not np.array_equal(first[year], second[year])) == first_to_know


def test_a_survey_has_its_real_values_and_then_follows_the_stock():
    saved = yaml.safe_load(STOCK.read_text())
    weights = {row["age"]: row["weight"] for row in saved["ages"]}
    spring = [one for one in saved["assessment"]["series"] if one["survey"] == "Spring trawl"]
    last = sum(one["values"][-1] * weights[int(one["ages"].split("-")[0])] for one in spring)
    settings = {"rule": "CATCH=100*SPRING_TRAWL", "trajectories": 1, "years": 30, "replicates": 100}
    table = run(survey_cv=0, **settings).tables["trajectories"]
    catch, ssb = (table[name].reshape(100, -1) for name in ("catch", "ssb"))
    assert catch[:, 0] == pytest.approx(100 * last)
    assert np.corrcoef(catch[:, 1:].ravel(), ssb[:, :-1].ravel())[0, 1] > 0.9
    real = sum(np.array(one["values"]) * weights[int(one["ages"].split("-")[0])] for one in spring)
    past_ssb = fishsim.run("vpa", DECKS / "vpa_simulated.yaml", leave_one_out=False).tables["summary"][
        "spawning_biomass"
    ]
    assert (catch[:, 1:] / 100).sum() / ssb[:, :-1].sum() == pytest.approx(real.sum() / past_ssb.sum(), rel=0.15)
    noisy = run(survey_cv=0.5, **settings).tables["trajectories"]["catch"].reshape(100, -1)
    assert 0.15 < np.log(noisy[:, 1] / catch[:, 1]).std() < 0.5  # a sum over ages errs by less than each does


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        ("CATCH=SSB-1E6", r"in 2025 the rule CATCH=SSB-1E6 gave a catch of -9\d+, where it saw SSB = [23]\d+"),
        ("F=0.2/(2028-YEAR)", r"in 2028 the rule .* gave an F that has no value, where it saw YEAR = 2028"),
        (lambda seen: {"f": np.sqrt(2027.5 - seen.year)}, r"in 2028 .* has no value, where it saw ssb = \d+"),
        (lambda seen: {"f" if seen.year < 2027 else "catch": 0.1}, "in 2027 .* one rule gives an F in every year"),
        (lambda seen: {"f": [0.1, 0.2, 0.3]}, "must give one number, or an array like seen.ssb"),
    ],
)
def test_a_value_that_cannot_be_used_names_the_year_and_what_was_seen(rule, message):
    with pytest.raises(fishsim.ComputationError, match=message):
        run(rule=rule)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"rule": "0.3*SSB"}, "opens with F= or CATCH="),
        ({"rule": "os.system"}, "opens with F= or CATCH="),
        ({"rule": "F=__import__(1)"}, "is not a known function"),
        ({"rule": "F=target"}, "A parameter comes from --rule-parameter"),
        ({"rule": "F=LAG(SPRING_TRAWL,0)"}, "the latest value that managers can know"),
        ({"rule": "F=LAG(SPRING_TRAWL,-1)"}, "the latest value that managers can know"),
        ({"rule": "F=0.3", "rule_parameter": "target=1"}, "no rule reads target"),
        ({"rule": "F=max_f", "rule_parameter": "max_f=1"}, "already the name"),
        ({"rule_parameter": "target=1"}, "this goes with --rule"),
        ({"rule": "F=0.3", "ices": True}, "have no use for this"),
        ({"rule": lambda seen: 0.3}, "must give"),
        ({"rule": advice_rule}, "advice_rule needs target"),
        ({"rule": lambda seen: {"f": seen.environment["sst"]}}, "seen.surveys has"),
        ({"rule": "CATCH=LAST_CATCH", "stock": DECKS / "atlantic_at_age.csv", **CURVE}, "--previous-catch"),
    ],
)
def test_a_bad_rule_is_refused(settings, message):
    with pytest.raises(fishsim.InputError, match=message):
        run(**settings)


def test_a_function_works_with_workers_or_says_why_not():
    settings = {"rule_parameter": {"target": [0.3, 0.45]}, "chunk_size": 1}
    shared = run(rule=advice_rule, workers=2, **settings)
    alone = run(rule=lambda seen, target: advice_rule(seen, target), workers=2, **settings)
    assert (numbers(shared) == numbers(alone)).all()
    assert shared.warnings == []
    assert "this runs in one process, since a lambda" in alone.warnings[0]
    assert pickle.loads(pickle.dumps(alone)).pages() == alone.pages()
    assert "function" in alone.to_html()


@pytest.mark.parametrize("name", ["sardine", "escapement", "index"])
def test_a_sample_rule_runs_with_no_warning(name):
    result = fishsim.run("mse", DECKS / f"mse_{name}_rule.yaml", replicates=50)
    assert result.warnings == []
    assert (result.tables["rules"]["landings_mean"] > 0).all()


def test_a_rule_may_watch_a_series_that_recruitment_ignores():
    environment = {"year": YEARS[:35], "sst": np.random.default_rng(0).standard_normal(35)}
    idle = run(rule="F=0.3+0*SST", environment=environment)
    assert numbers(idle) == pytest.approx(numbers(run(f=0.3)), rel=1e-4)
    assert numbers(run(rule="F=0.3*EXP(SST)", environment=environment))[3] > 2 * numbers(idle)[3]


def test_with_a_lag_the_first_years_see_the_assessments_earlier_biomass():
    assessed = fishsim.run("vpa", DECKS / "vpa_simulated.yaml", leave_one_out=False)
    rules = ["CATCH=0.1*SSB", "CATCH=0.1*BIOMASS"]
    table = run(assessed, rule=rules, assessment_lag=2, replicates=1, trajectories="1,2").tables["trajectories"]
    summary = assessed.tables["summary"]
    right = 0.1 * np.r_[summary["spawning_biomass"][-2:], summary["total_biomass"][-2:]]
    assert table["catch"][table["year"] <= 2026] == pytest.approx(right)
