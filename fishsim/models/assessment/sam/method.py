"""The state-space model as a `Method`."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from fishsim.arrays import Floats
from fishsim.models.assessment.indices import AT_AGE, IndexSeries, Surveys
from fishsim.models.assessment.method import FITS_AT_ONCE, Diagnostics, Fit, FittedErrors, Method, UnfitData, control
from fishsim.models.assessment.sam.abundance import Abundance
from fishsim.models.assessment.sam.observations import CellWeights, observation_table
from fishsim.models.assessment.sam.parameters import Label, Starts
from fishsim.models.assessment.sam.structure import Structure
from fishsim.models.population.history import BIOLOGY, TIMING, History

if TYPE_CHECKING:  # these import SciPy, which the programs that only list the methods must not wait for
    from fishsim.models.assessment.sam.estimate import Estimate, Estimator
    from fishsim.models.assessment.sam.model import Model

FEWEST_YEARS = 5
_TRACE = 1e-200  # stands for a number or an F of 0, which has no logarithm


@dataclass(frozen=True)
class Sam(Method):
    """Its fits keep their `Estimate`s."""

    name = "sam"
    description = "The controls of the state-space model."
    takes_catch_as_exact = False
    fits_at_once = 25  # its fits are made one by one, so smaller tasks cost little and keep more workers busy
    remedy_for_failures = "save the stock from a simpler structure in sam, such as --recruitment random-walk"
    remedy_for_bias = "check the fit with sam --diagnostics"

    structure: Structure = control(Structure((), (), (), ()), "configuration")  # noqa: RUF009
    observation_weights: CellWeights = control((), "weights", is_optional=True)  # noqa: RUF009
    start: Starts = control((), "starts", is_optional=True)  # noqa: RUF009
    maxit: int = control(200, "whole", 1, 10_000)
    first_year_prior: bool = control(False, "flag", is_optional=True)  # see first_year.py

    def suited_to(self, history: History) -> Self:
        """It takes gaps in the catch, but needs a few years with some."""
        if (history.catch_number > 0).any(axis=-1).sum() < FEWEST_YEARS:
            raise UnfitData(f"the state-space model needs at least {FEWEST_YEARS} years of catch", "years")
        return self

    def ages_seen(self, history: History) -> range:
        """A plus group too."""
        return history.ages

    def fewest_points(self, history: History, series: IndexSeries) -> int:
        """One value can serve, where the series shares its parameters."""
        return 1

    def peeled(self, history: History, surveys: Surveys, years: int) -> tuple[History, Surveys]:
        """Each fleet loses its own last years, even one that ended long ago. The model keeps the years with data."""
        last_rows = {series.number: -1 for series in surveys}
        for series in surveys:
            last_rows[series.number] = max(last_rows[series.number], series.rows.max())
        shortened = (series.through(last_rows[series.number] + 1 - years) for series in surveys)
        surveys = tuple(series for series in shortened if len(series.rows))
        catch = history.catch_number.copy()
        known = np.flatnonzero(~np.isnan(catch).all(axis=1))
        catch[max(known[-1] + 1 - years, 0) :] = np.nan
        rows = np.concatenate([np.flatnonzero(~np.isnan(catch).all(axis=1)), *(series.rows for series in surveys)])
        if not rows.size:
            raise UnfitData("no data are left")
        history = replace(history, catch_number=catch).through(rows.max() + 1).from_year(history.years[rows.min()])
        return history, tuple(series._replace(rows=series.rows - rows.min()) for series in surveys)

    def model(self, history: History, surveys: Surveys) -> "Model":
        """Set up for these data."""
        from fishsim.models.assessment.sam.model import Model

        weights = {(fleet, year, age): weight for fleet, year, age, weight in self.observation_weights}
        return Model(history, surveys, self.structure, weights, self.first_year_prior)

    def estimator(self, has_errors: bool) -> "Estimator":
        """With the user's starts and limit."""
        from fishsim.models.assessment.sam.estimate import Estimator

        return Estimator(dict(self.start), self.maxit, has_errors)

    def fit(self, history: History, surveys: Surveys) -> Fit:
        """With standard errors."""
        return as_fit([self.estimator(has_errors=True).afresh(self.model(history, surveys))], history, surveys)

    def fit_like(self, fit: Fit, history: History, surveys: Surveys) -> Fit:
        """It starts from that fit, and needs no standard errors. Fewer data may need the prior on the first year."""
        refit = self.suited_to(history).refit(history, surveys, fit)
        if refit.converged[0] or self.first_year_prior:
            return refit
        return replace(self, first_year_prior=True).refit(history, surveys, fit)

    def refit(self, history: History, surveys: Surveys, last: Fit, most_passes: int | None = None) -> Fit:
        """Each starts from its own last parameters and states, and a new year from the year before."""
        estimator = replace(self, maxit=most_passes or self.maxit).estimator(has_errors=False)
        models = self._models(history, surveys)
        estimates = [estimator.like(model, last.kept[number % len(last.kept)]) for number, model in enumerate(models)]
        return as_fit(estimates, history, surveys)

    def update(self, history: History, surveys: Surveys, last: Fit, most_passes: int) -> Fit:
        """Its estimates have no nll, and their SSB is within 0.1% of a whole fit's."""
        from fishsim.models.assessment.sam.update import updated

        estimator = replace(self, maxit=most_passes).estimator(has_errors=False)
        models = self._models(history, surveys)
        estimates = [
            updated(estimator, model, last.kept[number % len(last.kept)]) for number, model in enumerate(models)
        ]
        return as_fit(estimates, history, surveys)

    def _models(self, history: History, surveys: Surveys) -> "list[Model]":
        """One for each of a batch of data."""
        catches = history.catch_number.reshape(-1, *history.m.shape)
        count = max([len(catches), *(len(np.atleast_2d(series.values)) for series in surveys)])
        models: list[Model] = []
        for number in range(count):
            own_history = replace(history, catch_number=catches[number % len(catches)])
            own = tuple(one._replace(values=one.values[number]) if one.values.ndim > 1 else one for one in surveys)
            models.append(models[0].for_data(own_history, own) if models else self.model(own_history, own))
        return models

    def log_abundance(self, history: History, surveys: Surveys) -> Floats:
        """An index follows the fish that are alive in the middle of its survey, or its own kind of sum."""
        shape = history.number.shape
        # A true stock need not share its F between ages as the model does, and each replicate may have its own biology.
        structure = self.structure._replace(f_states=tuple(range(len(history.ages))))
        flat = _end_to_end(history)
        table = observation_table(flat, _ones(surveys), structure)
        abundance = Abundance(flat, structure)
        states = abundance.states(np.maximum(flat.number, _TRACE), np.maximum(flat.f, _TRACE))
        values = abundance.log_sums([cell.row for cell in table.cells]).at(states).value
        return table.by_observation(values.reshape(*shape[:-1], -1), history, surveys)

    def diagnose(self, fit: Fit) -> Diagnostics:
        """Its residuals are those of the log index about the estimated states."""
        estimate: Estimate = fit.kept[0]
        model, parameters = estimate.model, estimate.parameters
        by_series = []
        for series in fit.surveys:
            fleet = self.structure.fleets[series.number]
            column = series.columns[0] if series.measures == AT_AGE else 0
            log_sd = parameters.get(Label("logSdLogObs", fleet.variances[column]), np.nan)
            log_q = parameters.get(Label("logFpar", fleet.catchabilities[column]), 0.0)
            log_power = parameters.get(Label("logQpow", fleet.powers[column]), np.nan)
            by_series.append({"log_q": log_q, "se": np.exp(log_sd), "power": np.exp(log_power)})
        summary = {
            "nll": estimate.nll,
            "aic": estimate.aic,
            "parameters": estimate.parameter_count,
            "observations": int(model.table.is_present.sum()),
            "states": estimate.states.size,
        }
        return Diagnostics(summary, fit.residuals[0], by_series, {}, [])

    def fitted_errors(self, fit: Fit) -> FittedErrors:
        """They are among its parameters."""
        from fishsim.models.assessment.sam.fitted_errors import fitted_errors

        return fitted_errors(fit.kept[0])

    def carried_on(self, fit: Fit, last_year: int) -> Self:
        """A fleet and age whose last value has a weight keeps that weight."""
        from fishsim.models.assessment.sam.fitted_errors import later_weights

        later = later_weights(fit.kept[0].model, last_year)
        return replace(self, observation_weights=(*self.observation_weights, *later))

    def failure(self, fit: Fit) -> str:
        """Why, and what to simplify."""
        from fishsim.models.assessment.sam.failures import failure_words

        return failure_words(fit.kept[0])

    def forecast_errors(self) -> tuple[Floats, Floats] | None:
        """A stock that is saved has its estimates as `start`."""
        from fishsim.models.assessment.sam.forecast_errors import forecast_errors

        return forecast_errors(self.structure, self.start)

    def draws(self, fit: Fit, count: int, seed: int) -> Iterator[Fit]:
        """From the normal distribution of all the states, which allows for errors in the catch and the parameters."""
        estimate: Estimate = fit.kept[0]
        assert estimate.errors is not None
        random = np.random.default_rng(seed)
        for done in range(0, count, FITS_AT_ONCE):
            states = estimate.errors.drawn_states(FITS_AT_ONCE, random)[: count - done]
            each = np.zeros(len(states), dtype=int)
            history = estimate.model.assessed(states)
            yield Fit(history, fit.surveys, fit.residuals[each], fit.state[each], fit.converged[each], each)


def _end_to_end(history: History) -> History:
    """A batch of assessed histories as the years of one, with a catch in every cell."""
    ages = len(history.ages)
    names = ("number", "f", *BIOLOGY, *TIMING)
    flat: dict[str, Any] = {
        name: np.broadcast_to(getattr(history, name), history.number.shape).reshape(-1, ages) for name in names
    }
    return replace(history, years=range(len(flat["m"])), catch_number=np.ones(flat["m"].shape), **flat)


def _ones(surveys: Surveys) -> Surveys:
    return tuple(series._replace(values=np.ones(len(series.rows))) for series in surveys)


def as_fit(estimates: "Sequence[Estimate]", history: History, surveys: Surveys) -> Fit:
    """Estimates of the same cells and parameters, as a batch."""
    model = estimates[0].model
    misses = np.array([one.model.table.log_values - one.model.predictions(one.theta, one.states) for one in estimates])
    return Fit(
        history=history.assessed(*model.numbers_and_f(np.array([one.states for one in estimates]))),
        surveys=surveys,
        residuals=model.table.by_observation(misses, history, surveys),
        state=np.array([one.theta for one in estimates]),
        converged=np.array([not one.fault for one in estimates]),
        passes=np.array([one.steps for one in estimates]),
        kept=tuple(estimates),
    )
