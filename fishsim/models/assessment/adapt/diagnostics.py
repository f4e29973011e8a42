"""ADAPT's catchabilities, and the standard errors of its last year."""

import numpy as np

from fishsim.arrays import Floats
from fishsim.errors import listing
from fishsim.models.assessment.adapt.search import NUDGE, Search, log_abundance
from fishsim.models.assessment.method import Fit, Rows
from fishsim.models.population.history import History

_WIDE_SE = 0.7
_WIDEST_SE = 2.0


def catchability(fit: Fit, search: Search) -> Rows:
    """By series: ln q, and the standard error of the log index."""
    seen = search.observations
    log_q = seen.is_of @ (seen.log_values - log_abundance(fit.history, fit.surveys))[0] / seen.counts
    sigmas = np.sqrt(search.variances(fit.residuals[0]))
    return [{"log_q": q, "se": sigma} for q, sigma in zip(log_q, sigmas, strict=True)]


def standard_errors(fit: Fit, search: Search, unseen: list[int]) -> Floats:
    """Of each unknown: from the inverse of J'WJ, raised for the unknowns and catchabilities that are fitted."""
    seen = search.observations
    sigmas = np.sqrt(search.variances(fit.residuals[0]))[seen.series_of, None]
    fitted = np.setdiff1d(np.arange(fit.state.size), unseen)
    slopes = search.slopes(fit.state, np.arange(1))[0][:, fitted] / sigmas
    errors = np.full(fit.state.size, np.nan)
    if len(fitted) and np.isfinite(slopes).all():
        eigenvalues, directions = np.linalg.eigh(slopes.T @ slopes)
        variances = directions**2 @ (1 / np.maximum(eigenvalues, 1e-12 * eigenvalues.max()))
        freedom = len(slopes) - len(seen.counts) - len(fitted)
        errors[fitted] = np.sqrt(variances * len(slopes) / freedom) if freedom > 0 else np.inf
    return errors


def survivor_errors(fit: Fit, search: Search, errors: Floats) -> Rows:
    """For each age of the last year: its survivors and its F, with the standard errors of their logarithms."""
    survivors = _survivors(fit.history)
    nudged = _survivors(search.unknowns.assessed(fit.state + NUDGE, np.arange(1)))
    effect = np.abs(np.log(nudged / survivors)) / NUDGE
    rows = []
    for column, unknown in enumerate(search.unknowns.of_last_year):
        rows.append(
            {
                "age": fit.history.ages[column],
                "survivors": survivors[column],
                "se_log_survivors": errors[unknown] * effect[column],
                "f": fit.history.f[0, -1, column],
                "se_log_f": np.nan if search.unknowns.closed_years else errors[unknown],
            }
        )
    return rows


def _survivors(history: History) -> Floats:
    return np.asarray(history.number[0, -1] * np.exp(-history.f[0, -1] - history.m[-1]))


def doubts_of(fit: Fit, search: Search, unseen: list[int], errors: Floats) -> list[str]:
    """Warnings of cohorts that no index sees, and of an F that the indices hardly determine."""
    history = fit.history
    unknown_of = search.unknowns.of_last_year.tolist()

    def ages_of(unknowns: list[int]) -> str:
        return listing(history.ages[unknown_of.index(unknown)] for unknown in unknowns if unknown in unknown_of)

    doubts = []
    if ages_of(unseen):
        doubt = (
            f"no index sees the cohort of age {ages_of(unseen)} in {history.years[-1]}, so its size is not estimated"
        )
        given = "the size of earlier ones" if search.unknowns.closed_years else "that age's mean F of the years before"
        doubts.append(f"{doubt}; it is given {given}")
    loose = np.flatnonzero(errors > _WIDEST_SE).tolist()
    fitted = np.delete(errors, unseen)
    if loose:
        which = "the multiplier of F" if errors.size == 1 else f"F at age {ages_of(loose) or history.ages[-1]}"
        advice = "tie the older ages together with flat_from, or give adapt a selectivity"
        doubts.append(f"the fit is singular, or nearly: the indices do not determine {which}; {advice}")
    elif fitted.size and np.median(fitted) > _WIDE_SE:
        factor = np.exp(1.96 * np.median(fitted))
        doubt = f"the indices give the last year's F only within a factor of {factor:.2g} either way"
        doubts.append(f"{doubt}; give --bootstrap 1000 to carry that into the advice")
    return doubts
