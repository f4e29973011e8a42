"""One stock, assessed and forecast through the public API, with what is stated held against what is true."""

import tempfile
from pathlib import Path

import numpy as np

import fishsim
from tests.coverage.stocks import CASES, MEAN_F_AGES, WEIGHT, YEARS, TrueStock

RESAMPLES = 100
PEELS = 5
PEELS_EVERY = 4  # outside the clean case, only one stock in so many is peeled, since that doubles the time
FORECAST_YEAR = YEARS[-1] + 4
REBUILDING_YEAR = YEARS[-1] + 6
REBUILDING_CHANCE = 0.9
TARGET_F = 0.4
FUTURES = 200  # of the true stock, and replicates of mse
LIMIT = 0.8  # as a share of the estimated last SSB; the limits and the catch come from the data, never from the truth

# The tolerances are loosened for speed, to far less than any interval's width.
_COHORTS = {"bootstrap": RESAMPLES, "leave_one_out": False}
METHODS = {
    "xsa": ("XSA", "vpa", _COHORTS | {"method": "xsa", "xsa": {"tol": 1e-4}}),
    "xsa-weak": (
        "XSA, weak shrinkage",
        "vpa",
        _COHORTS | {"method": "xsa", "xsa": {"tol": 1e-4, "fse": 1.5, "qage": 6}},
    ),
    "adapt": ("ADAPT", "vpa", _COHORTS | {"method": "adapt", "adapt": {"tol": 1e-2}}),
    "sam": ("sam", "sam", {"draws": FUTURES}),
}
ONLY_IN = {"xsa-weak": ("clean", "f-falling")}  # to save time
WARNINGS = {  # by kind, the words that mark it
    "rho": "Mohn's rho is",
    "one_sided": "are one-sided",
    "one_value": "rests on one value",
    "shrinkage": "shrinkage",
    "year_effects": "err together within a year",
    "smooth_f": "how far F moves in a year",
}


def trial(case, method, seed):
    """Each count as a number from 0 to 1. A fit that fails states nothing, and has only `failed`."""
    stock = TrueStock(CASES[case], [list(CASES).index(case), seed])
    _, program, settings = METHODS[method]
    settings = settings | {"plus_group": True, "mean_f_ages": MEAN_F_AGES, "seed": seed}
    peels = PEELS if case == "clean" or seed % PEELS_EVERY == 0 else 0
    with tempfile.TemporaryDirectory() as scratch:
        folder = stock.write(Path(scratch))
        assessment = fishsim.run(program, folder, retrospective=peels, **settings)
        if assessment.failure:
            return {"failed": 1}
        counts = {"failed": 0, **_intervals(stock, assessment), **_warnings(assessment.warnings)}
        if not peels:
            del counts["rho"]
        advised = assessment
        if counts["year_effects"]:
            advised = fishsim.run(program, folder, survey_correlation="ar", **settings)
    counts |= {f"advised_{name}": held for name, held in _intervals(stock, advised).items()}
    last_ssb = assessment.tables["summary"]["spawning_biomass"][-1]
    return counts | _forecast(stock, assessment, last_ssb, seed) | _from_today(stock, assessment, last_ssb, seed)


def _row(table, **keys):
    (row,) = np.flatnonzero(np.all([table[name] == value for name, value in keys.items()], axis=0))
    return {name: column[row] for name, column in table.items()}


def _intervals(stock, assessment):
    held = {}
    for key, name, truth in (("ssb", "spawning_biomass", stock.ssb[-1]), ("f", "mean_f", stock.mean_f[-1])):
        row = _row(assessment.tables["intervals"], name=name, year=YEARS[-1])
        held[key] = row["lower_95"] <= truth <= row["upper_95"]
    return held


def _warnings(warnings):
    kinds = {kind: any(words in warning for warning in warnings) for kind, words in WARNINGS.items()}
    return kinds | {"warned": bool(warnings)}


def _says_too_low(result):
    """Whether the answer itself says that its risks may be."""
    return "too low" in " ".join(result.pages().split())


def _forecast(stock, assessment, last_ssb, seed):
    """Under a fixed catch, which lets an error in the assessment grow, where a fixed F would let it fade."""
    catch = 0.8 * (stock.catch[-1] @ WEIGHT)
    years = FORECAST_YEAR - YEARS[-1]
    limit = LIMIT * last_ssb
    try:
        forecast = fishsim.run("project", assessment, catch=catch, years=years, limit=limit)
    except fishsim.InputError as error:
        if "catch" not in error.problem:
            raise
        return {}  # by the estimates, there are too few fish for this catch
    stated = _row(forecast.tables["percentiles"], year=FORECAST_YEAR)
    ssb = stock.future_ssb(years, FUTURES, catch=catch)[:, -1]
    return {
        "range": np.mean((stated["spawning_biomass_p5"] <= ssb) & (ssb <= stated["spawning_biomass_p95"])),
        "project_stated": stated["risk"],
        "project_true": np.mean(ssb < limit),
        "project_says_so": _says_too_low(forecast),
    }


def _from_today(stock, assessment, last_ssb, seed):
    """Recruitment is mse's default, which it fits to the assessment. The true stock is fished at exactly the F."""
    years = REBUILDING_YEAR - YEARS[-1]
    limit = LIMIT * last_ssb
    rebuilding = {"rebuild_by": REBUILDING_YEAR, "rebuild_to": last_ssb, "rebuild_chance": REBUILDING_CHANCE}
    result = fishsim.run(
        "mse", assessment, f=TARGET_F, blim=limit, years=years, replicates=FUTURES, seed=seed, workers=1, **rebuilding
    )
    tables = result.tables
    counts = {
        "mse_says_so": _says_too_low(result),
        "mse_stated": _row(tables["yearly"], year=REBUILDING_YEAR)["risk"],
        "mse_true": np.mean(stock.future_ssb(years, FUTURES, f=TARGET_F)[:, -1] < limit),
    }
    plan = _row(tables["rebuilding"], year=REBUILDING_YEAR)
    if np.isfinite(plan["f"]):
        counts["rebuilding_stated"] = plan["chance"]
        counts["rebuilding_true"] = np.mean(stock.future_ssb(years, FUTURES, f=plan["f"])[:, -1] >= last_ssb)
    return counts
