"""XSA against FLXSA, and ADAPT against frasyr, on real stocks."""

import numpy as np
import pytest

import fishsim
from tests.support import PEERS, column, csv_rows, needs_peers, where

pytestmark = needs_peers
TUNING = PEERS / "tuning"
CONTROLS = (
    "min_nse",
    "fse",
    "rage",
    "qage",
    "shk_n",
    "shk_f",
    "shk_yrs",
    "shk_ages",
    "tsrange",
    "tspower",
    "vpa",
    "maxit",
)
RUNS = [(path.parent.name, row["run"]) for path in sorted(TUNING.glob("*/settings.csv")) for row in csv_rows(path)]
FIRST_AGES = {"haddock_ns": 0, "adapt_mackerel": 0}


def answers(stock, name, run):
    return where(csv_rows(TUNING / stock / f"answers_{name}.csv"), run=run)


def numbers(rows, name):
    return np.array([row[name] or "nan" for row in rows], dtype=float)


def settings_of(stock, run):
    (row,) = where(csv_rows(TUNING / stock / "settings.csv"), run=run)
    span = {
        "years": f"{row['first_year']}-{row['last_year']}",
        "ages": f"{FIRST_AGES.get(stock, 1)}-{row['plus_group']}",
    }
    if stock.startswith("adapt"):
        shape = {"selectivity": row["selectivity"].split()} if "selectivity" in row else {}
        tuning = {
            "method": "adapt",
            "adapt": {"objective": row["objective"], **shape},
            "use_surveys": row["series"].removesuffix(":ssb"),
        }
    else:
        tuning = {"method": "xsa", "xsa": {name: row[name] for name in CONTROLS}, "use_surveys": row["fleets"]}
    return span | tuning | {"plus_group": True, "leave_one_out": False}


def assess(stock, run, **changes):
    return fishsim.run("vpa", TUNING / stock, **settings_of(stock, run) | changes)


def ours(table, name, theirs, **keys):
    """Our values in the order of their rows. `keys` gives their name for each of our columns."""
    by_key = dict(
        zip(
            zip(*([str(v or "") if v != 0 else "0" for v in table[key].tolist()] for key in keys), strict=True),
            table[name],
            strict=True,
        )
    )
    return np.array([by_key[tuple(row[key] for key in keys.values())] for row in theirs], dtype=float)


@pytest.mark.parametrize(("stock", "run"), [pair for pair in RUNS if not pair[0].startswith("adapt")])
def test_xsa(stock, run):
    result = assess(stock, run)
    tables, close = result.tables, {"rel": 1e-5 if stock == "plaice_ns" else 1e-6}  # FLXSA widens point surveys
    assert bool(result.failure) == (run == "stop_at_30")
    theirs = answers(stock, "stock", run)
    assert tables["numbers"]["value"] == pytest.approx(numbers(theirs, "n"), **close)
    assert tables["fishing_mortality"]["value"] == pytest.approx(numbers(theirs, "f"), **close)

    theirs, series = answers(stock, "catchability", run), {"survey_number": "fleet", "age": "age"}
    for name in ("log_q", "slope", "intercept"):
        if name in tables["catchability"]:
            assert ours(tables["catchability"], name, theirs, **series) == pytest.approx(
                numbers(theirs, name), nan_ok=True, **close
            )
    theirs = answers(stock, "residuals", run)
    slopes = (
        np.nan_to_num(ours(tables["catchability"], "slope", theirs, **series), nan=1)
        if "slope" in tables["catchability"]
        else 1
    )
    assert slopes * ours(tables["residuals"], "residual", theirs, year="year", **series) == pytest.approx(
        numbers(theirs, "residual"), abs=close["rel"]
    )
    theirs = answers(stock, "survivors", run)
    for name, their_name in {
        "survivors": "survivors",
        "estimates": "n_estimates",
        "se_internal": "se_int",
        "se_external": "se_ext",
    }.items():
        assert ours(tables["survivor_errors"], name, theirs, age="age") == pytest.approx(
            numbers(theirs, their_name), nan_ok=True, **close
        )
    theirs = answers(stock, "estimates", run)
    assert np.sort(tables["survivor_estimates"]["weight"]) == pytest.approx(
        np.sort(numbers(theirs, "weight")), rel=10 * close["rel"]
    )


def test_the_reference_runs_of_30_passes():
    rows = csv_rows(TUNING / "plaice_irish" / "answers_reference_30.csv")
    names = ("fse", "qage", "shk_yrs", "shk_ages")
    for values in dict.fromkeys(zip(*(column(rows, name) for name in names), strict=True)):
        controls = dict(zip(names, values, strict=True))
        theirs = where(rows, **controls)
        tables = assess(
            "plaice_irish", "stop_at_30", xsa=controls | {"rage": -1, "tspower": 0, "tsrange": 100, "maxit": 30}
        ).tables
        assert tables["numbers"]["value"] == pytest.approx(numbers(theirs, "n"), rel=3e-4)
        assert tables["fishing_mortality"]["value"] == pytest.approx(numbers(theirs, "f"), abs=2e-5)


def test_the_retrospective():
    tables = assess("plaice_ns", "f_shrink", retrospective=5, mean_f_ages="2-6").tables
    theirs, rho = (csv_rows(TUNING / "plaice_ns" / f"answers_{name}.csv") for name in ("retro", "mohn"))
    for name, their_name in {"spawning_biomass": "ssb", "mean_f": "mean_f", "first_age_number": "recruits"}.items():
        assert tables["retrospective"][name] == pytest.approx(numbers(theirs, their_name), rel=1e-6)
        expected = numbers(where(rho, quantity=their_name), "mohns_rho")
        assert tables["mohns_rho"]["rho"][tables["mohns_rho"]["name"] == name] == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize(("stock", "run"), [pair for pair in RUNS if pair[0].startswith("adapt")])
def test_adapt(stock, run):
    result = assess(stock, run)
    tables, theirs = result.tables, answers(stock, "stock", run)
    assert not result.failure
    assert tables["numbers"]["value"] == pytest.approx(numbers(theirs, "n"), rel=1e-4)
    assert tables["fishing_mortality"]["value"] == pytest.approx(numbers(theirs, "f"), rel=1e-4)
    theirs = answers(stock, "catchability", run)
    assert tables["catchability"]["log_q"] == pytest.approx(numbers(theirs, "log_q"), abs=1e-4)
    assert tables["catchability"]["se"] == pytest.approx(numbers(theirs, "sigma"), rel=1e-4)
    assert tables["fit"]["objective"] == pytest.approx(numbers(answers(stock, "fit", run), "objective"), rel=1e-6)


def test_a_second_solution_and_a_run_that_sinks():
    haddock = PEERS / "unanswered" / "haddock_nea"
    assert "second solution" in " ".join(
        fishsim.run("vpa", haddock, method="xsa", plus_group=True, leave_one_out=False).warnings
    )
    bare = {"qage": 6, "min_nse": 0.5, "rage": -1, "tspower": 0, "tsrange": 100, "shk_n": False, "shk_f": False}
    sunk = fishsim.run("vpa", haddock, method="xsa", years="1994-2017", ages="3-10", xsa=bare)
    assert "has not converged" in sunk.failure
    assert sunk.pages()
    with pytest.raises(fishsim.InputError, match="gives a size to the year class of 2015, last seen at age 3 in 2018"):
        fishsim.run("vpa", haddock, method="xsa", years="1994-2018", ages="3-10", xsa=bare)


def test_an_unstable_fit_shows_in_its_bootstrap_and_under_feedback():
    controls = {
        "method": "xsa",
        "xsa": {"fse": 1, "qage": 6},
        "plus_group": True,
        "mean_f_ages": "4-7",
        "leave_one_out": False,
    }
    stock = fishsim.run("vpa", PEERS / "unanswered" / "haddock_nea", bootstrap=100, **controls)
    assert "so the fit is unstable" in " ".join(stock.warnings)
    tried = fishsim.run("mse", stock, assessment="xsa", f=0.3, blim=50000, replicates=10, years=5)
    assert "the assessment misjudges the SSB by -" in " ".join(tried.warnings)
