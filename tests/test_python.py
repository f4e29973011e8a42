"""The whole chain from Python: inputs in memory, results that feed other programs, and their methods."""

import io
import json
import pickle

import numpy as np
import pandas as pd
import pytest
import yaml
from matplotlib.figure import Figure

import fishsim
from fishsim.programs import SUMMARIES, program_named
from tests.support import DECKS, GOLDEN

CATCH = DECKS / "mackerel_catch.csv"
WEIGHTS, MATURITY = [0.337, 0.598, 0.8, 1.041, 1.241], [0.26, 0.77, 0.88, 1, 1]
COHORTS = {"ages": "1-5", "method": "murphy", "m": 0.5, "terminal_f": 1, "weights": WEIGHTS, "maturity": MATURITY}
JOBS = {
    "isoe": ("isoe_mackerel.yaml", {}),
    "quotae": ("quotae_one_policy.yaml", {}),
    "bmdp3r": ("bmdp3r_ricker.yaml", {}),
    "recruit": ("recruit_transport.yaml", {}),
    "vpa": ("vpa_anderson.yaml", {}),
    "sam": ("sam_noisy.yaml", {"years": "2005-2025", "draws": 10}),
    "refpoints": ("refpoints_anderson.yaml", {}),
    "project": ("project_anderson.yaml", {}),
    "risk": ("risk_options.yaml", {"replicates": 20}),
    "mse": ("mse_simulated.yaml", {"replicates": 20}),
    "monthly": ("monthly_anchovy.yaml", {"years": 1}),
    "trends": ("trends_sardine.yaml", {"simulations": 50}),
}


def frame(path):
    return pd.read_csv(path, comment="#")


def tables(result):
    return json.loads(result.to_json())["tables"]


def with_frames(value):
    """Settings, with a DataFrame wherever they name a table."""
    if isinstance(value, dict):
        return {key: with_frames(inner) for key, inner in value.items()}
    return frame(DECKS / value) if isinstance(value, str) and value.endswith(".csv") else value


@pytest.fixture(scope="module")
def stock():
    return fishsim.run("vpa", CATCH, **COHORTS)


@pytest.mark.parametrize("program", SUMMARIES)
def test_memory_and_files_give_the_same_tables(program, monkeypatch):
    name, options = JOBS[program]
    expected = tables(fishsim.run(program, DECKS / name, **options))
    monkeypatch.chdir(DECKS)
    text = (DECKS / name).read_text()
    for source in (yaml.safe_load(text), with_frames(yaml.safe_load(text)), io.StringIO(text)):
        assert tables(fishsim.run(program, source, **options)) == expected


@pytest.mark.parametrize(
    "form",
    [
        lambda catch: catch,
        lambda catch: catch.set_index("year"),
        lambda catch: catch.set_index("year").T,
        lambda catch: catch.melt("year", var_name="age", value_name="catch"),
        lambda catch: {name: values.to_numpy() for name, values in catch.items()},
        lambda catch: io.BytesIO(catch.to_csv(index=False).encode()),
    ],
)
def test_the_forms_of_a_table(stock, form):
    assert tables(fishsim.run("vpa", form(frame(CATCH)), **COHORTS)) == tables(stock)


def test_the_forms_of_a_setting_by_age(stock):
    years = len(frame(CATCH))
    for weights in (
        np.array(WEIGHTS),
        np.tile(WEIGHTS, (years, 1)),
        pd.Series(WEIGHTS, range(1, 6)).iloc[::-1],
        dict(enumerate(WEIGHTS, 1)),
        {"age": range(1, 6), "weight": WEIGHTS},
    ):
        assert tables(fishsim.run("vpa", CATCH, **COHORTS | {"weights": weights})) == tables(stock)


def test_results_stand_for_their_saved_files(cli, stock):
    curve = fishsim.run("recruit", stock, model="ricker")
    stock.to_csv("cohorts")
    stock.save("stock.yaml")
    assert cli.tables("recruit", "cohorts/summary.csv", "--save", "curve.yaml") == tables(curve)
    for program, options in {"refpoints": {}, "project": {}, "quotae": {}, "risk": {"replicates": 20}}.items():
        flags = [word for name, value in options.items() for word in (f"--{name}", value)]
        from_files = cli.tables(program, "stock.yaml", "--recruitment", "curve.yaml", *flags)
        assert tables(fishsim.run(program, stock, recruitment=curve, **options)) == from_files
    assert tables(fishsim.run("isoe", stock)) == cli.tables("isoe", "stock.yaml")


@pytest.mark.parametrize(
    ("cell", "problem"), [(-1, "-1"), ("many", "is not a number"), (None, "missing"), (np.inf, "inf")]
)
def test_a_bad_cell_is_named_by_row_and_column(cell, problem):
    catch = frame(CATCH).astype(object)
    catch.loc[7, "age3"] = cell
    with pytest.raises(fishsim.InputError, match=f"the DataFrame, row 7.*age3.*{problem}"):
        fishsim.run("vpa", catch, **COHORTS)


@pytest.mark.parametrize(
    ("source", "options", "message"),
    [
        ({"ssb": [1, 2, 3], "rec": [1, 2]}, {}, 'column "rec": this has 2 values'),
        (42, {}, "DataFrame"),
        (pd.DataFrame(), {}, "the DataFrame"),
        (DECKS / "mackerel_biomass.csv", {"modle": "ricker"}, "model"),
        (DECKS / "mackerel_biomass.csv", {"bootstrap": -1}, "keyword bootstrap"),
    ],
)
def test_bad_input(source, options, message):
    with pytest.raises(fishsim.InputError, match=message):
        fishsim.run("recruit", source, **options)


def test_the_wrong_result_is_refused(stock):
    with pytest.raises(fishsim.InputError, match="the result of vpa"):
        fishsim.run("refpoints", stock, recruitment=stock)
    with pytest.raises(fishsim.InputError, match="neither a stock nor a curve"):
        fishsim.run("project", fishsim.run("refpoints", stock))


@pytest.mark.parametrize("program", SUMMARIES)
def test_a_result_pickles_shows_itself_and_draws(program):
    name, options = JOBS[program]
    result = fishsim.run(program, DECKS / name, **options)
    copy = pickle.loads(pickle.dumps(result))
    assert (copy.to_json(), copy.pages(), copy.figure_names) == (result.to_json(), result.pages(), result.figure_names)
    assert len(repr(result)) < 200
    for table, columns in result.tables.items():
        assert table in result._repr_html_()
        assert list(result.frame(table)) == list(columns)
    assert isinstance(copy.plot(copy.figure_names[-1]), Figure)


def test_a_figure_can_be_edited_and_a_wrong_name_gets_the_right_ones(stock, tmp_path):
    figure = stock.plot(stock.figure_names[0])
    figure.axes[0].set_title("My own title")
    figure.savefig(tmp_path / "mine.svg")
    assert "My own title" in (tmp_path / "mine.svg").read_text()
    with pytest.raises(fishsim.InputError, match=stock.figure_names[0]):
        stock.plot("nonesuch")


def test_the_methods_write_what_the_options_do(cli, tmp_path):
    deck = DECKS / "isoe_weights.dat"
    result = fishsim.run("isoe", deck)
    result.punch("cards.pun")
    result.save_plot("method.svg")
    result.to_json("result.json")
    printed = cli("run", "isoe", deck, "--plot", "option.svg", "--json").stdout
    assert (tmp_path / "cards.pun").read_bytes() == (GOLDEN / "isoe_weights.pun").read_bytes()
    assert (tmp_path / "method.svg").read_bytes() == (tmp_path / "option.svg").read_bytes()
    assert (tmp_path / "result.json").read_text() == printed


def test_a_method_never_overwrites_an_input(write):
    catch = write("catch.csv", CATCH.read_text())
    curve = fishsim.run("recruit", fishsim.run("vpa", catch, **COHORTS))
    with pytest.raises(fishsim.InputError, match="input"):
        curve.save(catch)
    assert catch.read_text() == CATCH.read_text()


def test_text_in_a_notebook_stays_text():
    result = fishsim.check("vpa", CATCH, **COHORTS, title="<script>")
    assert "<script>" not in result._repr_html_()


@pytest.mark.parametrize("program", SUMMARIES)
def test_every_setting_is_listed_and_the_common_ones_come_first(cli, program):
    declared, text = program_named(program).settings, cli("run", program, "--help-all").stdout
    assert {row["name"] for row in fishsim.settings(program)} == {setting.name for setting in declared}
    places = {
        setting: text.index(f"\n  {setting.option} ")
        for setting in (s._replace(default=None) for s in declared if s.is_option)
    }
    common = [setting.common for setting in sorted(places, key=places.get)]
    assert common == sorted(common, reverse=True)


def test_a_setting_means_the_same_as_option_key_and_keyword(cli, write):
    extra = {"recruit_age": 2, "next_recruits": 500, "m": {1: 0.8, "2-5": 0.5}}
    expected = tables(fishsim.run("vpa", CATCH, **COHORTS | extra))
    assert expected["summary"][0]["recruit_age"] == 2
    assert cli.tables("vpa", write("job.yaml", yaml.dump({"catch": str(CATCH)} | COHORTS | extra))) == expected
    flags = [word for name, value in (COHORTS | extra).items() for word in (f"--{name.replace('_', '-')}", value)]
    assert cli.tables("vpa", CATCH, *flags) == expected
