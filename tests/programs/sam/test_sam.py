"""`sam` on simulated stocks: what it recovers, its settings and diagnostics, and what it hands on."""

import re

import numpy as np
import pytest
import yaml

import fishsim
from fishsim.errors import Notes
from fishsim.readers.source import open_source
from fishsim.readers.stocks.saved_stock import read_saved_stock
from tests.noisy_suite import FIRST_YEAR, NoisyStock, suite
from tests.support import DECKS, table_text

STOCK = NoisyStock(seed=3, years=20)


@pytest.fixture
def folder(tmp_path):
    return STOCK.write(tmp_path / "stock")


def run(source, **settings):
    return fishsim.run("sam", source, **{"plus_group": True, "mean_f_ages": "3-6"} | settings)


def interval(result, name):
    table = result.tables["intervals"]
    return {key: values[table["name"] == name] for key, values in table.items()}


def parameter(result, name, index):
    table = result.tables["parameters"]
    (row,) = np.flatnonzero((table["name"] == name) & (table["index"] == index))
    return {key: values[row] for key, values in table.items()}


def nll(result):
    return result.tables["fit"]["nll"][0]


def with_catch(folder, catch):
    """As a table, with the biology and surveys of the folder."""
    table = {"year": range(FIRST_YEAR, FIRST_YEAR + len(catch))} | {f"age{n + 1}": row for n, row in enumerate(catch.T)}
    files = {
        "m": "nm.dat",
        "weights": "sw.dat",
        "catch_weights": "cw.dat",
        "maturity": "mo.dat",
        "surveys": "survey.dat",
    }
    return run(table, **{key: folder / name for key, name in files.items()})


def test_the_sample_is_the_simulated_stock():
    assert {path.name: path.read_text() for path in (DECKS / "noisy").iterdir()} == suite()


def test_it_recovers_a_simulated_stock_and_its_errors(tmp_path):
    stock = NoisyStock(seed=1, years=107)
    result = run(stock.write(tmp_path), recruitment="beverton-holt")
    assert result.warnings == []
    for name, truth in (("spawning_biomass", stock.ssb), ("mean_f", stock.mean_f), ("recruits", stock.numbers[:, 0])):
        series = interval(result, name)
        assert ((series["lower_95"] < truth) & (truth < series["upper_95"])).mean() > 0.85
        assert abs(np.log(series["estimate"] / truth).mean()) < 0.05
    truths = {("logSdLogObs", 0): 0.25, ("logSdLogObs", 1): 0.3, ("logSdLogN", 0): 0.4, ("logSdLogN", 1): 0.08}
    for label, truth in (truths | {("logFpar", 0): 0.002, ("logFpar", 5): 0.005}).items():
        row = parameter(result, *label)
        assert abs(row["estimate"] - np.log(truth)) < 3 * row["se"], label


def test_the_intervals_hold_the_truth_about_as_often_as_they_say(tmp_path):
    """Of 60 true 95% intervals, fewer than 52 hold the truth once in 350 sets."""
    held = 0
    for seed in range(60):
        stock = NoisyStock(seed, years=20)
        series = interval(run(stock.write(tmp_path)), "spawning_biomass")
        held += series["lower_95"][-2] < stock.ssb[-2] < series["upper_95"][-2]
    assert held >= 52


def test_a_variance_that_runs_to_zero_converges_keeps_its_intervals_and_is_named(tmp_path):
    stock = NoisyStock(seed=18, survival_sd=0, f_sd=0)
    result = run(stock.write(tmp_path))
    assert result.failure is None
    (warning,) = result.warnings  # which is of this stock's smooth fall in F, and not of the variance
    assert warning.startswith("mean F has changed by")
    assert parameter(result, "logSdLogN", 1)["at_bound"]
    assert "logSdLogN 1 is at its bound of 0" in " ".join(result.answer().findings)
    held = run(tmp_path, start={"name": ["logSdLogN"], "index": [1], "value": [-6], "fixed": [1]})
    assert interval(result, "spawning_biomass")["se_log"] == pytest.approx(
        interval(held, "spawning_biomass")["se_log"], rel=0.01
    )


def test_a_fit_that_fails_says_why_exits_1_and_gives_its_tables(cli, folder):
    result = run(folder, maxit=2)
    assert re.search(r"not converged in 2 steps, least of all in log\w+ \d+ \(.*\); raise --maxit, or ", result.failure)
    assert not result.tables["fit"]["converged"][0]
    assert np.isfinite(result.tables["numbers"]["value"]).all()
    assert np.isnan(result.tables["intervals"]["lower_95"]).all()
    assert "NOT CONVERGED" in cli("run", "sam", folder, "--maxit", 2, "--html", "fit.html", status=1).stdout


def test_gaps_in_the_catch_widen_the_intervals_there(folder):
    catch = STOCK.catch.copy()
    catch[8:10], catch[3, 2], catch[12, 5], catch[13, 0] = np.nan, np.nan, 0, -1
    whole, gaps = with_catch(folder, STOCK.catch), with_catch(folder, catch)
    assert nll(whole) == pytest.approx(nll(run(folder)), abs=0.01)  # the files have five digits
    assert whole.tables["fit"]["observations"] - gaps.tables["fit"]["observations"] == 19
    assert (interval(gaps, "mean_f")["se_log"][8:10] > 1.1 * interval(whole, "mean_f")["se_log"][8:10]).all()
    assert gaps.warnings == []
    assert "there is no catch for 1998-1999, 2010" in " ".join(gaps.notes)
    catch[8] = 0
    assert "takes as unknown, and not as no fishing" in with_catch(folder, catch).warnings[0]


@pytest.mark.parametrize("gap", [np.s_[8], np.s_[8, 2]], ids=["year", "cell"])
def test_vpa_points_here_for_a_gap(gap):
    catch = STOCK.catch.copy()
    catch[gap] = np.nan
    table = {"year": range(2000, 2020)} | {f"age{n + 1}": row for n, row in enumerate(catch.T)}
    with pytest.raises(fishsim.InputError, match="fishsim run sam takes gaps"):
        fishsim.run("vpa", table, m=0.2, terminal_f=0.3)


PLAIN_WORDS = {
    "shared_f": "3-8",
    "shared_catchability": {"spring TRAWL": "3-7", 2: "none"},
    "shared_catch_variance": "1-2,3-8",
    "shared_survey_variance": {2: "2-5"},
    "shared_f_variance": "2-8",
    "shared_n_variance": "2-6,7-8",
    "survey_correlation": {1: "ar"},
    "f_correlation": "equal",
    "recruitment_breaks": 2000,
    "survey_plus_group": {1: True},
}
AS_KEYS = """# The same, by hand
$maxAgePlusGroup
1 1 0
$keyLogFsta  ignored
0 1 2 2 2 2 2 2
-1 -1 -1 -1 -1 -1 -1 -1
NA NA NA NA NA NA NA NA
$keyLogFpar
-1 -1 -1 -1 -1 -1 -1 -1
0 1 2 2 2 2 2 -1
3 4 5 6 7 -1 -1 -1
$keyVarObs
0 0 1 1 1 1 1 1
2 2 2 2 2 2 2 -1
3 4 4 4 4 -1 -1 -1
$keyVarF
0 1 1 1 1 1 1 1
-1 -1 -1 -1 -1 -1 -1 -1
-1 -1 -1 -1 -1 -1 -1 -1
$keyVarLogN
0 1 1 1 1 1 2 2
$obsCorStruct
"ID" "AR" "ID"
$keyCorObs
NA NA NA NA NA NA NA
0 0 0 0 0 0 -1
NA NA NA NA -1 -1 -1
$corFlag
1
$stockRecruitmentModelCode
3
$constRecBreaks
2000
"""


def test_plain_words_the_same_keys_and_the_file_that_is_written_give_one_fit(folder, tmp_path):
    in_words = run(folder, **PLAIN_WORDS)
    fishsim.convert("sam", folder, tmp_path / "written.cfg", **PLAIN_WORDS)
    assert nll(run(folder, configuration=tmp_path / "written.cfg")) == pytest.approx(nll(in_words), abs=1e-6)
    (folder / "model.cfg").write_text(AS_KEYS)
    assert nll(run(folder)) == pytest.approx(nll(in_words), abs=1e-6)
    assert nll(run(folder, configuration="none")) != pytest.approx(nll(in_words), abs=1)
    assert "one F for each of the ages 1, 2 and 3-8" in fishsim.check("sam", folder).pages()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (
            "3 4 5 6 7",
            "3 4 5 6 8",
            r"line 11 \(\$keyLogFpar\): the keys must count from 0 with no gap, but there is 8 and no 7",
        ),
        ("0 0 1 1 1 1 1 1", "0 0 1 1 1 1 1", r"line 13 \(\$keyVarObs\): expected 8 values in a row"),
        (
            "NA NA NA NA NA NA NA NA\n",
            "",
            r"line 4 \(\$keyLogFsta\): expected 3 row\(s\) of 8, for the catch and 2 survey",
        ),
        ("NA NA NA NA NA NA NA NA", "3 3 3 3 3 3 3 3", r"line 7 \(\$keyLogFsta\): only the first fleet can be a catch"),
        ("3 4 4 4 4 -1", "3 4 4 4 -1 -1", r"\$keyVarObs\): there is no key for Autumn trawl at age 5"),
        ("0 0 0 0 0 0 -1", "0 0 NA 0 0 0 -1", r"\$keyCorObs\): there is no key for Spring trawl at age 3"),
        ("$corFlag\n1", "$corFlag\n3", r"line 29 \(\$corFlag\): 3 is not covered; set one of 0 \(none\)"),
        ("$corFlag\n1", "$corFlag 1", "SAM would ignore these values"),
        ("$corFlag", "$corflag", "did you mean corFlag"),
        (
            "$corFlag\n1",
            "$minAge\n2\n$maxAge\n8",
            r"\$minAge\): Spring trawl has the ages 1-7 \(.*survey.dat, line 3\), outside",
        ),
        ("$corFlag\n1", "$fracMixObs\n0 0.1 0", r"set every value of \$fracMixObs to 0"),
        ("$corFlag\n1", '$obsLikelihoodFlag\n"LN" "ALN" "LN"', r'set every value of \$obsLikelihoodFlag to "LN"'),
        ("$corFlag\n1", "$keyBiomassTreat\n-1 0 -1", "Spring trawl is by age, so set -1"),
        ("$corFlag\n1", "$noScaledYears\n1", r"must be the number of years in \$keyScaledYears, which is 0"),
    ],
)
def test_a_fault_in_model_cfg_names_its_key_and_place(folder, old, new, message):
    (folder / "model.cfg").write_text(AS_KEYS.replace(old, new))
    with pytest.raises(fishsim.InputError, match=message):
        fishsim.check("sam", folder)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"shared_f": "2-5,5-8"}, "age 5 is in two groups"),
        ({"shared_f": "7-9"}, "must be at most 8"),
        ({"shared_f": [5, 8]}, "write a group as 5-8"),
        ({"survey_correlation": {"Sprint trawl": "ar"}}, "did you mean Spring trawl"),
        ({"recruitment": "ricker", "recruitment_breaks": 2000}, "goes with --recruitment mean"),
        ({"years": "2005-2008"}, "at least 5 years of catch"),
        ({"maturity": {1: {"maximum": 0.5, "decline": 1e-5}, "2-8": 1}}, "cannot let maturity fall with biomass"),
        ({"start": {"name": ["logFPar"], "index": [0], "value": [1]}}, "did you mean logFpar"),
        ({"observation_weights": {"fleet": [4], "year": [1999], "age": [2], "weight": [1]}}, "there is no fleet 4"),
        (
            {"observation_weights": {"fleet": [1, 1], "year": [1999, 2000], "age": [2, 2], "weight": [2, None]}},
            "the value is missing",
        ),
    ],
)
def test_bad_settings(folder, settings, message):
    with pytest.raises(fishsim.InputError, match=message):
        run(folder, **settings)


def test_equal_weights_only_rescale_a_fleets_sd(folder):
    years, ages = np.meshgrid(range(1990, 2010), range(1, 9))
    plain = run(folder)
    (folder / "weights.csv").write_text(
        table_text(fleet=[1] * 160, year=years.ravel(), age=ages.ravel(), weight=[4] * 160)
    )
    weighted = run(folder)
    assert nll(weighted) == pytest.approx(nll(plain), abs=1e-6)
    sd = [parameter(one, "logSdLogObs", 0)["natural_value"] for one in (plain, weighted)]
    assert sd[1] == pytest.approx(2 * sd[0], rel=1e-3)


def test_a_peel_is_the_fit_to_the_data_of_then(folder):
    peeled = run(folder, retrospective=2).tables["retrospective"]
    catch = STOCK.catch[:-2]
    surveys = [{"survey": 1, "years": "1990-2008"}, {"survey": 2, "years": "2000-2007"}]
    table = {"year": range(1990, 2008)} | {f"age{n + 1}": row for n, row in enumerate(catch.T)}
    files = {"m": "nm.dat", "weights": "sw.dat", "maturity": "mo.dat", "surveys": "survey.dat"}
    then = run(table, use_surveys=surveys, **{key: folder / name for key, name in files.items()})
    assert peeled["spawning_biomass"][peeled["peel"] == 2] == pytest.approx(
        then.tables["summary"]["spawning_biomass"], rel=5e-4
    )


def test_the_diagnostics_of_a_sound_fit(folder):
    result = run(folder, diagnostics=True, self_test=12, restarts=3)
    tables = result.tables
    for residuals in (tables["one_step_ahead"]["residual"], tables["process_residuals"]["residual"]):
        assert abs(residuals.mean()) < 4 / np.sqrt(len(residuals)) + 0.1
        assert residuals.std() == pytest.approx(1, abs=4 / np.sqrt(2 * len(residuals)))
    assert tables["restarts"]["nll"] == pytest.approx([nll(result)] * 4, abs=1e-3)
    test = tables["self_test"]
    assert ((test["p5"] < test["truth"]) & (test["truth"] < test["p95"])).mean() > 0.75
    without = tables["leave_one_out"]["mean_f"][tables["leave_one_out"]["without"] == "Autumn trawl"]
    assert without == pytest.approx(run(folder, use_surveys=1).tables["summary"]["mean_f"], rel=1e-3)
    assert set(result.figure_names) >= {"one_step_ahead", "process_residuals", "restarts", "self_test", "leave_one_out"}


def test_each_structure_compared_is_the_fit_that_its_words_ask_for(cli, folder):
    table = run(folder, compare=True, retrospective=1).tables["comparison"]
    assert len(table["aic"]) == 10
    assert (np.diff(table["aic"]) >= 0).all()
    for words, aic, rho in zip(table["model"], table["aic"], table["mohns_rho"], strict=True):
        options = [] if words == "as given" else words.split()
        own = cli.tables("sam", folder, "--mean-f-ages", "3-6", "--retrospective", 1, *options)
        assert (own["fit"][0]["aic"], own["mohns_rho"][1]["rho"]) == pytest.approx((aic, rho), abs=1e-4)


@pytest.mark.parametrize("years", ["1990-2010", "1990-2009"], ids=["surveys only", "with catch"])
def test_the_saved_stock_is_the_fit_with_its_spread(folder, tmp_path, years):
    result = run(folder, years=years)
    result.save(tmp_path / "stock.yaml")
    saved = yaml.safe_load((tmp_path / "stock.yaml").read_text())
    assert (saved["year"], saved["assessment"]["method"]) == (2010, "sam")
    assert saved["ages"][0].get("assumed", False) == (years == "1990-2009")
    for key, name in (("last_numbers", "numbers"), ("last_f", "fishing_mortality")):
        logs, last = (
            np.log(saved["draws"][key]),
            {column: values[-8:] for column, values in result.tables[name].items()},
        )
        assert logs.std(axis=0) == pytest.approx(last["se_log"], rel=0.1)  # four standard errors of 1,000 draws
        assert (np.abs(logs.mean(axis=0) - np.log(last["value"])) < 0.13 * last["se_log"]).all()
    for program, options in (("project", {"f": 0.3, "limit": 40000}), ("refpoints", {})):
        routes = (fishsim.run(program, one, title="one", **options) for one in (result, tmp_path / "stock.yaml"))
        assert fishsim.diff(*routes, rtol=1e-7).equal
    if years == "1990-2010":
        forecast = fishsim.run("project", result, f=0.3).tables["projection"]
        assert forecast["spawning_biomass"][0] == pytest.approx(result.tables["summary"]["spawning_biomass"][-1])


def test_a_stock_with_gaps_is_saved_with_all_that_repeats_its_fit(folder, tmp_path):
    lines = (folder / "cn.dat").read_text().splitlines()
    lines[-1] = "NA " + lines[-1].split(" ", 1)[1]
    (folder / "cn.dat").write_text("\n".join(lines))
    weights = {"fleet": ["catch", "2"], "year": [1999, 2010], "age": [2, 3], "weight": [0.1, 3]}
    result = run(folder, observation_weights=weights, draws=10, **PLAIN_WORDS)
    result.save(tmp_path / "stock.yaml")
    opened, made = read_saved_stock(open_source(tmp_path / "stock.yaml", Notes()), Notes()), result.product()
    assert opened.method == made.method
    assert np.array_equal(opened.history.catch_number, made.history.catch_number, equal_nan=True)
    assert [series.rows.tolist() for series in opened.surveys] == [series.rows.tolist() for series in made.surveys]
    rules = fishsim.run("mse", tmp_path / "stock.yaml", f=0.3, blim=1, years=5, replicates=9, max_increase=0.1).tables[
        "rules"
    ]
    assert np.isfinite(rules["landings_mean"]).all()


@pytest.mark.parametrize("seed", range(6))
def test_a_first_year_that_the_data_do_not_determine_gets_a_weak_prior(tmp_path, seed):
    stock = NoisyStock(seed, years=20)
    stock.catch[:3] = np.nan
    result = run(stock.write(tmp_path), use_surveys="1:1-4", restarts=2, draws=20)
    assert result.failure is None
    assert "the data do not determine the numbers at ages 5-8 in 1990" in " ".join(result.notes)
    assert result.tables["restarts"]["nll"] == pytest.approx([nll(result)] * 3, abs=1e-3)
    series = interval(result, "spawning_biomass")
    assert (np.abs(np.log(series["estimate"] / stock.ssb)) < 4 * series["se_log"]).all()
    assert "last_numbers" in result.saved()


def test_the_folders_starts_are_dropped_where_a_setting_changes_their_meaning(folder):
    free = run(folder, recruitment="beverton-holt")
    (folder / "model.cfg").write_text("#\n$stockRecruitmentModelCode\n61\n")
    (folder / "start.csv").write_text("name,index,value,fixed\nrec_pars,1,10.5,1\n")
    assert "rec_pars 1 is held at 3.632e+04 (spawning biomass at that corner)" in " ".join(run(folder).notes)
    other = run(folder, recruitment="beverton-holt")
    assert nll(other) == pytest.approx(nll(free), abs=1e-6)
    assert "its rows of rec_pars are not used" in " ".join(other.notes)


def test_a_file_that_is_written_for_some_surveys_runs_with_those(folder, tmp_path):
    fishsim.convert("sam", folder, tmp_path / "one.cfg", use_surveys=2, survey_correlation="ar")
    again = run(folder, use_surveys=2, configuration=tmp_path / "one.cfg")
    assert nll(again) == pytest.approx(nll(run(folder, use_surveys=2, survey_correlation="ar")), abs=1e-6)


def test_recruit_takes_the_saved_stock(folder, tmp_path):
    result = run(folder, draws=0)
    result.save(tmp_path / "stock.yaml")
    from_file, from_summary = (fishsim.run("recruit", one, model="ricker") for one in (tmp_path / "stock.yaml", result))
    assert from_file.tables["estimates"]["estimate"] == pytest.approx(from_summary.tables["estimates"]["estimate"])


def test_many_zeros_among_the_old_fish_get_a_warning(folder):
    catch = STOCK.catch.copy()
    catch[::4, -2:] = 0
    assert "pool them, with --ages 1-6" in with_catch(folder, catch).warnings[0]


def test_whole_numbers_may_have_a_point_as_a_data_frame_writes_them(folder, tmp_path):
    (tmp_path / "cells.csv").write_text("fleet,year,age,weight\n2.0,1999.0,2.0,0.25\n")
    (tmp_path / "held.csv").write_text("name,index,value,fixed\nlogSdLogN,0.0,-0.5,1.0\n")
    result = run(folder, observation_weights=tmp_path / "cells.csv", start=tmp_path / "held.csv")
    weights = {"fleet": [2], "year": [1999], "age": [2], "weight": [0.25]}
    assert nll(result) == nll(run(folder, observation_weights=weights, start=tmp_path / "held.csv"))
    assert parameter(result, "logSdLogN", 0)["estimate"] == -0.5
