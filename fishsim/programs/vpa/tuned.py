"""Fits XSA or ADAPT, and then again to fewer years, fewer surveys and resampled residuals."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fishsim.arrays import Floats
from fishsim.errors import InputError, Notes, listing
from fishsim.models.assessment.adapt import Adapt
from fishsim.models.assessment.biomass import Biology
from fishsim.models.assessment.cohort import Cohorts
from fishsim.models.assessment.indices import TunedFits
from fishsim.models.assessment.tuning import FITS_AT_ONCE, Tuning, bootstrap
from fishsim.models.assessment.xsa import Xsa
from fishsim.programs.vpa.diagnostics import Yearly, yearly
from fishsim.programs.vpa.inputs import VpaInput
from fishsim.programs.vpa.solution import Solution, biology_of
from fishsim.programs.vpa.tuning_inputs import TuningInput

_SECOND_START = 20.0  # times the first guess of the survivors
_PERCENTILES = (2.5, 5, 50, 95, 97.5)
_RECENT_YEARS = 3
_FAR_FROM_ESTIMATE = 0.25


class Tuned(NamedTuple):
    tuning: Tuning
    model: Xsa | Adapt
    fit: TunedFits  # a batch of one
    solution: Solution
    unseen: list[int]  # the columns of the last year whose cohorts no index sees

    @property
    def failure(self) -> str | None:
        if self.fit.converged[0]:
            return None
        passes, highest = int(self.fit.passes[0]), np.nanmax(self.fit.f, initial=0)
        if passes == self.tuning.controls.maxit and highest < 5:
            advice = "raise maxit, or leave it out"
        else:
            advice = (
                "add shrinkage, or lower qage" if self.tuning.method == "xsa" else "give flat_from or a selectivity"
            )
        return (
            f"{self.tuning.method.upper()} has not converged in {passes} passes, and F reaches {highest:.3g}; {advice}"
        )


class Resamples(NamedTuple):
    """Of the refits that converged."""

    failed: int
    intervals: dict[str, Yearly]  # by quantity, and then by statistic
    last_numbers: Floats  # [resample, age]
    last_f: Floats
    spawning_biomass: Floats  # [resample, year]


def fit_to_surveys(inputs: VpaInput, tuning: Tuning, notes: Notes) -> Tuned:
    problem, data = inputs.cohorts, inputs.data
    model = tuning.model(problem, _stated_biology(inputs))
    if isinstance(model, Xsa) and len(unknown := model.cohorts_without_estimates()):
        born = [data.years[model.last_row[n]] - data.ages[model.last_column[n]] for n in unknown]
        cell = f"age {data.ages[model.last_column[unknown[0]]]} in {data.years[model.last_row[unknown[0]]]}"
        advice = "its last catch is 0, so pool more ages" if model.controls.shk_f else "turn shk_f on"
        problem_text = f"no survey or shrinkage gives a size to the year class of {listing(born)}, last seen at {cell}"
        raise InputError(inputs.place_of("surveys"), f"{problem_text}; {advice}, or choose other --years")
    indices = model.observations.log_values[None]
    fit, unseen = model.fit(indices), list[int]()
    if isinstance(model, Adapt):
        _check_sizes(inputs, tuning, model, fit)
        fit, unseen = _with_unseen_cohorts(model, fit)
    if fit.converged[0]:
        _try_second_start(model, fit, unseen, notes)
    cohorts = _cohorts(fit)
    settled = replace(problem, terminal_f=cohorts.f[-1])
    return Tuned(tuning, model, fit, Solution(settled, cohorts, *biology_of(inputs, cohorts)), unseen)


def _stated_biology(inputs: VpaInput) -> Biology:
    ones = np.ones(inputs.data.catch.shape)
    return biology_of(replace(inputs, weight_equations={}), Cohorts(ones, ones, ones[:, 0]))[0]


def _cohorts(fit: TunedFits) -> Cohorts:
    return Cohorts(fit.numbers[0], fit.f[0], np.full(fit.f.shape[1], np.nan))


def _check_sizes(inputs: VpaInput, tuning: Tuning, model: Adapt, fit: TunedFits) -> None:
    with np.errstate(all="ignore"):
        is_empty = ~np.isfinite(model.log_abundance(_cohorts(fit)))
    for observation in np.flatnonzero(is_empty)[:1]:
        series, data = tuning.series[model.observations.series_of[observation]], inputs.data
        cell = f"age {data.ages[series.columns[0]]} in {data.years[model.observations.rows[observation]]}"
        problem = f"{series.survey} has a value at {cell}, but the catches give those fish no size"
        raise InputError(inputs.place_of("surveys"), f"{problem}; trim it with --use-surveys")


def _with_unseen_cohorts(model: Adapt, fit: TunedFits) -> tuple[TunedFits, list[int]]:
    """A cohort that no index sees is given its age's mean F of the years before, which cannot change the fit."""
    one = np.arange(1)
    with np.errstate(all="ignore"):
        unseen = np.flatnonzero(np.abs(model.slopes(fit.state, one)[0]).max(axis=0) < 1e-7).tolist()
    state, f = fit.state.copy(), fit.f
    for _ in range(200 if unseen and state.size > 1 else 0):
        earlier = f[0, -1 - _RECENT_YEARS : -1, unseen].mean(axis=-1)
        state[0, unseen] = np.where(
            (earlier > 0) & (fit.f[0, -1, unseen] > 0), np.log(earlier + 1e-300), state[0, unseen]
        )
        f = model.cohorts(state, one).f
    return (model.fit(model.observations.log_values[None], state) if unseen else fit), unseen


def _try_second_start(model: Xsa | Adapt, fit: TunedFits, unseen: list[int], notes: Notes) -> None:
    start = model.first_guess() + np.log(_SECOND_START) * (1 if isinstance(model, Xsa) else -0.5)
    start[:, unseen] = fit.state[:, unseen]
    second = model.fit(model.observations.log_values[None], start)
    with np.errstate(all="ignore"):
        ratios = np.nan_to_num(second.numbers[0, -1] / fit.numbers[0, -1], nan=1)
    if second.converged[0] and np.abs(np.log(ratios)).max() > 0.01:
        sizes = f"whose last year's numbers are {ratios.min():.3g} to {ratios.max():.3g} times these"
        advice = "strengthen the shrinkage or lower qage" if isinstance(model, Xsa) else "give a selectivity"
        notes.warn(None, f"a start with more fish reaches a second solution, {sizes}; {advice} until the two agree")


def _refit(inputs: VpaInput, tuned: Tuned, tuning: Tuning, years: int, what: str, notes: Notes) -> Yearly:
    """The series of a fit to the first so many years. They are missing if it cannot be made."""
    problem, biology = inputs.cohorts.through(years), tuned.solution.biology.through(years)
    tuning = tuning.through(years, problem.catch.shape[1] - bool(problem.plus_group))
    model = tuning.model(problem, biology) if tuning.series else None
    fit = model and model.fit(model.observations.log_values[None])
    if fit and isinstance(model, Adapt) and fit.converged[0]:
        fit = _with_unseen_cohorts(model, fit)[0]
    if fit and (fit.converged[0] or (tuned.failure and fit.passes[0] == tuning.controls.maxit)):
        return yearly(inputs, biology, _cohorts(fit), problem.m)
    notes.warn(None, f"the fit {what} does not converge, or leaves a cohort with no estimate, so it has no results")
    missing = np.full(problem.catch.shape, np.nan)
    return yearly(inputs, biology, Cohorts(missing, missing, missing[:, 0]), problem.m)


def tuned_retrospective(inputs: VpaInput, tuned: Tuned, notes: Notes) -> list[Yearly]:
    """Each peel cuts the catch and the surveys, and moves the taper and the years of shrinkage."""
    years, solution = inputs.data.years, tuned.solution
    peels = [
        _refit(inputs, tuned, tuned.tuning, len(years) - peel, f"up to {years[-1 - peel]}", notes)
        for peel in range(1, inputs.peels + 1)
    ]
    return [yearly(inputs, solution.biology, solution.cohorts, solution.problem.m), *peels] if peels else []


def without_each_survey(inputs: VpaInput, tuned: Tuned, notes: Notes) -> dict[str, Yearly]:
    tuning, runs = tuned.tuning, {}
    for name in dict.fromkeys(one.survey for one in tuning.series):
        others = tuning._replace(series=tuple(one for one in tuning.series if one.survey != name))
        runs[name] = _refit(inputs, tuned, others, len(inputs.data.years), f"without {name}", notes)
    return runs


def resample(inputs: VpaInput, tuned: Tuned, stated: TuningInput, notes: Notes) -> Resamples | None:
    solution, parts = tuned.solution, []
    for fits in bootstrap(tuned.tuning, inputs.cohorts, solution.biology, tuned.fit, stated.resamples, inputs.seed):
        numbers, f = fits.numbers[fits.converged], fits.f[fits.converged]
        series = yearly(inputs, solution.biology, Cohorts(numbers, f, f[..., 0]), solution.problem.m)
        series["recruits"] = numbers[..., inputs.recruit_column].copy()
        del series["first_age_number"]
        parts.append(series | {"last_numbers": numbers[:, -1].copy(), "last_f": f[:, -1].copy()})
        notes.progress(len(parts), -(-stated.resamples // FITS_AT_ONCE))
    drawn = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    if failed := stated.resamples - len(drawn["mean_f"]):
        notes.warn(None, f"{failed} of the {stated.resamples} bootstrap refits did not converge, and are left out")
    if failed == stated.resamples:
        return None
    estimates = yearly(inputs, solution.biology, solution.cohorts, solution.problem.m)
    estimates["recruits"] = solution.cohorts.numbers[:, inputs.recruit_column]
    intervals = {name: _interval(estimates[name], drawn[name]) for name in ("spawning_biomass", "mean_f", "recruits")}
    for name, last in ((name, intervals[name]) for name in ("spawning_biomass", "mean_f")):
        if abs(last["p50"][-1] - last["estimate"][-1]) > _FAR_FROM_ESTIMATE * last["estimate"][-1]:
            sizes = f"{last['p50'][-1]:.4g} against an estimate of {last['estimate'][-1]:.4g}"
            doubt = (
                f"the bootstrap's median {name.replace('_', ' ')} in the last year is {sizes}, so the fit is unstable"
            )
            notes.warn(None, f"{doubt}; pool the oldest ages, or tie their F more closely to that of younger ones")
            break
    return Resamples(failed, intervals, drawn["last_numbers"], drawn["last_f"], drawn["spawning_biomass"])


def _interval(estimate: Floats, drawn: Floats) -> Yearly:
    names = ("lower_95", "p5", "p50", "p95", "upper_95")
    with np.errstate(all="ignore"):
        spread = {"cv": drawn.std(axis=0) / drawn.mean(axis=0), "bias": drawn.mean(axis=0) / estimate - 1}
    return {"estimate": estimate, **dict(zip(names, np.percentile(drawn, _PERCENTILES, axis=0), strict=True)), **spread}
