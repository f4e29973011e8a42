"""From catches to advice on stocks whose truth is known, and each way in which a curve can be joined to a stock."""

import math

import numpy as np
import pytest
import yaml

import fishsim
from tests.support import DATA, DECKS
from tests.truth import TrueStock

STOCK = TrueStock()
LEVELS = [*np.linspace(0.1, 0.9, 14), *np.linspace(0.9, 0.3, 10)]
STEADY = {"sigma": 0, "replicates": 1, "years": 400, "burn_in": 399, "quota_proportion_count": 1}


def assessed(stock=STOCK, levels=LEVELS, luck=None, **settings):
    return fishsim.run("vpa", stock.catch_table(levels, luck), **stock.assessment(levels) | settings)


def point(result, name, column):
    table = result.tables["reference_points"]
    return table[column][list(table["name"]).index(name)]


def unfished_in_each_program(stock, curve, **settings):
    projected = fishsim.run("project", stock, recruitment=curve, f=0, years=400, **settings)
    return [
        point(fishsim.run("refpoints", stock, recruitment=curve, **settings), "unfished", "spawning_biomass"),
        projected.tables["projection"]["spawning_biomass"][-1],
        fishsim.run("risk", stock, recruitment=curve, **STEADY, **settings).tables["policies"]["mean_spawning_biomass"][
            0
        ],
    ]


def warned(result, words):
    return [warning for warning in result.warnings if words in warning]


def random_case(seed):
    random = np.random.default_rng(seed)
    count, first_age = int(random.integers(5, 9)), seed % 4
    weight = np.cumsum(random.uniform(0.2, 0.6, count))
    stock = TrueStock(
        first_age=first_age,
        m=tuple(random.uniform(0.15, 0.3) + random.uniform(0, 0.6) * 0.5 ** np.arange(count)),
        weight=tuple(weight),
        catch_weight=tuple(weight * random.uniform(1, 1.3, count)),
        maturity=(random.uniform(0, 0.2) * bool(first_age), *np.minimum(np.arange(1, count) / 3, 1)),
        selectivity=(random.uniform(0.3, 0.5), random.uniform(0.5, 1), *[1] * (count - 2)),
        landed=(*random.uniform(0.2, 1, 2), *[1] * (count - 2)),
        plus_group=seed % 3 > 0,
        f_before=random.uniform(0, 0.7) * (seed % 5 > 0),
        m_before=random.uniform(0, 0.7),
        decline=(0,) * count,
        **({"model": "ricker", "a": 2.2, "b": 6e-4} if seed % 2 else {"b": 500}),
    )
    levels = np.array(LEVELS) * random.uniform(0.4, 0.8, len(LEVELS))
    levels[9 : 9 + seed % 3 * stock.plus_group + (seed == 7)] = 0
    return stock, levels.tolist()


@pytest.mark.parametrize("seed", range(12))
def test_the_chain_recovers_a_simulated_stock(seed):
    truth, levels = random_case(seed)
    future = [0.25] * 6
    numbers, _, spawners, landings = truth.history(levels + future)
    stock = assessed(truth, levels)
    assert stock.tables["numbers"]["value"] == pytest.approx(numbers[: len(levels)].ravel(), rel=1e-7)
    assert stock.tables["summary"]["spawning_biomass"] == pytest.approx(spawners[: len(levels)], rel=1e-7)

    curve = fishsim.run("recruit", stock, model=truth.model, years="2001-2030")
    assert curve.tables["estimates"]["estimate"] == pytest.approx([truth.a, truth.b], rel=1e-5)
    assert unfished_in_each_program(stock, curve) == pytest.approx([truth.steady(0)[0]] * 3, rel=1e-5)

    scale = np.mean(truth.selectivity[len(truth.m) // 3 : -1])  # the saved F is a mean over ages
    points, (fmsy, msy) = fishsim.run("refpoints", stock, recruitment=curve), truth.msy()
    assert point(points, "fmsy", "yield") == pytest.approx(msy, rel=1e-5)
    assert point(points, "fmsy", "f") == pytest.approx(fmsy * scale, rel=1e-3)
    assert not warned(points, "curve")

    projected = fishsim.run("project", stock, recruitment=curve, f=0.25 * scale, years=6).tables
    assert projected["numbers"]["value"] == pytest.approx(numbers[len(levels) :].ravel(), rel=1e-5)
    assert projected["projection"]["landings"] == pytest.approx(landings[len(levels) :], rel=1e-5)


@pytest.mark.parametrize("curve_age", [1, 2, 3])
@pytest.mark.parametrize("stock_age", [1, 2, 3])
@pytest.mark.parametrize("column", ["recruits", "recruit_biomass"])
def test_a_curve_of_any_age_and_measure_keeps_every_spawner(curve_age, stock_age, column):
    truth = STOCK.but(selectivity=(1e-5, 1e-5, 1, 1, 1, 1))
    curve = fishsim.run("recruit", assessed(truth, recruit_age=curve_age), model=truth.model, recruits=column)
    stock = assessed(truth, recruit_age=stock_age)
    if column == "recruit_biomass" and curve_age < min(stock_age, 2):
        with pytest.raises(fishsim.InputError, match="no weight at age 1"):
            fishsim.run("refpoints", stock, recruitment=curve)
    else:
        assert unfished_in_each_program(stock, curve) == pytest.approx([truth.steady(0)[0]] * 3, rel=1e-4)


def test_a_curve_of_an_older_age_is_carried_back_through_fishing_too():
    truth, levels, luck = STOCK.but(selectivity=(0.5, 0.8, 1, 1, 1, 1)), [0.4] * 24, None
    curve = fishsim.run("recruit", assessed(truth, levels, luck, recruit_age=3), model=truth.model)
    settled = fishsim.run("refpoints", assessed(truth, levels), recruitment=curve).tables["recruitment"]
    assert (settled["lag"][0], settled["factor"][0]) == pytest.approx((1, math.exp(0.8 + 0.4 + 0.4 * 1.3)))


def test_stated_recruits_are_of_the_recruit_age_when_younger_spawners_are_kept():
    stock = assessed(STOCK.but(maturity=(0.3, 0.6, 1, 1, 1, 1)), [0.4] * 20, recruit_age=3, next_recruits=50)
    for options, expected in (({"recruits": [111, 222, 333]}, [111, 222, 333, 333]), ({}, [None, 50, 50, 50])):
        numbers = fishsim.run("project", stock, f=0.4, years=4, **options).tables["numbers"]["value"].reshape(5, 6)
        known = [n for n, value in enumerate(expected) if value]
        assert numbers[1:, 2][known] == pytest.approx([expected[n] for n in known])


@pytest.mark.parametrize("decline", [(5e-4, 0, 0, 0, 0, 0), (5e-4, 2e-4, 0, 0, 0, 0)])
def test_maturity_that_falls_with_biomass(decline):
    truth = STOCK.but(maturity=(0.6, 0.8, 1, 1, 1, 1), decline=decline, selectivity=(0.6, 1, 1, 1, 1, 1))
    stock = assessed(truth)
    sizes = unfished_in_each_program(stock, truth.curve())[: 2 if decline[1] else 3]
    assert sizes == pytest.approx([truth.steady(0)[0]] * len(sizes), rel=1e-6)
    points = fishsim.run("refpoints", stock, recruitment=truth.curve())
    assert point(points, "fmsy", "yield") == pytest.approx(truth.msy()[1], rel=1e-6)
    assert warned(fishsim.run("refpoints", stock), "held at that of its last years")
    assert ("whatever the biomass" in " ".join(fishsim.run("quotae", stock).notes)) == bool(decline[1])


def test_a_curve_that_does_not_say_gives_numbers_in_every_program():
    stock, formula, unfished = assessed(), "REC=1200*SPOP/(300+SPOP)", STOCK.steady(0)[0]
    assert unfished_in_each_program(stock, formula) == pytest.approx([unfished] * 3)
    in_weight = "REC=240*SPOP/(300+SPOP)"
    assert unfished_in_each_program(stock, in_weight, recruits_in="biomass") == pytest.approx([unfished] * 3)
    assert warned(fishsim.run("quotae", stock, recruitment=formula), "--recruits-in")  # though its size suits numbers
    assert not warned(fishsim.run("quotae", stock, recruitment=formula, recruits_in="numbers"), "--recruits-in")
    assert warned(fishsim.run("quotae", stock, recruitment=in_weight), "5-fold, give --recruits-in biomass")


@pytest.mark.parametrize("program", ["refpoints", "project", "quotae", "risk"])
@pytest.mark.parametrize(
    ("curve", "words"),
    [
        ("REC=1.2*SPOP/(0.3+SPOP)", "out of scale with the stock: it gives"),
        ("REC=3*SPOP*EXP(-1E-6*SPOP)", "out of scale with the stock: it leads to"),
        ("REC=0.3*SPOP*EXP(-1E-4*SPOP)", "dies out even with no fishing"),
        ("REC=5000*SPOP**(-0.3)", "recruits from no spawners"),
        ("REC=3*SPOP**0.8", "no ceiling"),
        ("ricker-nonlinear", "thousands of pounds, but this stock is in tonnes"),
        (STOCK.curve(lag=3), "recruits at age 3, but the first age here is 1"),
        (STOCK.curve(units="kg"), "fitted in kg"),
    ],
)
def test_a_doubtful_curve_is_warned_of_in_every_program(program, curve, words):
    settings = {"sigma": 0, "replicates": 1, "limit": 1} if program == "risk" else {}
    stock = assessed(units="tonnes")
    assert warned(fishsim.run(program, stock, recruitment=curve, **settings), words)
    assert not warned(fishsim.run(program, stock, recruitment=STOCK.curve(units="t"), **settings), words)


@pytest.mark.parametrize(("power", "words"), [(-0.3, "from no spawners"), (0.9, "no ceiling"), (0.4, None)])
def test_a_doubtful_curve_is_warned_of_as_it_is_saved(cli, write, power, words):
    rows = "".join(f"{s},{100 * s**power * (1 + 0.01 * (-1) ** s)}\n" for s in range(10, 30))
    errors = cli("run", "recruit", write("sr.csv", "ssb,rec\n" + rows), "--model", "cushing", "--save", "c.yaml").stderr
    assert words in errors if words else not errors


def test_median_and_mean():
    stock, median = assessed(), STOCK.curve(predicts="median", sigma=0.9)
    raised = STOCK.but(a=STOCK.a * math.exp(0.9**2 / 2)).steady(0)[0]
    typed = {"recruitment": "REC=1200*SPOP/(300+SPOP)", "sigma": 0.9}
    for settings in ({"recruitment": median}, typed):
        corrected = fishsim.run("refpoints", stock, bias_correct=True, **settings)
        assert point(corrected, "unfished", "spawning_biomass") == pytest.approx(raised)
        assert "The curve is the mean" in corrected.pages()
        assert fishsim.run("quotae", stock, bias_correct=True, **settings).tables["recruitment"][
            "unfished_spawning_biomass"
        ] == pytest.approx([raised])
    for program in ("refpoints", "project", "quotae"):
        assert warned(
            fishsim.run(program, stock, recruitment=median), "the mean is 1.5 times that; give --bias-correct"
        )
        assert not warned(fishsim.run(program, stock, recruitment=median, bias_correct=False), "--bias-correct")
    unchanged = fishsim.run("refpoints", stock, recruitment=STOCK.curve(predicts="mean", sigma=0.9), bias_correct=True)
    assert point(unchanged, "unfished", "spawning_biomass") == pytest.approx(STOCK.steady(0)[0])
    assert "this has no effect" in " ".join(unchanged.notes)
    sizes = [
        fishsim.run("risk", stock, recruitment="REC=1000", sigma=0.9, predicts=centre, burn_in=40, limit=1).tables[
            "policies"
        ]["mean_spawning_biomass"][0]
        for centre in ("median", "mean")
    ]
    assert sizes[0] / sizes[1] == pytest.approx(math.exp(0.9**2 / 2), rel=1e-3)


@pytest.mark.parametrize("model", ["beverton-holt", "ricker"])
def test_steepness_and_r0_go_in_and_come_out(model):
    stock, per_recruit = assessed(), STOCK.but(b=1e-9, a=1).steady(0)[0]
    curve = {"model": model, "parameters": {"steepness": 0.7, "R0": 900}}
    assert unfished_in_each_program(stock, curve) == pytest.approx([900 * per_recruit] * 3)
    fifth = fishsim.run("refpoints", stock, recruitment=curve).tables["recruitment"]
    assert (fifth["steepness"][0], fifth["r0"][0]) == pytest.approx((0.7, 900))


def test_recruit_reports_steepness():
    unfished, per_recruit = STOCK.steady(0)[0], STOCK.but(b=1e-9, a=1).steady(0)[0]
    fit = fishsim.run("recruit", assessed(), model=STOCK.model, spawners_per_recruit=per_recruit)
    r0 = STOCK.recruits(unfished)
    assert [fit.tables["fits"][name][0] for name in ("r0", "steepness")] == pytest.approx(
        [r0, STOCK.recruits(unfished / 5) / r0]
    )
    assert not warned(fit, "isoe")
    assert warned(fishsim.run("recruit", assessed(), spawners_per_recruit=1000 * per_recruit), "isoe's is per 1000")


@pytest.mark.parametrize(
    ("curve", "settings", "message"),
    [
        ({"model": "cushing", "parameters": {"h": 0.7, "r0": 9}}, {}, "only ricker and beverton-holt"),
        ({"model": "ricker", "parameters": {"h": 0.7, "a": 9}}, {}, "either a and b, or steepness and r0"),
        ({"model": "beverton-holt", "parameters": {"h": 0.2, "r0": 9}}, {}, "above 0.2"),
        ("REC=9*SPOP/(1+SPOP)", {"bias_correct": True}, "give --sigma"),
        (None, {"bias_correct": True}, "goes with a curve"),
    ],
)
def test_bad_curves(curve, settings, message):
    with pytest.raises(fishsim.InputError, match=message):
        fishsim.run("refpoints", STOCK.table(), recruitment=curve, **settings)


def test_the_first_years_recruits():
    luck = [1] * 20 + [0.02] * 4
    numbers, _, spawners, _ = STOCK.history(LEVELS, luck)
    stock, from_curve = assessed(luck=luck), STOCK.recruits(spawners[-1])
    mean = math.exp(np.log(numbers[:-1, 0]).mean())
    assert list(stock.tables["survivors"]["assumed"]) == [True] + [False] * 5

    def first(source=stock, **settings):
        result = fishsim.run("project", source, f=0.1, **settings)
        return pytest.approx(result.tables["projection"]["recruits"][0]), bool(warned(result, "are assumed"))

    assert first() == (mean, True)
    assert first(recruitment=STOCK.curve()) == (from_curve, False)
    assert first(recruitment=STOCK.curve(), first_recruits=77) == (77, False)
    assert first(recruitment=STOCK.curve(), number=[5] * 6) == (5, False)
    assert first(assessed(luck=luck, next_recruits=88), recruitment=STOCK.curve()) == (88, False)
    assert not first(assessed(levels=[0.3] * 20))[1]
    path = fishsim.run("risk", stock, recruitment=STOCK.curve(), sigma=0, trajectories="1:0").tables["trajectories"]
    assert path["total_biomass"][0] == pytest.approx(np.r_[from_curve, numbers[-1, 1:]] @ STOCK.weight)


def test_year_classes_born_in_a_closure_that_goes_on_are_assumed():
    levels = [*LEVELS, 0, 0]
    stock = fishsim.run("vpa", STOCK.catch_table(levels), **STOCK.assessment(LEVELS))
    assert list(stock.tables["survivors"]["assumed"]) == [True] * 3 + [False] * 3
    numbers = fishsim.run("project", stock, recruitment=STOCK.curve(), f=0).tables["numbers"]["value"][:6]
    assert numbers[2:] == pytest.approx(STOCK.history(levels)[0][-1, 2:])


def test_the_first_releases_stock_has_its_assumed_recruits_replaced(cli):
    """1.57761 x 1361.7 x exp(-3.7157e-6 x 1361.7) = 2,137 recruits, where the stock has a mean of 77,116."""
    stored = DATA / "format_1"
    first = cli.tables("project", stored / "stock.yaml", "--recruitment", stored / "curve.yaml", "--f", "status_quo")
    assert (round(first["projection"][0]["recruits"]), round(first["projection"][0]["catch"])) == (2137, 676)


def test_the_saved_means():
    levels, weights = [0.5] * 17 + [0.2, 0.3, 0.7], np.tile(STOCK.weight, (20, 1))
    weights[-3:, 4], weights[-3:, 5], weights[-4, 5] = (0, 2, 3), 0, 9
    stock = assessed(levels=levels, weights=weights, catch_weights=None)
    saved = yaml.safe_load(stock.saved())
    assert saved["status_quo_f"] == pytest.approx(0.4)
    assert [row["weight"] for row in saved["ages"][4:]] == [2.5, 9]
    assert "4 weight(s) of 0, at age 5, 6, are taken as placeholders" in " ".join(stock.notes)
    assert warned(fishsim.run("refpoints", STOCK.but(weight=(1, 1, 0, 1, 1, 1)).table()), "weight is 0 at age 3")


def test_pooled_ages_are_weighted_by_their_catch():
    catch = STOCK.history(LEVELS)[1][-1, 3:]
    biology = STOCK.biology() | {"weights": [1, 1, 1, 2, 0, 4], "terminal_f": 0.3}
    stock = fishsim.run("vpa", STOCK.catch_table(LEVELS), **biology, ages="1-4", average_years=1)
    oldest = yaml.safe_load(stock.saved())["ages"][-1]
    assert oldest["catch_weight"] == pytest.approx(np.average(STOCK.catch_weight[3:], weights=catch))
    assert oldest["weight"] == pytest.approx(np.average([2, 4], weights=catch[[0, 2]]))


@pytest.mark.parametrize("first_age", [0, 1])
def test_isoe_keeps_spawning_time_and_catch_weights(first_age):
    truth = STOCK.but(first_age=first_age, m=(0.3,) * 6, f_before=0.4, m_before=0.5, plus_group=False)
    table, row = fishsim.run("isoe", assessed(truth)).tables["per_recruit"], 1 - first_age
    cell = np.flatnonzero((table["age_at_recruitment"] == 2) & (table["exploitation_rate"] == 0.2))[0]
    knife = truth.but(selectivity=tuple(float(age >= 2) for age in truth.ages), b=1e-9, a=1)
    scale = 1000 / truth.weight[row] * math.exp(0.3 * row)
    expected = np.multiply(knife.steady(table["fishing_mortality"][cell]), scale)
    assert (table["spawning_biomass"][cell], table["yield"][cell]) == pytest.approx(expected)


def test_quotae_takes_the_catch_at_its_weights_and_weights_m_by_selectivity():
    numbers, stock = STOCK.history(LEVELS)[0][-1], assessed()
    tables = fishsim.run("risk", stock, recruitment=STOCK.curve(), sigma=0, trajectories="2:0.1").tables
    assert tables["runs"]["natural_mortality"] == pytest.approx([np.average(STOCK.m, weights=STOCK.selectivity)])
    rate = 0.1 * STOCK.spawners(numbers, 0) / (numbers[1:] @ STOCK.catch_weight[1:])
    assert tables["trajectories"]["exploitation_rate"][0] == pytest.approx(rate, rel=1e-4)


def test_what_quotae_loses_is_measured():
    one_m = STOCK.but(m=(0.3,) * 6)
    assert not warned(fishsim.run("quotae", assessed(one_m), recruitment=STOCK.curve()), "misstates")
    discarding = assessed(one_m.but(landed=(0.8,) * 6))
    assert warned(
        fishsim.run("quotae", discarding, recruitment=STOCK.curve()), "yield by +25% from age 1, +25% from age 2"
    )
    late = assessed(one_m.but(f_before=0.7))
    assert warned(fishsim.run("quotae", late, recruitment=STOCK.curve()), "the spawners at its best yield by +")


def test_a_recommended_rule_is_tried_on_the_full_stock():
    settings = {"recruitment": STOCK.curve(sigma=0.5), "limit": 450, "max_risk": 0.05, "years": 60, "burn_in": 30}
    one_m = STOCK.but(m=(0.3,) * 6)
    same = fishsim.run("risk", assessed(one_m), **settings | {"limit": 1200})
    rule = {name: values[-1] for name, values in same.tables["recommendation"].items()}
    assert (rule["full_stock_risk"], rule["full_stock_mean_yield"]) == pytest.approx(
        (rule["risk"], rule["mean_yield"]), rel=1e-2
    )
    assert not warned(same, "on the full stock")
    late = fishsim.run("risk", assessed(one_m.but(f_before=0.9)), **settings | {"limit": 1200})
    assert late.tables["recommendation"]["full_stock_risk"][-1] > 0.3
    assert warned(late, "on the full stock the recommended rule has a risk of")
    assert "above the risk allowed" in " ".join(late.pages().partition("Recommended, run")[2][:700].split())


def test_a_plus_group_that_grows_for_ever_and_a_mackerel_curve_in_tonnes():
    deck = yaml.safe_load((DECKS / "quotae_california.yaml").read_text())
    assert not [text for text in fishsim.check("quotae", deck).warnings if "for ever" in text or "mackerel in" in text]
    deck["ages"][-1]["annual_growth"], deck["units"] = 1.7, "tonnes"
    checked = fishsim.check("quotae", deck)
    assert warned(checked, "grows for ever: its growth of 1.7 times exp(-M) is 1.03")
    assert warned(checked, "but this stock is in tonnes")
