"""refpoints, and its agreement with project."""

import json
import math

import numpy as np
import pytest
import yaml
from scipy.integrate import quad

import fishsim
from tests.support import DECKS, PEERS, column, csv_rows, needs_peers, numeric_columns, table_text, where
from tests.truth import TrueStock

ATLANTIC = DECKS / "atlantic_at_age.csv"
BEVERTON_HOLT, RICKER = "REC=1500*SPOP/(200+SPOP)", "REC=4*SPOP*EXP(-0.001*SPOP)"
CASES = PEERS / "cases"


def points(cli, *arguments):
    return {row["name"]: row for row in cli.tables("refpoints", *arguments)["reference_points"]}


def test_a_stock_that_does_not_grow_has_points_in_closed_form(cli, write):
    path = write("stock.csv", "Age,M,Weight,Maturity,Selectivity,Eggs\n1+,0.2,1,1,1,7\n")
    found = points(cli, path, "--recruitment", "REC=SPOP/(1+SPOP)")
    survival = math.exp(-0.2)
    assert found["f0.1"]["f"] == pytest.approx(0.2 * (math.sqrt(10) - 1), rel=1e-8)  # yield is F / Z
    assert found["f30"]["f"] == pytest.approx(-math.log(1 - (1 - survival) / 0.3) - 0.2, rel=1e-9)
    assert found["unfished"]["eggs_per_recruit"] == pytest.approx(7 / (1 - survival))
    assert found["fmax"]["f"] is None
    assert "does not exist" in found["fmax"]["note"]


@pytest.mark.parametrize("curve", ["REC=700", "REC=50*SPOP**0.4"])
def test_recruitment_that_never_fails_has_no_fcrash(cli, curve):
    found = points(cli, ATLANTIC, "--recruitment", curve)
    assert found["fcrash"]["f"] is None
    assert (found["fmsy"]["f"] == pytest.approx(found["fmax"]["f"], rel=1e-6)) == (curve == "REC=700")


@pytest.mark.parametrize(
    ("curve", "best"), [(RICKER, 4), ("REC=3*MIN(SPOP,300)", 3), (f"{RICKER}*EXP(-40/SPOP)", 4 * math.exp(-0.4))]
)
def test_fcrash_is_where_the_best_success_only_just_replaces_the_stock(cli, curve, best):
    assert points(cli, ATLANTIC, "--recruitment", curve)["fcrash"]["spawners_per_recruit"] == pytest.approx(
        1 / best, rel=1e-8
    )


@pytest.mark.parametrize("curve", [BEVERTON_HOLT, RICKER])
@pytest.mark.parametrize("first_age", [0, 1, 3])
@pytest.mark.parametrize("plus_group", ["--plus-group", "--no-plus-group"])
def test_fishing_at_fmsy_settles_at_msy(cli, write, curve, first_age, plus_group):
    stock = numeric_columns(ATLANTIC) | {
        "age": range(first_age, first_age + 11),
        "landed_fraction": np.linspace(0.5, 1, 11),
    }
    options = (
        write("stock.csv", table_text(**stock)),
        "--recruitment",
        curve,
        plus_group,
        "--f-before-spawning",
        0.3,
        "--m-before-spawning",
        0.4,
    )
    msy = points(cli, *options)["fmsy"]
    near = f"{0.98 * msy['f']},fmsy,{1.02 * msy['f']}"
    lower, at, higher = where(cli.tables("project", *options, "--f", near, "--years", 600)["projection"], year=600)
    assert (at["landings"], at["spawning_biomass"]) == pytest.approx((msy["yield"], msy["spawning_biomass"]), rel=1e-6)
    assert lower["landings"] < at["landings"] > higher["landings"]


@pytest.mark.parametrize(
    ("program", "text", "options", "message"),
    [
        ("refpoints", "age,m,weight,maturity\n1,1,1,1\n", (), "needs selectivity"),
        (
            "refpoints",
            "age,m,weight,maturity,selectivity\n1,1,1,1,1\n3,1,1,1,1\n",
            (),
            'row 3, column "age": expected age 2',
        ),
        (
            "refpoints",
            "age,m,weight,maturity,selectivity\n1,1,1,50,1\n",
            (),
            'row 2, column "maturity": must be at most 1',
        ),
        ("refpoints", "age,m,weight,maturity,selectivity\n1,0,1,1,1\n", ("--plus-group",), "never die"),
        (
            "refpoints",
            "age,m,weight,maturity,selectivity\n1,1,1,1,1\n",
            ("--recruitment", "ricker-transport"),
            "needs the series upwelling; give --environment FILE",
        ),
        ("project", "age,m,weight,maturity,selectivity\n1,1,1,1,1\n", ("--f", 1), "needs the column number"),
        ("project", "age,n,m,weight,maturity,selectivity\n1,1,1,1,1,1\n", ("--f", "fmax"), "fmax does not exist"),
    ],
)
def test_bad_input(cli, write, program, text, options, message):
    assert message in cli.error(program, write("stock.csv", text), *options)


def test_the_plot_names_the_points(cli, tmp_path):
    cli("run", "refpoints", DECKS / "atlantic_ages_1_to_10.csv", "--recruitment", RICKER, "--plot", "a.svg")
    assert "F0.1 = 0.372" in (tmp_path / "a.svg").read_text()


@needs_peers
def test_haddock(cli, write):
    case = CASES / "fishmethods_haddock"
    given = numeric_columns(case / "input.csv")
    path = write(
        "stock.csv",
        table_text(age=given["age"], weight=given["ssbwgt"], selectivity=given["partial"], maturity=given["pmat"]),
    )
    plain, plus = ("--m", 0.2, "--f-before-spawning", 0.2, "--m-before-spawning", 0.1667), ("--m", 0.4, "--plus-group")
    for name, options, ours in (
        ("ypr_M0.2_noplus", plain, "yield"),
        ("sbpr_M0.2_noplus", plain, "spawners"),
        ("ypr_M0.4_plus100", plus, "yield"),
    ):
        f, values, *_ = numeric_columns(case / f"{name}.csv").values()
        assert column(
            cli.tables("refpoints", path, *options, "--f", ",".join(map(str, f)))["curves"], f"{ours}_per_recruit"
        ) == pytest.approx(values, rel=1e-9)
    # The peer reads these off a grid; the exact values are those that its SOURCE.txt gives.
    for options, exact in ((plain, (0.195883, 0.334511)), (plus, (0.336143, 0.679877))):
        assert [points(cli, path, *options)[name]["f"] for name in ("f0.1", "fmax")] == pytest.approx(exact, abs=1e-6)
    assert points(cli, path, *plain)["f30"]["f"] == pytest.approx(
        json.loads((case / "answers.json").read_text())["F30pct_M0.2_noplus"], rel=1e-4
    )


@needs_peers
@pytest.mark.parametrize(("name", "model"), [("bevholt", "beverton-holt"), ("ricker", "ricker")])
def test_plaice_reference_points(cli, write, name, model):
    case = CASES / "flbrp_ple4_refpts"
    given = numeric_columns(case / "input.csv")
    selectivity = given["landings_sel"] + given["discards_sel"]
    path = write(
        "stock.csv", table_text(**given, selectivity=selectivity, landed_fraction=given["landings_sel"] / selectivity)
    )
    fitted = json.loads((case / "input_sr_params.json").read_text())[name]
    curve = write("curve.yaml", yaml.safe_dump({"model": model, "parameters": {key: fitted[key] for key in "ab"}}))
    found = points(cli, path, "--plus-group", "--recruitment", curve)
    names = {"virgin": "unfished", "msy": "fmsy", "crash": "fcrash", "f0.1": "f0.1", "fmax": "fmax", "spr.30": "f30"}
    for row in csv_rows(case / f"answers_{name}.csv")[:6]:
        ours = [found[names[row["refpt"]]][key] for key in ("f", "yield", "recruits", "spawning_biomass")]
        theirs = [float(row[key]) for key in ("harvest", "yield", "rec", "ssb")]
        count = 1 if row["refpt"] == "crash" else 4  # all else is nil there
        assert ours[:count] == pytest.approx(theirs[:count], rel=1e-4)


@needs_peers
@pytest.mark.parametrize("capture", [0.4, 0.6, 0.8, 1.0])  # at 0.2 the peer fishes before recruitment
def test_threadfin(cli, write, capture):
    answers = numeric_columns(CASES / "tropfishr_threadfin_isopleth" / "answers_grid.csv")
    rows = np.isclose(answers["tc"], capture)
    model = {
        "asymptotic_weight": 286,
        "k": 0.37,
        "t0": -0.2,
        "m": 1.1,
        "age_at_recruitment": 0.4,
        "age_at_capture": capture,
    }
    path = write("stock.yaml", yaml.safe_dump({"beverton_holt": model, "f": answers["FM"][rows].tolist()}))
    assert column(cli.tables("refpoints", path)["curves"], "yield_per_recruit") == pytest.approx(
        answers["Y_R"][rows], rel=1e-9
    )


@pytest.mark.parametrize("last_age", [9, np.inf])
def test_beverton_and_holt_against_integration(last_age):
    model = {"asymptotic_weight": 700, "k": 0.3, "t0": -1, "m": 0.25, "age_at_recruitment": 0.5, "age_at_capture": 2}
    model |= {"age_at_maturity": 3} | ({"last_age": last_age} if last_age < np.inf else {})
    curves = fishsim.run("refpoints", {"beverton_holt": model, "f": 0.4}).tables["curves"]

    def biomass(age):
        return np.exp(-0.25 * (age - 0.5) - 0.4 * (age - 2)) * 700 * (1 - np.exp(-0.3 * (age + 1))) ** 3

    assert curves["yield_per_recruit"][0] == pytest.approx(0.4 * quad(biomass, 2, last_age)[0])
    assert curves["spawners_per_recruit"][0] == pytest.approx(quad(biomass, 3, last_age)[0])


def point_of(stock, name, **settings):
    points = fishsim.run("refpoints", stock, **settings).tables["reference_points"]
    return {key: values[points["name"] == name][0] for key, values in points.items()}


def test_the_scale_of_the_selectivity_only_scales_f():
    stock = TrueStock()
    small = stock.but(selectivity=tuple(value / 1000 for value in stock.selectivity))
    assert point_of(small.table(), "f30")["f"] == pytest.approx(1000 * point_of(stock.table(), "f30")["f"])


def test_fcrash_under_depensation_and_under_a_curve_that_never_bends():
    table = TrueStock().table()
    crash = point_of(table, "fcrash", recruitment="1200*SPOP**3/(13.5E6+SPOP**3)")
    assert crash["spawners_per_recruit"] == pytest.approx(300 / 800)  # recruits per spawner peak at 300 spawners
    assert np.isnan(point_of(table, "fcrash", recruitment="2*SPOP+0.001*SPOP*ALOG(1+SPOP)")["f"])


def test_maturity_that_falls_with_biomass_and_fishing_before_spawning():
    stock, levels = TrueStock(decline=(0, 1e-3, 0, 0, 0, 0), f_before=0.6), [0.4] * 20
    saved = fishsim.run("vpa", stock.catch_table(levels), **stock.assessment(levels), mean_f_ages="3-6")
    curves = fishsim.run("refpoints", saved, recruitment=stock.curve(), f=0.5).tables["curves"]
    assert (curves["spawning_biomass"][0], curves["yield"][0]) == pytest.approx(stock.steady(0.5), rel=1e-6)
    assert "averaged_years: 2017-2019" in saved.saved()
