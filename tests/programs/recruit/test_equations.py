"""What recruit prints can be given back to the programs that take a curve."""

import re

import pytest

from fishsim.errors import Place
from fishsim.models.population.recruitment import FORMS
from fishsim.models.quota.inputs import Environment
from fishsim.readers.stocks.curve import curve_from_text
from tests.support import DECKS, GOLDEN, column, only

CALIFORNIA = DECKS / "quotae_california.dat"
TRANSPORT = "R=0.97815*P*EXP(-3.7741E-05*P)*EXP(0.020787*[upwelling])*EXP(0.0039065*[divergence])"


@pytest.mark.parametrize("model", FORMS)
def test_each_models_equation_gives_its_predictions(cli, model):
    tables = cli.tables("recruit", DECKS / "mackerel_biomass.csv", "--model", model, "--error", "additive")
    curve = curve_from_text(only(tables["fits"])["equation"], Place("equation"), Environment())
    for row in tables["predictions"]:
        assert curve.recruits(row["spawners"]) == pytest.approx(row["predicted"], rel=1e-4)  # six digits are printed


@pytest.mark.parametrize(
    "equation",
    ["R=0.88093*P*EXP(-0.00000253*P)", " r = 0.88093 * p^1 * exp(-2.53e-6 * p).", "0.88093*P*EXP(-2.53E-6*P)"],
)
def test_the_bulletins_notation(cli, equation):
    given, named = (cli.tables("quotae", CALIFORNIA, "--recruitment", r) for r in (equation, "ricker-nonlinear"))
    assert column(given["policies"], "final_yield") == pytest.approx(column(named["policies"], "final_yield"))


def test_on_a_card(cli, write):
    deck = write("deck", "R=0.88093*P*EXP(-0.00000253*P)\n" + CALIFORNIA.read_text())
    cli("run", "quotae", deck, "--punch", "cards")
    assert (deck.parent / "cards").read_text() == (GOLDEN / "quotae_california.ricker-nonlinear.pun").read_text()


@pytest.mark.parametrize(
    ("program", "options"),
    [("refpoints", ()), ("project", ("--f", "0.2")), ("mse", ("--sigma", "0.3", "--replicates", "20", "--f", "0.2"))],
)
def test_other_programs_take_it(cli, program, options):
    ours, theirs = (
        cli.tables(program, DECKS / "atlantic_at_age.csv", "--recruitment", formula, *options)
        for formula in ("R=3*P*EXP(-0.001*P)", "REC=3*SPOP*EXP(-0.001*SPOP)")
    )
    assert ours == theirs


def test_terms_take_a_decks_series_in_order_and_say_so(cli, tmp_path):
    result = cli("run", "quotae", DECKS / "quotae_transport.dat", "--recruitment", TRANSPORT, "--punch", "cards")
    assert (tmp_path / "cards").read_text() == (GOLDEN / "quotae_transport.pun").read_text()
    assert "[upwelling] as PROA, [divergence] as PROB" in result.stderr


def two_series(write, first, second):
    series = f"[{{name: {first}, values: [1]}}, {{name: {second}, values: [2]}}]"
    ages = "{age: 1, biomass: 10, proportion_spawning: 1, annual_growth: 1, growth_to_capture: 1}"
    run = (
        "{years: 1, last_age_at_recruitment: 1, natural_mortality: 0.5, first_quota_proportion: 0, annual_output: all}"
    )
    return write("a.yaml", f"ages: [{ages}]\nruns: [{run}]\nenvironment: {{annual: {series}}}\n")


def test_terms_go_by_name_where_series_have_names(cli, write):
    path = two_series(write, "Sea level", "wind")
    annual = cli.tables("quotae", path, "--recruitment", "R=P*(100*[wind]+[sea_level])")["annual"]
    assert only(annual)["recruitment"] == pytest.approx(10 * 201)
    assert "the input's series are [Sea level], [wind]" in cli.error("quotae", path, "--recruitment", "R=P*[rain]")


def test_a_series_named_p_keeps_its_meaning(cli, write):
    path = two_series(write, "wind", "p")
    assert only(cli.tables("quotae", path, "--recruitment", "REC=3*P")["annual"])["recruitment"] == pytest.approx(6)
    assert "write SPOP for the spawning biomass" in cli.error("quotae", path, "--recruitment", "R=3*P")


def test_a_fit_with_terms_goes_back_whole_or_at_its_mean_environment(cli):
    page = cli("run", "recruit", DECKS / "recruit_transport.yaml", "--model", "ricker", "--save", "curve.yaml").stdout
    *_, whole, typical = re.findall(r"(?m)^R=.*", page)

    def yields(curve):
        return column(
            cli.tables("quotae", DECKS / "quotae_transport.dat", "--recruitment", curve)["policies"], "mean_yield"
        )

    def unfished(curve):
        options = ("--recruitment", curve, "--recruits-in", "biomass")
        return only(cli.tables("refpoints", DECKS / "mackerel_at_age.csv", *options)["recruitment"])[
            "unfished_spawning_biomass"
        ]

    assert yields(whole) == pytest.approx(yields("curve.yaml"), rel=1e-4)
    assert unfished(typical) == pytest.approx(unfished("curve.yaml"), rel=1e-4)
    assert "for the mean environment" in cli.error("refpoints", DECKS / "mackerel_at_age.csv", "--recruitment", whole)


def test_parameters_by_name(cli, write):
    assert "the parameter a has no value" in cli.error("quotae", CALIFORNIA, "--recruitment", "R=a*P*EXP(-b*P)")
    curve = "{formula: R=a*P*EXP(-b*P), parameters: {a: 0.88093, b: 2.53e-6}}"
    policies = cli.tables("quotae", CALIFORNIA, "--recruitment", curve)["policies"]
    california = only(policies, run=1, age_at_recruitment=1, quota_proportion=pytest.approx(0.3))
    assert california["final_yield"] == pytest.approx(66770, abs=5)  # the restored program's
