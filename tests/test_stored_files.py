"""What each release saved still opens, whole."""

import json

import pytest
import yaml

from fishsim.errors import Notes
from fishsim.programs.jobs import read_input
from fishsim.readers.source import open_source
from fishsim.readers.stocks.saved_stock import read_saved_stock
from fishsim.writers.saved_stock import saved_stock
from tests.support import DATA, DECKS, GOLDEN, column, csv_rows, only, where

STORED = DATA / "format_1"
FORMAT_2 = DATA / "format_2"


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


@pytest.mark.parametrize(("name", "parts"), [("xsa_stock.yaml", {"draws"}), ("adapt_stock.yaml", set())])
def test_every_part_of_a_tuned_stock_survives_being_opened(name, parts):
    stored = yaml.safe_load((FORMAT_2 / name).read_text())
    assert stored.pop("format") == 2
    assert stored.keys() >= {"history", "assessment", *parts}
    notes = Notes()
    again = yaml.safe_load(saved_stock(read_saved_stock(open_source(FORMAT_2 / name, notes), notes), notes))
    # Format 3 says of the history whether its mean F is weighted, and names ADAPT's rule for the oldest age.
    assert stored["assessment"].pop("weighted_mean_f") == again["history"].pop("weighted_mean_f", False)
    assert again["assessment"]["controls"].pop("oldest_f", None) == ("mean" if "adapt" in name else None)
    assert again["assessment"]["controls"].pop("oldest_f_ages", None) == stored["assessment"].pop("oldest_f_ages", None)
    assert {key: again[key] for key in stored} == stored


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("xsa", ("--recruitment", FORMAT_2 / "bootstrap_curve.yaml", "--f", 0.3, "--catch", 9000, "--limit", 60000)),
        ("adapt", ("--f", "status_quo")),
    ],
)
def test_a_tuned_stock_gives_its_stored_forecast(cli, name, options):
    stored = FORMAT_2 / f"project_{name}.json"
    options += ("--sigma", 0) if name == "xsa" else ()  # its percentiles were made with recruits that did not vary
    tables = cli.tables("project", FORMAT_2 / f"{name}_stock.yaml", *options, "--years", 2)
    for table, rows in json.loads(stored.read_text())["tables"].items():
        for now, before in zip(tables[table], rows, strict=True):
            numbers = {key: value for key, value in before.items() if isinstance(value, float)}
            assert {key: now[key] for key in before} == before | {
                key: pytest.approx(value, rel=1e-9) for key, value in numbers.items()
            }
    cli("diff", stored, stored)


def test_a_stored_assessment_can_be_repeated(cli):
    options = ("--recruitment", FORMAT_2 / "bootstrap_curve.yaml", "--blim", 36000, "--f", 0.3, "--assessment", "xsa")
    rows = cli.tables("mse", FORMAT_2 / "xsa_stock.yaml", *options, "--years", 3, "--replicates", 2)["assessment"]
    assert {(row["fits"], row["failed_fits"]) for row in rows} == {(2, 0)}


def test_a_bootstrapped_curve_keeps_its_scatter_and_every_draw():
    stored = yaml.safe_load((FORMAT_2 / "bootstrap_curve.yaml").read_text())["scatter"]
    options = {"recruitment": FORMAT_2 / "bootstrap_curve.yaml", "blim": 36000, "f": 0.3}
    errors = read_input("mse", FORMAT_2 / "xsa_stock.yaml", options, Notes()).job.model.errors
    assert (errors.sigma, errors.rho, errors.about_median) == (stored["sigma"], stored["rho"], True)
    assert {name: list(values) for name, values in errors.draws.items()} == stored["draws"]
    resampled = read_input("mse", FORMAT_2 / "xsa_stock.yaml", options | {"deviates": "residuals"}, Notes())
    assert list(resampled.job.model.errors.residuals) == stored["residuals"]


def test_a_curve_with_environmental_terms_gives_its_stored_yields(cli):
    curve = FORMAT_2 / "transport_curve.yaml"
    policies = cli.tables("quotae", DECKS / "quotae_transport.dat", "--recruitment", curve)["policies"]
    stored = column(csv_rows(FORMAT_2 / "quotae_policies.csv"), "mean_yield")
    assert column(policies, "mean_yield") == pytest.approx(list(map(float, stored)), rel=1e-6)
