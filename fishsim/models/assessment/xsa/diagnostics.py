"""XSA's catchabilities, and where its survivors come from."""

from typing import Any, NamedTuple

import numpy as np

from fishsim.arrays import Floats
from fishsim.models.assessment.method import Fit, Rows
from fishsim.models.assessment.xsa.passes import Pass, Passes
from fishsim.models.population.catch import fishing_mortality_from_survivors

_MOSTLY_SHRINKAGE = 0.5
_STEEPEST_SLOPE = 3.0


class _Estimate(NamedTuple):
    """One estimate of a cohort's survivors."""

    source: str
    index_age: int | None
    log_survivors: float
    weight: float
    lasting: float


def catchability(passes: Passes, last: Pass) -> Rows:
    """By series: ln q and the standard error; or at a power age, the line and a test of its slope."""
    calibration = last.calibration
    rows = []
    for number, own in enumerate(passes.observations.is_of):
        if not passes.calibrator.is_power[number]:
            rows.append({"log_q": calibration.log_q[number, 0], "se": calibration.se[number, 0]})
            continue
        weights = passes.index_weights[passes.observations.rows[own]]
        explained = np.cov(np.log(last.numbers[passes.cells][own, 0]), aweights=weights, ddof=0)
        r2 = float(explained / (explained + np.average(calibration.residuals[own, 0] ** 2, weights=weights)))
        slope = calibration.slope[number, 0]
        freedom = passes.calibrator.total_weight[number, 0] - 2
        rows.append(
            {
                "log_q": np.nan,
                "se": calibration.se[number, 0],
                "slope": slope,
                "intercept": calibration.intercept[number, 0],
                "r2": r2,
                "t_of_slope": (1 - slope) / np.sqrt((1 - r2) / (r2 * freedom)),  # of the index's own slope, against 1
            }
        )
    return rows


def survivor_tables(fit: Fit, passes: Passes, last: Pass, is_exact: bool) -> dict[str, Rows]:
    """For each of the last year's cohorts: its errors, each source's share, and each single estimate."""
    history = fit.history
    errors, sources, singles = Rows(), Rows(), Rows()
    for cohort in np.flatnonzero(passes.last_row == len(history.years) - 1)[::-1]:
        column = passes.last_column[cohort]
        age = history.ages[column]
        estimates = _estimates(fit, passes, last, cohort)
        errors.append({"age": age, **_combined(estimates)})
        for source in dict.fromkeys(estimate.source for estimate in estimates):
            own = [estimate for estimate in estimates if estimate.source == source]
            row = {"age": age, "source": source, **_combined(own)}
            row["share"] = sum(one.weight for one in own) / sum(one.weight for one in estimates)
            row["f"] = _implied_f(history.catch_number[-1, column], row["survivors"], history.m[-1, column], is_exact)
            sources.append(row)
        for source, index_age, log_survivors, weight, _ in estimates:
            survivors = np.exp(log_survivors)
            singles.append(
                {"age": age, "source": source, "index_age": index_age, "survivors": survivors, "weight": weight}
            )
    return {"survivor_errors": errors, "survivor_sources": sources, "survivor_estimates": singles}


def _estimates(fit: Fit, passes: Passes, last: Pass, cohort: int) -> list[_Estimate]:
    estimates = []
    for seen in np.flatnonzero((passes.cohort_of == cohort) & (last.weights[:, 0] > 0)):
        series = fit.surveys[passes.observations.series_of[seen]]
        age = fit.history.ages[series.columns[0]]
        log_survivors = fit.state[0, cohort] + last.calibration.residuals[seen, 0]
        estimates.append(_Estimate(series.survey, age, log_survivors, last.weights[seen, 0], last.lasting[seen, 0]))
    for name, shrinkage in last.shrinkages.items():
        if shrinkage.weight[cohort, 0] > 0:
            estimates.append(
                _Estimate(name, None, shrinkage.log_survivors[cohort, 0], shrinkage.weight[cohort, 0], 1.0)
            )
    return estimates


def _combined(estimates: list[_Estimate]) -> dict[str, Any]:
    """The weighted mean of estimates of ln S. External error well above internal means that they disagree."""
    logs = np.array([estimate.log_survivors for estimate in estimates])
    weights = np.array([estimate.weight for estimate in estimates])
    total = weights.sum()
    mean = weights @ logs / total
    internal = np.sqrt(weights @ [estimate.lasting for estimate in estimates]) / total
    external = np.sqrt(weights @ (logs - mean) ** 2 / ((len(logs) - 1) * total)) if len(logs) > 1 else np.nan
    errors = {"se_internal": internal, "se_external": external, "ratio": external / internal}
    return {"survivors": np.exp(mean), "estimates": len(logs), **errors}


def _implied_f(catch: Floats, survivors: Floats, m: Floats, is_exact: bool) -> float:
    by_pope = float(np.log1p(catch * np.exp(-m / 2) / survivors))
    return float(fishing_mortality_from_survivors(catch, survivors, m)) if is_exact and by_pope < 50 else by_pope


def doubts_of(fit: Fit, by_series: Rows, sources: Rows) -> list[str]:
    """Warnings of a wild power model, and of survivors that come mostly from shrinkage."""
    doubts = []
    for series, row in zip(fit.surveys, by_series, strict=True):
        if not 1 / _STEEPEST_SLOPE < row.get("slope", 1) < _STEEPEST_SLOPE:
            age = fit.history.ages[series.columns[0]]
            doubt = f"the power model of {series.survey} at age {age} has a slope of {row['slope']:.3g}"
            doubts.append(f"{doubt}, so that index says little of abundance; lower rage, or trim the age")
    cohorts = len({row["age"] for row in sources})
    share = sum(row["share"] for row in sources if row["source"] == "f_shrinkage") / max(cohorts, 1)
    if share > _MOSTLY_SHRINKAGE:
        doubt = f"shrinkage to the mean F has {share:.0%} of the weight in the survivors, which hides a changing F"
        doubts.append(f"{doubt}; raise fse")
    return doubts
