"""Real stocks, against SAM's answers."""

import csv

import numpy as np
import pytest

import fishsim
from tests.support import PEERS, needs_peers

pytestmark = needs_peers
FOLDER = PEERS / "state_space"
STOCKS = [
    "blue_whiting",
    "cod_ns",
    "default_blue_whiting",
    "default_yellowtail",
    "herring_ns",
    "herring_wbss",
    "saithe_ns",
]
VARIANTS = [
    f"cod_ns/variants/{name}" for name in ("extra_sd", "power", "recruitment_periods", "ricker", "survey_plus_group")
]
VARIANTS.append("saithe_ns/variants/total_biomass_index")
SERIES = {"ssb": "spawning_biomass", "fbar": "mean_f", "recruits": "recruits", "catch": "catch"}


def answers(run, name):
    rows = list(csv.DictReader((FOLDER / run / f"answers_{name}.csv").read_text().splitlines()))
    return {key: [row[key] if key == "name" else float(row[key] or "nan") for row in rows] for key in rows[0]}


def fit(run, **settings):
    if (FOLDER / run / "start.csv").exists():
        settings["start"] = FOLDER / run / "start.csv"
    settings = {"configuration": FOLDER / run / "model.cfg"} | settings
    return fishsim.run("sam", FOLDER / run.split("/")[0], **settings)


WITH_PATTERNS = ("default_blue_whiting", "herring_ns", "cod_ns/variants/power")  # in their surveys' residuals


@pytest.mark.parametrize("run", STOCKS + VARIANTS)
def test_the_fit(run):
    result = fit(run)
    tables, theirs = result.tables, answers(run, "fit")
    assert result.failure is None
    assert bool(result.warnings) == (run in WITH_PATTERNS)
    assert all("are one-sided" in warning or "err together" in warning for warning in result.warnings)
    assert tables["fit"]["nll"] == pytest.approx(theirs["nll"], abs=1e-6)
    for count in ("parameters", "observations", "states"):
        assert tables["fit"][count] == theirs[count]
    summary = answers(run, "summary")
    for column, name in SERIES.items():
        is_reported = ~np.isnan(summary[column])
        own = {
            key: values[tables["intervals"]["name"] == name][is_reported] for key, values in tables["intervals"].items()
        }
        estimate, high = (np.array(summary[key])[is_reported] for key in (column, f"{column}_high"))
        assert own["estimate"] == pytest.approx(estimate, rel=1e-4)
        assert np.log(own["upper_95"] / own["estimate"]) == pytest.approx(np.log(high / estimate), rel=1e-3)
    assert tables["numbers"]["value"] == pytest.approx(answers(run, "states")["n"], rel=1e-3)
    assert tables["fishing_mortality"]["value"] == pytest.approx(answers(run, "states")["f"], rel=1e-3)

    parameters, is_free = answers(run, "parameters"), ~tables["parameters"]["at_bound"]
    assert list(zip(parameters["name"], parameters["index"], strict=True)) == sorted(
        zip(tables["parameters"]["name"], tables["parameters"]["index"], strict=True),
        key=lambda label: (parameters["name"].index(label[0]), label[1]),
    )
    errors = dict(zip(zip(parameters["name"], parameters["index"], strict=True), parameters["sd"], strict=True))
    expected = np.array(
        [errors[label] for label in zip(*(tables["parameters"][key] for key in ("name", "index")), strict=True)]
    )
    assert tables["parameters"]["se"][is_free] == pytest.approx(expected[is_free], rel=0.01, nan_ok=True)
    assert (expected[~is_free] > 100).all()


@pytest.mark.parametrize(("run", "ages"), [("default_blue_whiting", "4-9"), ("default_yellowtail", "3-5")])
def test_the_defaults_are_sams(run, ages, tmp_path):
    result = fit(run, configuration="none", mean_f_ages=ages)
    assert result.tables["fit"]["nll"] == pytest.approx(answers(run, "fit")["nll"], abs=1e-6)

    def keys(text):
        return {part.split()[0]: part.split()[1:] for part in text.split("$")[1:]}

    fishsim.convert("sam", FOLDER / run, tmp_path / "model.cfg", configuration="none", mean_f_ages=ages)
    written = keys((tmp_path / "model.cfg").read_text())
    assert written.items() <= keys((FOLDER / run / "model.cfg").read_text()).items()


@pytest.mark.parametrize("run", ["blue_whiting", "cod_ns", "saithe_ns"])
def test_the_peels_and_the_runs_without_a_survey(run):
    tables = fit(run, retrospective=5, leave_one_out=True).tables
    for own, name in (("retrospective", "retro"), ("leave_one_out", "leaveout"))[: 1 if run == "blue_whiting" else 2]:
        is_compared = ~np.isnan(tables[own]["mean_f"]) & (tables[own].get("peel", 1) > 0)
        for column, theirs in (("spawning_biomass", "ssb"), ("mean_f", "fbar"), ("first_age_number", "recruits")):
            assert tables[own][column][is_compared] == pytest.approx(answers(run, name)[theirs], rel=1e-4)
    rho = np.array([answers(run, "mohn")[name] for name in ("fbar", "ssb", "recruits")])
    assert np.c_[tables["mohns_rho"]["rho"], tables["mohns_rho"]["rho_year_before"]] == pytest.approx(rho, abs=1e-4)


@pytest.mark.parametrize("run", ["blue_whiting", "cod_ns", "saithe_ns"])
def test_the_one_step_ahead_residuals(run):
    own, theirs = fit(run, one_step_ahead=True).tables["one_step_ahead"], answers(run, "residuals")
    expected = dict(
        zip(zip(theirs["year"], theirs["fleet"], theirs["age"], strict=True), theirs["residual"], strict=True)
    )
    cells = zip(own["year"], own["survey_number"] + 1, (-1 if age is None else age for age in own["age"]), strict=True)
    is_settled = own["year"] > own["year"].min() + 2
    assert own["residual"][is_settled] == pytest.approx(
        np.array([expected[cell] for cell in cells])[is_settled], abs=5e-3
    )


@pytest.mark.parametrize(("run", "key"), [("haddock_nea", "predVarObsLink to -1"), ("cod_ns_2021", "matureModel to 0")])
def test_what_is_not_covered_is_refused_by_name(run, key):
    with pytest.raises(fishsim.InputError, match=f"not covered; to run without it, set every value of .{key}"):
        fishsim.run("sam", FOLDER / "not_covered" / run)
