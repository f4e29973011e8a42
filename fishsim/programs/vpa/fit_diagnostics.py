"""How well a tuned analysis follows its surveys, and where its survivors come from."""

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from fishsim.arrays import Floats
from fishsim.errors import Notes, listing
from fishsim.models.assessment.adapt import Adapt
from fishsim.models.assessment.indices import AT_AGE, cohort_consistency
from fishsim.models.assessment.xsa import Pass, Xsa
from fishsim.models.population.catch import fishing_mortality_from_survivors
from fishsim.programs.vpa.inputs import VpaInput
from fishsim.programs.vpa.tuned import Tuned

Rows = list[dict[str, Any]]
_MOSTLY_SHRINKAGE, _WIDE_SE, _WIDEST_SE = 0.5, 0.7, 2.0


class FitDiagnostics(NamedTuple):
    fit: dict[str, Any]
    residuals: dict[str, Any]  # columns, by observation
    catchability: Rows
    survivor_errors: Rows
    survivor_sources: Rows  # XSA alone, as are the next
    survivor_estimates: Rows
    consistency: Rows


def diagnose(inputs: VpaInput, tuned: Tuned, notes: Notes) -> FitDiagnostics:
    tuning, model, fit, data = tuned.tuning, tuned.model, tuned.fit, inputs.data
    seen = model.observations
    names = [
        {
            "survey": one.survey,
            "survey_number": one.number,
            "age": data.ages[one.columns[0]] if one.measures == AT_AGE else None,
        }
        for one in tuning.series
    ]
    residuals: dict[str, Any] = {
        key: np.array([name[key] for name in names], object)[seen.series_of] for key in names[0]
    }
    with np.errstate(all="ignore"):
        residuals |= {"year": seen.rows + data.years[0], "observed": np.exp(seen.log_values)}
        residuals |= {"fitted": np.exp(seen.log_values - fit.residuals[0]), "residual": fit.residuals[0]}
        residuals["year_weight"] = tuning.year_weights(len(data.years))[seen.rows]
        summary = {"method": tuning.method, "converged": bool(fit.converged[0]), "passes": int(fit.passes[0])}
        summary |= {"observations": len(seen.rows), "unknowns": fit.state.size}
        sources, estimates = Rows(), Rows()
        if isinstance(model, Xsa):
            last = model.one_pass(fit.state.T, seen.log_values[:, None], slice(None), True)
            residuals["residual"], by_series = last.residuals[:, 0], _xsa_catchability(model, last)
            errors, sources, estimates = _xsa_survivors(inputs, tuned, model, last)
        else:
            summary["objective"], by_series = (
                float(model.objective(fit.residuals[0])),
                _adapt_catchability(tuned, model),
            )
            errors = _adapt_errors(inputs, tuned, model, notes)
    catchability = [
        name | {"n": int(count)} | own for name, count, own in zip(names, seen.counts, by_series, strict=True)
    ]
    consistency = [
        name | dict(zip(("n", "r"), cohort_consistency(*pair), strict=True))
        for name, pair in zip(names, pairwise(tuning.series), strict=False)
        if pair[0].number == pair[1].number and pair[0].columns[0] + 1 == pair[1].columns[0]
    ]
    _doubt_xsa(catchability, sources, notes)
    controls = {name: value for name, value in tuning.controls._asdict().items() if name != "selectivity"}
    controls = {"criterion" if name == "objective" else name: value for name, value in controls.items()}
    return FitDiagnostics(summary | controls, residuals, catchability, errors, sources, estimates, consistency)


def _xsa_catchability(model: Xsa, last: Pass) -> Rows:
    rows = []
    for number, own in enumerate(model.observations.is_of):
        row = {"log_q": np.nan if model.is_power[number] else last.log_q[number, 0], "se": last.se[number, 0]}
        if model.is_power[number]:
            weights, slope, total = (
                model.taper[model.observations.rows[own]],
                last.slope[number, 0],
                model.total_weight[number, 0],
            )
            log_numbers = np.log(last.numbers[model.cells][own, 0])
            explained = np.cov(log_numbers, aweights=weights, ddof=0)
            r2 = float(explained / (explained + np.average(last.residuals[own, 0] ** 2, weights=weights)))
            t = (1 - slope) / np.sqrt((1 - r2) / (r2 * (total - 2)))  # of the index's own slope, 1 / b, against 1
            row |= {"slope": slope, "intercept": last.intercept[number, 0], "r2": r2, "t_of_slope": t}
        rows.append(row)
    return rows


def _xsa_survivors(inputs: VpaInput, tuned: Tuned, model: Xsa, last: Pass) -> tuple[Rows, Rows, Rows]:
    """For each of the last year's cohorts: its errors, each source's share, and each single estimate."""
    data, series_of, errors, sources, estimates = inputs.data, model.observations.series_of, Rows(), Rows(), Rows()
    for cohort in np.flatnonzero(model.last_row == len(data.years) - 1)[::-1]:
        column, now = model.last_column[cohort], tuned.fit.state[0, cohort]
        own = np.flatnonzero((model.cohort_of == cohort) & (last.weights[:, 0] > 0))
        series = [tuned.tuning.series[n] for n in series_of[own]]
        shrunk = {name: (e[cohort, 0], w[cohort, 0]) for name, (e, w) in last.shrinkages.items() if w[cohort, 0] > 0}
        names = np.array([*(one.survey for one in series), *shrunk], dtype=object)
        logs = np.r_[now + last.residuals[own, 0], [log for log, _ in shrunk.values()]]
        weights = np.r_[last.weights[own, 0], [weight for _, weight in shrunk.values()]]
        lasting, age = np.r_[last.lasting[own, 0], np.ones(len(shrunk))], data.ages[column]
        errors.append({"age": age, **_combined(logs, weights, lasting)})
        for name in dict.fromkeys(names):
            its = names == name
            row = {"age": age, "source": name, **_combined(logs[its], weights[its], lasting[its])}
            implied = np.log1p(data.catch[-1, column] * np.exp(-inputs.cohorts.m[-1, column] / 2) / row["survivors"])
            if model.controls.vpa and implied < 50:
                implied = fishing_mortality_from_survivors(
                    data.catch[-1, column], row["survivors"], inputs.cohorts.m[-1, column]
                )
            sources.append(row | {"share": weights[its].sum() / weights.sum(), "f": float(implied)})
        index_ages = [*(data.ages[one.columns[0]] for one in series), *[None] * len(shrunk)]
        estimates += [
            {"age": age, "source": name, "index_age": at, "survivors": np.exp(log), "weight": weight}
            for name, at, log, weight in zip(names, index_ages, logs, weights, strict=True)
        ]
    return errors, sources, estimates


def _combined(logs: Floats, weights: Floats, lasting: Floats) -> dict[str, Any]:
    """The weighted mean of estimates of ln S. External error well above internal means that they disagree."""
    total = weights.sum()
    mean, internal = weights @ logs / total, np.sqrt(weights @ lasting) / total
    external = np.sqrt(weights @ (logs - mean) ** 2 / ((len(logs) - 1) * total)) if len(logs) > 1 else np.nan
    errors = {"se_internal": internal, "se_external": external, "ratio": external / internal}
    return {"survivors": np.exp(mean), "estimates": len(logs), **errors}


def _doubt_xsa(catchability: Rows, sources: Rows, notes: Notes) -> None:
    for row in catchability:
        if not 1 / 3 < row.get("slope", 1) < 3:
            doubt = f"the power model of {row['survey']} at age {row['age']} has a slope of {row['slope']:.3g}"
            notes.warn(None, f"{doubt}, so that index says little of abundance; lower rage, or trim the age")
    ages = {row["age"] for row in sources}
    if (
        ages
        and (share := sum(row["share"] for row in sources if row["source"] == "f_shrinkage") / len(ages))
        > _MOSTLY_SHRINKAGE
    ):
        doubt = f"shrinkage to the mean F has {share:.0%} of the weight in the survivors, which hides a changing F"
        notes.warn(None, f"{doubt}; raise fse")


def _adapt_catchability(tuned: Tuned, model: Adapt) -> Rows:
    seen = model.observations
    log_q = seen.is_of @ (seen.log_values - model.log_abundance(tuned.solution.cohorts)) / seen.counts
    sigmas = np.sqrt(model.variances(tuned.fit.residuals[0]))
    return [{"log_q": q, "se": sigma} for q, sigma in zip(log_q, sigmas, strict=True)]


def _adapt_errors(inputs: VpaInput, tuned: Tuned, model: Adapt, notes: Notes) -> Rows:
    """Asymptotic standard errors: the inverse of J'WJ, raised for the parameters and catchabilities fitted."""
    fit, seen, ages, one = tuned.fit, model.observations, inputs.data.ages, np.arange(1)
    slopes = model.slopes(fit.state, one)[0] * model.variances(fit.residuals[0])[seen.series_of, None] ** -0.5
    known = np.setdiff1d(np.arange(fit.state.size), tuned.unseen)
    freedom, se = len(slopes) - len(seen.counts) - len(known), np.full(fit.state.size, np.nan)
    if len(known) and np.isfinite(slopes).all():
        values, directions = np.linalg.eigh(slopes[:, known].T @ slopes[:, known])
        variances = directions**2 @ (1 / np.maximum(values, 1e-12 * values.max()))
        se[known] = np.sqrt(variances * len(slopes) / freedom) if freedom > 0 else np.inf
    if tuned.unseen:
        unseen = listing(ages[column] for column in tuned.unseen)
        doubt = f"no index sees the cohort of age {unseen} in {inputs.data.years[-1]}, so its size is not estimated"
        notes.warn(None, f"{doubt}; it is given that age's mean F of the years before")
    if len(loose := np.flatnonzero(se > _WIDEST_SE)):
        advice = "tie the older ages together with flat_from, or give adapt a selectivity"
        which = "the multiplier of F" if se.size == 1 else f"F at age {listing(ages[n] for n in loose)}"
        notes.warn(
            None,
            f"the fit is singular, or nearly: the indices do not determine {which}; {advice}",
        )
    elif (typical := np.median(se[known]) if len(known) else 0) > _WIDE_SE:
        doubt = f"the indices give the last year's F only within a factor of {np.exp(1.96 * typical):.2g} either way"
        notes.warn(None, f"{doubt}; give --bootstrap 1000 to carry that into the advice")
    cohorts = tuned.solution.cohorts
    survivors = cohorts.numbers[-1] * np.exp(-cohorts.f[-1] - inputs.cohorts.m[-1])
    nudged = model.cohorts(fit.state + 1e-6, one)
    effect = np.abs(np.log(nudged.numbers[0, -1] * np.exp(-nudged.f[0, -1] - inputs.cohorts.m[-1]) / survivors)) / 1e-6
    return [
        {"age": age, "survivors": survivors[n], "se_log_survivors": se[unknown] * effect[n]}
        | {"f": cohorts.f[-1, n], "se_log_f": se[unknown]}
        for n, (age, unknown) in enumerate(zip(ages, model.unknown_of, strict=True))
    ]
