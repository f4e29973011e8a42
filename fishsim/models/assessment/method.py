"""What every assessment that is fitted to surveys can do. Nothing outside a method asks which one it is."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass, field, fields
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np

from fishsim.arrays import Bools, Floats, Ints
from fishsim.models.assessment.indices import AT_AGE, SUMS, IndexSeries, Observations, Surveys, resampled_indices
from fishsim.models.population.history import History

Rows = list[dict[str, Any]]
FITS_AT_ONCE = 125  # enough to hide the cost of calling numpy, and few enough to stay in cache
FILE_KINDS = ("configuration", "weights", "starts")  # of the controls that are saved as the text of a file
SECOND_START = 20.0  # a second start has so many times the fish of the first


class Control(NamedTuple):
    """What one of a method's controls takes. Reading, saving and the options all follow from this."""

    kind: str  # number, whole, flag, name, age, ages or by_age; or one of FILE_KINDS
    least: float | None = None
    most: float | None = None
    choices: tuple[str, ...] = ()
    is_optional: bool = False  # its default then means that it is not set


def control(default: Any, kind: str, least: float | None = None, most: float | None = None, **details: Any) -> Any:
    """Declares a field of a method."""
    return field(default=default, metadata={"control": Control(kind, least, most, **details)})


class UnfitData(ValueError):
    """The method cannot take these data. `setting` names the one that the user should change."""

    def __init__(self, problem: str, setting: str = "surveys") -> None:
        super().__init__(problem)
        self.problem = problem
        self.setting = setting


class Fit(NamedTuple):
    """A batch of fits, along the first axis."""

    history: History  # with numbers and F, [fit, year, age]
    surveys: Surveys
    residuals: Floats  # [fit, observation]: ln(observed / fitted index)
    state: Floats  # [fit, unknown]: what the method solves for, from which a similar fit can start
    converged: Bools
    passes: Ints
    kept: tuple[Any, ...] = ()  # by fit: anything else that the method will want of it again


class IndexModel(NamedTuple):
    """ln(index) = intercept + slope x ln(abundance) + sigma z, by series."""

    intercept: Floats
    slope: Floats
    sigma: Floats
    residuals: Floats  # [series, year]; NaN where there is no value


class FittedErrors(NamedTuple):
    """The errors of a year to come, by a method that estimates them. Each sigma is that of a logarithm."""

    indices: IndexModel
    catch_sigma: Floats  # by age; NaN at one whose catch is not used
    correlation: Floats  # of one year's errors: those of the series, and then those of the catch's ages
    survival_sigma: Floats  # the process error in the numbers that reach each age after the first
    least_f: Floats  # by age: the trace of fishing that is reported where there is less
    remarks: tuple[str, ...] = ()  # on what was assumed


class Diagnostics(NamedTuple):
    """What a method says of one fit."""

    summary: dict[str, Any]  # its own columns of the table `fit`
    residuals: Floats  # by observation, as its users expect to see them
    by_series: Rows  # catchability and its error
    tables: dict[str, Rows]
    doubts: list[str]


@dataclass(frozen=True)
class Method(ABC):
    """One estimator, whose fields are its controls.

    A method is handed a history that is not assessed, and returns it with numbers and F. The history may have years
    whose catch is NaN, and indices may fall in them: `suited_to` refuses what a method cannot take. One that allows for
    errors in the catch also gives its own `draws`.
    """

    name: ClassVar[str]
    description: ClassVar[str]  # of its controls, for the help
    measures: ClassVar[tuple[str, ...]] = (AT_AGE, *SUMS)  # the kinds of index that it takes
    takes_catch_as_exact: ClassVar[bool] = True  # which makes it a cohort analysis, and one of `vpa`'s methods
    least_f: ClassVar[float] = 0.0  # in a simulation, a closed year is reported to it as this trace of fishing
    fits_at_once: ClassVar[int] = FITS_AT_ONCE  # in a simulation, the replicates that make one task for a worker
    # What to try when the fits of a simulation often fail, and when they are far from the truth.
    remedy_for_failures: ClassVar[str] = "strengthen the shrinkage, or tie ages together"
    remedy_for_bias: ClassVar[str] = "check the oldest ages' F and the shrinkage in vpa"

    @classmethod
    def declared(cls) -> dict[str, Control]:
        """Each control, by name."""
        return {one.name: one.metadata["control"] for one in fields(cls)}

    def controls(self) -> dict[str, Any]:
        """The value of each control that is set."""
        values = {one.name: getattr(self, one.name) for one in fields(self)}
        unset = [
            one.name for one in fields(self) if one.metadata["control"].is_optional and values[one.name] == one.default
        ]
        return {name: value for name, value in values.items() if name not in unset}

    def suited_to(self, history: History) -> Self:
        """With any control settled that depends on the stock. It raises UnfitData for a history that it cannot fit."""
        if len(history.true_ages) < 2:
            raise UnfitData("tuning needs at least two ages below the plus group", "ages")
        if np.isnan(history.catch_number).any():
            raise UnfitData(f"{self.name.upper()} needs the catch at every age in every year", "catch")
        return self

    def idle_controls(self, history: History) -> dict[str, str]:
        """Those that can have no effect beside the others, each with the end of a sentence that says why."""
        return {}

    def ages_seen(self, history: History) -> range:
        """The ages at which it can use an index of numbers."""
        return history.true_ages

    def fewest_points(self, history: History, series: IndexSeries) -> int:
        """How many years a series needs."""
        return 2

    def check_survey(self, history: History, survey: Surveys) -> None:
        """Raises UnfitData if one survey's series cannot be fitted."""
        for series in survey:
            fewest = self.fewest_points(history, series)
            if len(series.rows) < fewest:
                which = f"age {history.ages[series.columns[0]]}" if series.measures == AT_AGE else "the index"
                advice = "trim its ages or leave it out with --use-surveys"
                raise UnfitData(f"{which} has {len(series.rows)} value(s), but needs {fewest}; {advice}")

    def usable(self, history: History, surveys: Surveys) -> Surveys:
        """The series within the history's years, less those that it cannot use or that are then too short."""
        seen = history.columns(self.ages_seen(history))
        within = (series.through(len(history.years)) for series in surveys if series.measures in self.measures)
        return tuple(
            series
            for series in within
            if len(series.rows) >= self.fewest_points(history, series)
            and (series.measures != AT_AGE or series.columns[0] < seen.stop)
        )

    def peeled(self, history: History, surveys: Surveys, years: int) -> tuple[History, Surveys]:
        """The data as they stood so many years ago, less any that it could not then have used."""
        shorter = history.through(len(history.years) - years)
        return shorter, self.usable(shorter, surveys)

    def year_weights(self, history: History) -> Floats:
        """The weight of each year's indices."""
        return np.ones(len(history.years))

    def has_power(self, history: History, series: IndexSeries) -> bool:
        """Whether a series' catchability depends on the strength of the year class."""
        return False

    @abstractmethod
    def fit(self, history: History, surveys: Surveys) -> Fit:
        """One fit, from the method's own start."""

    @abstractmethod
    def refit(self, history: History, surveys: Surveys, last: Fit, most_passes: int | None = None) -> Fit:
        """A batch of fits that start from `last`, whose history is the same or one year shorter."""

    @abstractmethod
    def log_abundance(self, history: History, surveys: Surveys) -> Floats:
        """ln of what each observation follows in an assessed history, [..., observation]."""

    @abstractmethod
    def diagnose(self, fit: Fit) -> Diagnostics:
        """How well one fit follows its surveys."""

    @abstractmethod
    def failure(self, fit: Fit) -> str:
        """What to tell the user of a fit that has not converged."""

    def fit_like(self, fit: Fit, history: History, surveys: Surveys) -> Fit:
        """One fit to a part of this fit's data, which a method may take as its start."""
        return self.fit(history, surveys)

    def update(self, history: History, surveys: Surveys, last: Fit, most_passes: int) -> Fit:
        """`refit` within a simulation. Only the numbers and F are wanted, and a method may stop once it has those."""
        return self.refit(history, surveys, last, most_passes)

    def was_stopped(self, fit: Fit) -> bool:
        """Whether a fit ended only because the user limited its passes."""
        return False

    def index_model(self, history: History, surveys: Surveys) -> IndexModel:
        """Each series calibrated to an assessed history, so that its index can be predicted for another stock."""
        lines = []
        residuals = np.full((len(surveys), len(history.years)), np.nan)
        for number, series in enumerate(surveys):
            abundance = self.log_abundance(history, (series,))
            index = np.log(series.values)
            weights = self.year_weights(history)[series.rows]
            has_power = self.has_power(history, series)
            slope = np.polyfit(abundance, index, 1, w=np.sqrt(weights))[0] if has_power else 1.0
            intercept = np.average(index - slope * abundance, weights=weights)
            misses = index - intercept - slope * abundance
            freedom = max(len(misses) - (2 if has_power else 1), 1)
            lines.append((intercept, slope, np.sqrt(np.average(misses**2, weights=weights) * len(misses) / freedom)))
            residuals[number, series.rows] = misses
        intercepts, slopes, sigmas = np.array(lines).T
        return IndexModel(intercepts, slopes, sigmas, residuals)

    def forecast_errors(self) -> tuple[Floats, Floats] | None:
        """The standard deviation of ln survival by age, and the covariance of the steps in ln F, if it has those."""
        return None

    def fitted_errors(self, fit: Fit) -> FittedErrors | None:
        """None unless it estimates them. A simulation then takes them from the scatter about the fit."""
        return None

    def carried_on(self, fit: Fit, last_year: int) -> Self:
        """With any control that goes by year carried on from this fit's data, to serve until `last_year`."""
        return self

    def draws(self, fit: Fit, count: int, seed: int) -> Iterator[Fit]:
        """Batches that show one fit's uncertainty: refits to resampled residuals. Catch and M are taken as exact."""
        observations = Observations(fit.surveys)
        weights = self.year_weights(fit.history)[observations.rows]
        random = np.random.default_rng(seed)
        for done in range(0, count, FITS_AT_ONCE):
            indices = resampled_indices(observations, fit.residuals[0], weights, FITS_AT_ONCE, random)
            yield self.refit(fit.history, observations.with_values(indices[: count - done]), fit)


def second_solution(fit: Fit, second: Fit) -> str | None:
    """Words for a fit from another start, if it ends somewhere else."""
    with np.errstate(all="ignore"):
        ratios = np.nan_to_num(second.history.number[0, -1] / fit.history.number[0, -1], nan=1)
        is_elsewhere = np.abs(np.log(ratios)).max() > 0.01
    if not (second.converged[0] and is_elsewhere):
        return None
    sizes = f"whose last year's numbers are {ratios.min():.3g} to {ratios.max():.3g} times these"
    return f"a start with more fish reaches a second solution, {sizes}"


def not_converged(method: Method, fit: Fit, remedy: str) -> str:
    """The usual words for `Method.failure`."""
    highest = np.nanmax(fit.history.f, initial=0)
    advice = "raise maxit, or leave it out" if method.was_stopped(fit) and highest < 5 else remedy
    return f"{method.name.upper()} has not converged in {fit.passes[0]} passes, and F reaches {highest:.3g}; {advice}"
