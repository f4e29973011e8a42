"""The signs by which any assessment that is fitted to surveys shows that it should not be believed."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from fishsim.arrays import Floats
from fishsim.errors import listing
from fishsim.models.assessment.indices import AT_AGE, Observations
from fishsim.models.assessment.method import Fit, Method

LARGEST_RHO = 0.2  # the usual rule of thumb
_LARGEST_SCATTERED_RHO = 0.4
_FALSE_ALARMS = 0.01  # the chance that one of the tests below fails a sound fit, however many series it has
_LEAST_OFFSET = 0.2  # of a mean log residual; a smaller one does little harm, however certain it is
_LEAST_CORRELATION = 0.2
_LEAST_YEAR_EFFECT = 0.05  # as an sd; the rounding of exact data is alike across ages too
_FEWEST_YEARS = 5
_SHORTEST_RUN = 3
_RHO_LABELS = {"spawning_biomass": "spawning biomass", "mean_f": "mean F"}


class Doubt(NamedTuple):
    sign: str  # a few words, which the answer puts beside its intervals
    warning: str


def retrospective_doubts(errors: dict[str, Floats], advice: str) -> Iterator[Doubt]:
    """`errors` are those of the peels, whose mean is Mohn's rho."""
    large = {label: errors[name].mean() for name, label in _RHO_LABELS.items() if _is_pattern(errors.get(name))}
    if not large:
        return
    sizes = " and ".join(f"{value:+.2f} for {label}" for label, value in large.items())
    label, value = next(iter(large.items()))
    bias = f"the last year's {label} has tended to be too {'high' if value > 0 else 'low'}, and may be so again"
    yield Doubt("a large Mohn's rho", f"Mohn's rho is {sizes}, which is beyond {LARGEST_RHO}: {bias}; {advice}")


def _is_pattern(errors: Floats | None) -> bool:
    """Noisy surveys give a large rho by chance, but then the peels seldom all err on one side."""
    if errors is None or not errors.size:
        return False
    rho = errors.mean()
    is_one_sided = (errors * rho > 0).all()
    return bool(abs(rho) > (LARGEST_RHO if is_one_sided else _LARGEST_SCATTERED_RHO))


class SurveyResiduals(NamedTuple):
    """Those of the years that count in the fit."""

    name: str
    number: int
    years: list[int]
    ages: list[int | None]
    values: Floats  # [year, age]; NaN where there is none


def residuals_by_survey(method: Method, fit: Fit) -> list[SurveyResiduals]:
    history, seen = fit.history, Observations(fit.surveys)
    grid = np.full((len(history.years), len(fit.surveys)), np.nan)
    grid[seen.rows, seen.series_of] = fit.residuals[0]
    weights = method.year_weights(history)
    grid[weights < weights.max() / 4] = np.nan  # a fit need not follow the years that a taper has nearly dropped
    surveys = []
    for number, name in {series.number: series.survey for series in fit.surveys}.items():
        own = [place for place, series in enumerate(fit.surveys) if series.number == number]
        rows = np.flatnonzero(np.isfinite(grid[:, own]).any(axis=1))
        ages = [history.ages[fit.surveys[n].columns[0]] if fit.surveys[n].measures == AT_AGE else None for n in own]
        surveys.append(SurveyResiduals(name, number, (rows + history.years[0]).tolist(), ages, grid[rows][:, own]))
    return [survey for survey in surveys if len(survey.years) >= _FEWEST_YEARS]


def one_sided_ages(surveys: list[SurveyResiduals], advice: str) -> Iterator[Doubt]:
    """An age that is given another's catchability, and does not have it, is missed on one side in most years."""
    tests = sum(len(survey.ages) for survey in surveys)
    for survey in surveys:
        offsets = {}
        for age, column in zip(survey.ages, survey.values.T, strict=True):
            known = column[np.isfinite(column)]
            if age is None or len(known) < _FEWEST_YEARS or abs(known.mean()) < _LEAST_OFFSET:
                continue
            if _is_beyond_chance(known.mean(), known.std(ddof=1) / np.sqrt(len(known)), len(known) - 1, tests):
                offsets[age] = known.mean()
        if offsets:
            means = listing((f"{offset:+.2f} at age {age}" for age, offset in offsets.items()), 20)
            doubt = f"the residuals of {survey.name} are one-sided, with a mean of {means}"
            yield Doubt("one-sided residuals", f"{doubt}, so its catchability there is not as assumed; {advice}")


def one_sided_years(surveys: list[SurveyResiduals]) -> Iterator[Doubt]:
    """A survey whose catchability has changed, or a fit that has left it, is missed on one side from some year on."""
    tests = sum(len(survey.years) - 2 * _SHORTEST_RUN + 1 for survey in surveys)
    for survey in surveys:
        yearly = np.nanmean(_centred(survey.values), axis=1)
        steps = []
        for first in range(_SHORTEST_RUN, len(yearly) - _SHORTEST_RUN + 1):
            early, late = yearly[:first], yearly[first:]
            step = late.mean() - early.mean()
            variance = (len(early) * early.var() + len(late) * late.var()) / (len(yearly) - 2)
            error = np.sqrt(variance * (1 / len(early) + 1 / len(late)))
            if abs(step) > _LEAST_OFFSET and _is_beyond_chance(step, error, len(yearly) - 2, tests):
                steps.append((abs(step) / max(error, 1e-300), survey.years[first], step))
        if steps:
            _, year, step = max(steps)
            size = f"{abs(step):.2f} {'higher' if step > 0 else 'lower'} than before"
            doubt = f"the residuals of {survey.name} are one-sided from {year} on, when they are {size}"
            cause = "its catchability, M or the reporting of the catch may have changed"
            advice = f"split the survey there, or give it the years {year}-{survey.years[-1]} with --use-surveys"
            yield Doubt("one-sided residuals", f"{doubt}: {cause}; {advice}")


def year_effects(surveys: list[SurveyResiduals]) -> dict[str, float]:
    """The surveys whose ages err together within a year, each with that correlation. It is an analysis of variance."""
    from scipy.special import fdtrc

    found = {}
    for survey in surveys:
        values = _centred(survey.values)
        counts = np.isfinite(values).sum(axis=1)
        freedom = counts.sum() - len(counts) - len(survey.ages) + 1
        if freedom < _FEWEST_YEARS:
            continue
        yearly = np.nanmean(values, axis=1)
        between = counts @ yearly**2 / (len(counts) - 1)
        within = np.nansum((values - yearly[:, None]) ** 2) / freedom + 1e-12
        correlation = (between - within) / (between + (counts.mean() - 1) * within)
        chance = fdtrc(len(counts) - 1, freedom, between / within)
        matters = correlation > _LEAST_CORRELATION and yearly.std() > _LEAST_YEAR_EFFECT
        if matters and chance < _FALSE_ALARMS / len(surveys):
            found[survey.name] = float(correlation)
    return found


def _centred(values: Floats) -> Floats:
    """Less each age's mean."""
    return np.asarray(values - np.nansum(values, axis=0) / np.maximum(np.isfinite(values).sum(axis=0), 1))


def _is_beyond_chance(size: float, error: float, freedom: int, tests: int) -> bool:
    """Student's t, with Bonferroni's allowance for the number of tests."""
    from scipy.special import stdtrit

    return bool(abs(size) > error * stdtrit(freedom, 1 - _FALSE_ALARMS / tests / 2))


def signs_in_words(doubts: Sequence[Doubt]) -> str:
    """The sentence that stands beside the estimates."""
    signs = " and ".join(dict.fromkeys(doubt.sign for doubt in doubts))
    return f"this fit has {signs}, so its error may be larger than any interval shows" if doubts else ""
