"""What the first release saved still opens, whole."""

import json

import pytest
import yaml

from tests.support import DATA, DECKS, GOLDEN, column, only, where

STORED = DATA / "format_1"


def stored_rows(name, table):
    return json.loads((STORED / name).read_text())["tables"][table]


def test_a_stock_and_its_curve(cli):
    tables = cli.tables("refpoints", STORED / "stock.yaml", "--recruitment", STORED / "curve.yaml", "--f", "0.2,0.5")
    for name in ("reference_points", "curves"):
        for now, before in zip(tables[name], stored_rows("refpoints.json", name), strict=True):
            numbers = {key: value for key, value in before.items() if isinstance(value, float)}
            if now.get("name") == "fcrash":  # where the first release left a trace of 1e-11
                numbers |= {"yield": 0, "spawning_biomass": 0, "recruits": 0}
            assert {key: now[key] for key in numbers} == pytest.approx(numbers, rel=1e-6)


def test_a_stocks_numbers(cli):
    ages = yaml.safe_load((STORED / "stock.yaml").read_text())["ages"]
    first = only(cli.tables("project", STORED / "stock.yaml", "--f", 0)["projection"], year=1970)
    assert first["total_biomass"] == pytest.approx(sum(age["number"] * age["weight"] for age in ages))


def test_a_curves_scatter_and_draws(cli):
    printout = cli(
        "run", "risk", STORED / "stock.yaml", "--recruitment", STORED / "curve.yaml", "--replicates", 5
    ).stdout
    sigma = yaml.safe_load((STORED / "curve.yaml").read_text())["scatter"]["sigma"]
    assert f"sigma {sigma:.4g}" in printout
    assert "bootstrap" in printout


def test_a_json_result_and_a_bmdp_curve(cli, write):
    now = cli("run", "quotae", DECKS / "quotae_california.dat", "--recruitment", STORED / "bmdp_curve.yaml", "--json")
    cli("diff", write("now.json", now.stdout), STORED / "quotae.json", "--rtol", 1e-6)


def test_a_summary(cli):
    rows = where(cli.tables("recruit", STORED / "summary.csv")["estimates"], model="ricker")
    saved = yaml.safe_load((STORED / "curve.yaml").read_text())["parameters"]
    assert column(rows, "estimate") == pytest.approx([saved["a"], saved["b"]])


@pytest.mark.parametrize(("program", "golden"), [("isoe", "isoe_weights.out"), ("quotae", "quotae_one_policy.out")])
def test_converted_decks(cli, program, golden):
    assert cli("run", program, STORED / f"{program}.yaml").stdout == (GOLDEN / golden).read_text()


def test_a_converted_regression(cli):
    estimates = column(cli.tables("bmdp3r", STORED / "bmdp3r.yaml")["estimates"], "estimate")
    assert estimates == pytest.approx([1069.9, 0.36187], rel=1e-3)  # the bulletin's Table 17
