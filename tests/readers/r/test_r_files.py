"""R's files. tests/data/r/make.R made them, and worked out the answers part by part."""

import gzip
import sys

import numpy as np
import pytest

import fishsim
from fishsim import limits
from fishsim.readers.r.values import objects_of
from tests.support import DATA, csv_rows, only

R = DATA / "r"
ANSWERS = {row["name"]: row for row in csv_rows(R / "answers.csv")}


def forecast(name, **settings):
    return fishsim.run("project", R / name, f=0.3, years=1, **settings)


def last_year(name, **settings):
    return {
        key: values[0] for key, values in fishsim.run("refpoints", R / name, **settings).tables["last_year"].items()
    }


def refusal(program, path, **settings):
    with pytest.raises(fishsim.InputError) as caught:
        fishsim.run(program, path, **settings)
    return str(caught.value)


def numbers_of(result):
    return result.tables["numbers"]["value"][:6]


STOCKS = [
    ("hake.RData", None, "hake"),
    ("hake_ascii.rds", None, "hake"),
    ("stocks.rds", "stock=hke.27", "hake"),
    ("stocks.rds", "stock=Sole", "sole"),
    ("units.RData", "stock=as_rate", "hake"),
    ("units.RData", "stock=in_grams", "hake"),
    ("iterations.rds", None, "hake"),
    ("iterations.rds", "iter=3", "hake"),
    ("seasons.rds", None, "seasons"),
    ("sexes.rds", None, "sexes"),
    ("sexes.rds", "unit=F", "females"),
]


@pytest.mark.parametrize(("file", "where", "name"), STOCKS)
def test_a_stock_needs_no_option_and_has_the_sums_of_its_parts(file, where, name):
    answer, status = ANSWERS[name], last_year(file, where=where)
    assert status["spawning_biomass"] == pytest.approx(float(answer["ssb"]), rel=1e-9)
    if answer["mean_f"] != "NA":
        assert status["mean_f"] == pytest.approx(float(answer["mean_f"]), rel=1e-9)
    result = forecast(file, where=where)
    assert numbers_of(result)[[1, 5]] == pytest.approx([float(answer["age_2"]), float(answer["age_6"])], rel=1e-9)
    assert len(result.warnings) == (name == "sexes")
    assert "Biomass and catch are in tonnes." in result.answer().assumptions


def test_units_do_not_change_the_catch():
    catch = forecast("hake.RData").tables["projection"]["catch"]
    for name in ("as_rate", "in_grams"):
        assert forecast("units.RData", where=f"stock={name}").tables["projection"]["catch"] == pytest.approx(catch)


def test_settings_override_what_the_object_says():
    assert numbers_of(forecast("hake.RData", plus_group=False))[5] < 0.9 * float(ANSWERS["hake"]["age_6"])
    assert last_year("hake.RData", mean_f_ages="4-5")["mean_f"] > 1.1 * float(ANSWERS["hake"]["mean_f"])
    assert last_year("hake.RData", where="year=2005-2015")["year"] == 2015


def test_sexes_that_one_stock_cannot_stand_for_get_both_values():
    (warning,) = fishsim.run("refpoints", R / "sexes.rds").warnings
    assert "when they are pooled" in warning
    assert "when their spawners are added up" in warning


def test_iterations_are_draws():
    """Theirs are 0.7, 0.9, 1, 1.2 and 1.5 times the numbers of one stock, whose recruits to come are the same in all."""
    tables = forecast("iterations.rds", maturity=[0, 1, 1, 1, 1, 1]).tables
    row = {name: values[0] for name, values in (tables["projection"] | tables["percentiles"]).items()}
    expected = np.array([0.7, 1.5]) * row["spawning_biomass"]  # each has a fifth of the probability
    assert [row["spawning_biomass_p5"], row["spawning_biomass_p95"]] == pytest.approx(expected, rel=1e-6)


def test_a_catch_and_its_surveys_in_one_file_give_the_true_stock():
    result = fishsim.run(
        "vpa",
        R / "inputs.RData",
        method="xsa",
        use_surveys="Autumn",
        xsa={"shk_f": False, "shk_n": False, "vpa": True, "rage": -1},
    )
    assert result.tables["summary"]["spawning_biomass"][-1] == pytest.approx(float(ANSWERS["hake"]["ssb"]), rel=0.05)
    assert result.tables["summary"]["mean_f"][-1] == pytest.approx(float(ANSWERS["hake"]["mean_f"]), rel=0.05)
    surveys = fishsim.run("vpa", R / "inputs.RData", method="adapt").tables["surveys"]
    assert [*zip(surveys["survey"], surveys["measures"], surveys["start"], strict=True)] == [
        ("Autumn", "numbers_at_age", 0.75),
        ("Acoustic", "biomass", 0.5),
    ]


@pytest.mark.parametrize(("file", "name"), [("seasons.rds", "seasons"), ("sexes.rds", "sexes")])
def test_a_new_assessment_takes_the_catch_of_all_parts(file, name):
    totals = fishsim.run("vpa", R / file, terminal_f=0.5).tables["catch_totals"]
    assert totals["calculated_weight"][-1] == pytest.approx(float(ANSWERS[name]["catch"]), rel=1e-9)
    assert totals["ratio"] == pytest.approx(1, rel=1e-9)


def test_sams_lists_fit_as_the_same_tables_do(write):
    cells = write("cells.csv", "fleet,year,age,weight\n2,2005,1,0.25\n")
    cfg = "$keyLogFsta\n0 1 2 3 3 3\n-1 -1 -1 -1 -1 -1\n$corFlag\n1\n$keyLogFpar\n-1 -1 -1 -1 -1 -1\n0 0 1 1 1 -1\n$fbarRange\n3 5\n"
    biology = dict.fromkeys(("m", "weights", "maturity", "f_before_spawning", "m_before_spawning"), R / "hake.RData")
    surveys = {"file": R / "tables.RData", "where": "object=survey"}
    given = {"where": "object=catch", "surveys": surveys, "configuration": write("model.cfg", cfg), **biology}
    expected = fishsim.run("sam", R / "tables.RData", observation_weights=cells, **given).tables["summary"]
    found = fishsim.run("sam", R / "sam.rds").tables["summary"]
    unweighted = fishsim.run("sam", R / "sam.rds", observation_weights="none").tables["summary"]
    for name in ("spawning_biomass", "mean_f"):
        assert found[name] == pytest.approx(expected[name], rel=1e-6)
        assert unweighted[name] != pytest.approx(expected[name], rel=1e-4)


def test_a_cohort_analysis_of_sams_lists_takes_their_ages():
    answer = fishsim.run("vpa", R / "sam.rds", method="xsa").answer()
    assert "Mean F over ages 3-5" in answer.findings[1]
    assert "age 6 is a plus group" in answer.assumptions[1]


def test_pairs_from_a_data_frame_or_a_stock():
    def parameters(file, **settings):
        return fishsim.run("recruit", R / file, **settings).tables["estimates"]["estimate"]

    expected = parameters("pairs.csv", where="stock=hake", lag=1)
    assert parameters("pairs.rds", where="stock=hake", lag=1) == pytest.approx(expected, rel=1e-6)
    assert parameters("hake.RData") == pytest.approx(expected, rel=1e-6)


def test_an_open_file_and_a_yaml_file_serve_too(write):
    settings = write("job.yaml", f"stock: {(R / 'stocks.rds').as_posix()}\nwhere: {{stock: sol.27}}\n")
    assert last_year(settings) == last_year("stocks.rds", where="stock=sol.27")
    with (R / "hake.RData").open("rb") as stream:
        assert fishsim.run("refpoints", stream).tables["last_year"]["year"] == [2020]


@pytest.mark.parametrize(
    ("program", "file", "settings", "message"),
    [
        ("refpoints", "stocks.rds", {}, "choose one of these 2, as with --where stock=hke.27: hke.27, sol.27"),
        ("refpoints", "stocks.rds", {"where": "stock=cod"}, 'has no stock "cod"; the choices are hke.27, sol.27'),
        ("refpoints", "hake.RData", {"where": "stock=cod"}, 'has no stock "cod"; the choices are hake'),
        ("refpoints", "hake.RData", {"where": "fleet=1"}, 'hake has no "fleet"; choose by year, unit'),
        ("refpoints", "sexes.rds", {"where": "sex=U"}, "has no sex U; the choices are F, M"),
        ("refpoints", "seasons.rds", {"where": "season=1"}, "one season's M, F and catch are no year's"),
        ("refpoints", "inputs.RData", {}, "stock: this stock has not been assessed"),
        ("refpoints", "sam.rds", {}, "this is SAM's data, and an assessed stock is needed"),
        ("vpa", "tables.RData", {"terminal_f": 1, "m": 0.2}, "as with --where object=catch: catch, survey"),
        ("vpa", "hake.RData", {"method": "xsa"}, "xsa needs surveys, and the catch has none with it"),
        (
            "sam",
            "sam.rds",
            {"configuration": R / "hake.RData"},
            "this has no SAM configuration; it holds hake (FLStock)",
        ),
        ("sam", "sam_fit.RData", {}, 'sam_fit.RData"))), "sam_input.rds")'),
        ("recruit", "long_sequence.rds", {}, "2,000,000,000 values in sequences is past the limit"),
        ("isoe", "hake.RData", {}, "one of R's data files"),
    ],
)
def test_errors(program, file, settings, message):
    assert message in refusal(program, R / file, **settings)


def test_a_file_that_unpacks_past_the_limit_is_refused_unparsed(write, monkeypatch):
    monkeypatch.setattr(limits, "R_BYTES", 2**20)
    path = write("large.RData", gzip.compress(b"RDX3\nX\n" + bytes(2**20)))
    assert "once unpacked, the file is past the limit of 1 MiB" in refusal("refpoints", path)


@pytest.mark.parametrize("cut", [30, 2000, -10])
def test_a_file_that_is_cut_short(write, cut):
    packed = (R / "hake.RData").read_bytes()
    assert "damaged" in refusal("refpoints", write("packed.RData", packed[:cut]))
    assert "damaged" in refusal("refpoints", write("plain.RData", gzip.decompress(packed)[:cut]))


def test_without_the_extra(monkeypatch):
    objects_of.cache_clear()
    monkeypatch.setitem(sys.modules, "rdata", None)
    assert 'needs the r extra: pip install ".[r]"' in refusal("refpoints", R / "hake.RData")


def test_a_saved_stock_in_flrs_form_is_the_stock(cli, tmp_path):
    run = cli("run", "vpa", R / "inputs.RData", "--method", "adapt", "--save", "stock.csv", "--csv", "tables")
    assert (
        'as.FLStock(read.csv("stock.csv")); range(stock)[c("plusgroup", "minfbar", "maxfbar")] <- c(6, 2, 4)'
        in run.stderr
    )
    rows = csv_rows(tmp_path / "stock.csv")
    assert list(rows[0]) == ["slot", "age", "year", "unit", "season", "area", "iter", "data", "units"]
    assert len({row["slot"] for row in rows}) == 17

    def value(slot, age):
        return float(only(rows, slot=slot, age=age, year="2020")["data"])

    assert value("catch", "all") == pytest.approx(float(ANSWERS["hake"]["catch"]), rel=1e-9)
    assert value("landings", "all") + value("discards", "all") == pytest.approx(value("catch", "all"))
    assert value("discards.wt", "2") == pytest.approx(0.8 * value("stock.wt", "2"))
    summary = csv_rows(tmp_path / "tables" / "summary.csv")[-1]
    (status,) = cli.tables("refpoints", "stock.csv", "--mean-f-ages", "2-4", "--plus-group")["last_year"]
    assert status["spawning_biomass"] == pytest.approx(float(summary["spawning_biomass"]), rel=1e-12)
    assert status["mean_f"] == pytest.approx(float(summary["mean_f"]), rel=1e-12)
