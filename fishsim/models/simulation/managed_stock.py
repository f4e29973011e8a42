"""The operating model's stock under harvest rules, a year at a time.

The order of the year, and the errors, are those of ICES's EqSim. Totals are [replicate, rule], in the units of
numbers x weight, and numbers are [replicate, rule, age]. Arrays are in Fortran's order, so that each age lies together
in memory.
"""

import copy
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from fishsim.arrays import Bools, Floats, Real
from fishsim.errors import ComputationError
from fishsim.models.population.recruitment import SPAWNERS, clear_extinct
from fishsim.models.population.stock import Stock, total
from fishsim.models.population.year import Population
from fishsim.models.simulation.deviates import Deviates
from fishsim.models.simulation.operating_model import OperatingModel
from fishsim.models.simulation.rules.rule import Rule
from fishsim.models.simulation.rules.seen import LONGEST_MEMORY, Estimate, Seen
from fishsim.models.simulation.yearly_biology import YearlyBiology

if TYPE_CHECKING:
    from fishsim.models.simulation.survey_record import SurveyRecord

_FEWEST_RECRUITS = 1e-20  # or a collapsed stock would underflow in single precision
_MOST_RECRUITS = 1e4  # times the typical number; a stock that reaches this has no limit


class ManagedStock:
    """Each year, call `begin_year`, then `follow_rule` or `take_quota`, and then `end_year`."""

    def __init__(
        self, model: OperatingModel, deviates: Deviates, rule: Rule, replicates: slice, precision: np.dtype[np.floating]
    ) -> None:
        self._model = model
        self._deviates = deviates
        self._replicates = replicates
        self._precision = precision
        self._rule = rule.in_precision(precision)
        self._shape = (len(range(model.errors.replicates)[replicates]), rule.size)
        self._biology = YearlyBiology(model, deviates, rule, replicates, precision)
        self._curve = model.curve.with_free(deviates.parameters)
        self._curve_parameters = {
            name: values[replicates, None].astype(precision) for name, values in deviates.parameters.items()
        }
        self._most_recruits = _MOST_RECRUITS * model.typical_recruits
        self._start(rule)
        self.surveys: SurveyRecord | None = None
        if rule.watches_surveys and model.surveys:
            from fishsim.models.simulation import survey_record

            self.surveys = survey_record.SurveyRecord(model.surveys, self._shape[0])
        self._catch_set: Callable[[], Floats] = partial(self._filled, model.previous_catch)
        self.is_capped: Bools = np.zeros(self._shape, dtype=bool)  # this year, by `max_f`
        self.is_unbounded: Bools = np.zeros(self._shape, dtype=bool)  # in any year so far

    def _filled(self, values: Real) -> Floats:
        return np.full(self._shape, values, self._precision, order="F")

    def _start(self, rule: Rule) -> None:
        """Set the first numbers, and the SSB of as many earlier years as the lags reach back to."""
        model = self._model
        stock = self._biology.mean.in_year(0)
        status_quo = stock.status_quo_f or 0
        f = self._filled(rule.starting_f(status_quo) if model.starts_steady else status_quo)
        numbers = np.empty((*self._shape, len(stock.ages)), self._precision, order="F")
        if model.starts_steady:
            numbers[:] = model.typical_recruits * stock.steady_numbers(f[0])
            earlier_ssb = []
        elif model.start_draws is not None and self._deviates.start is not None:
            picks = self._deviates.start[self._replicates]
            numbers[:] = model.start_draws.numbers[picks, None]
            earlier_ssb = [self._filled(ssb[:, None]) for ssb in model.start_draws.recent_spawners[picks].T]
        else:
            numbers[:] = model.stock.number
            earlier_ssb = [self._filled(ssb) for ssb in model.stock.recent_spawners]
        f_at_age = stock.f_at_age(f)
        oldest = earlier_ssb[0] if earlier_ssb else stock.spawning_biomass(numbers, f_at_age)
        recruit_lag = model.curve.lag or 0
        unknown_years = max(recruit_lag, model.assessment_lag) - len(earlier_ssb)
        earlier_ssb = [oldest] * unknown_years + earlier_ssb
        if model.last_f_at_age is not None:
            f_at_age = model.last_f_at_age.astype(self._precision)
        self.population = Population(stock, numbers, f_at_age, earlier_ssb, recruit_lag)
        self._not_yet_seen = [
            Estimate(stock, numbers, f_at_age, *self._totals_before(years_ago, earlier_ssb))
            for years_ago in range(model.assessment_lag, 0, -1)
        ]

    def _totals_before(self, years_ago: int, earlier_ssb: list[Floats]) -> tuple[Floats, Floats | None]:
        """SSB and total biomass. Where a draw lacks them, they are the assessment's, with the error of its last SSB."""
        model = self._model
        if model.past_biomass is None or not model.past_biomass[0][-1] > 0:
            return earlier_ssb[-years_ago], None
        ssb, biomass = (float(values[-min(years_ago, len(values))]) for values in model.past_biomass)
        error = earlier_ssb[-1] / float(model.past_biomass[0][-1]) if model.stock.recent_spawners else self._filled(1.0)
        if not np.isfinite(ssb + biomass):
            return earlier_ssb[-years_ago], None
        is_drawn = years_ago <= len(model.stock.recent_spawners)
        return earlier_ssb[-years_ago] if is_drawn else ssb * error, biomass * error

    def _this_years(self, multipliers: Floats | None) -> Real:
        if multipliers is None:
            return 1.0
        return multipliers[self.year, self._replicates, None].astype(self._precision)

    def begin_year(self, year: int) -> None:
        """Give the stock the year's biology and selectivity, and its recruits."""
        self.year = year
        self.population.stock = self._biology.of_the_living(year)
        self._has_catch_weights = False
        if year > 0 or self._model.starts_steady or self._model.stock.assumed_ages:
            self.population.recruit(self._recruits)

    def _stock_with_catch_weights(self) -> Stock:
        """Most years of a rule on F have no use for them, so they are drawn only on demand."""
        if not self._has_catch_weights:
            self.population.stock = self._biology.with_catch_weights(self.population.stock, self.year)
            self._has_catch_weights = True
        return self.population.stock

    def _recruits(self, parents: Floats | None) -> Floats:
        """The curve's, in the environment of the year of spawning, times the year's deviate."""
        assert parents is not None  # `_start` gave every earlier year an SSB
        model = self._model
        expected = self._curve.evaluate({SPAWNERS: parents, **self._curve_parameters, **self._environment()})
        if not expected.min() >= 0:
            expected = clear_extinct(expected, parents)
            if not expected.min() >= 0:
                raise ComputationError(f"recruitment in {model.stock.year + self.year} is negative or has no value")
        recruits = expected * self._this_years(self._deviates.recruitment)
        self.is_unbounded |= recruits > self._most_recruits
        return np.broadcast_to(np.clip(recruits, _FEWEST_RECRUITS, self._most_recruits), self._shape)

    def _environment(self) -> dict[str, Floats]:
        """By the curve's variable, for this year's recruits."""
        model = self._model
        spawning_year = self.year - (model.curve.lag or 0)
        if model.climate:
            row = model.years_before + spawning_year
            terms = model.climate.variables.items()
            return {variable: self._deviates.climate[name][row, self._replicates, None] for variable, name in terms}
        drawn_years = self._deviates.environment_year
        when = (
            np.array(max(spawning_year, 0)) if drawn_years is None else drawn_years[self.year, self._replicates, None]
        )
        return {name: values[when % len(values)] for name, values in model.environment.items()}

    def series_known(self, year: int, lag: int) -> dict[str, Any]:
        """The fields of `Seen` for the environment and the surveys, when this year's advice is made `lag` years ahead.

        The last year that is known is the one before the advice is made.
        """
        end = self._model.years_before + year - lag
        rows = slice(end - LONGEST_MEMORY, end)
        return {
            "environment": {name: values[rows, self._replicates] for name, values in self._deviates.climate.items()},
            "surveys": self.surveys.known(year, lag) if self.surveys else {},
        }

    def make_surveys(self, deviates: Floats) -> None:
        """For the short cut, once the year's F is set. `deviates` are standard normal, [replicate, deviate]."""
        assert self.surveys and self._model.surveys
        observation, history, _ = self._model.surveys
        stock = self._stock_with_catch_weights()
        data = observation.year_of_data(history, stock, self.population.numbers, self.population.f, deviates)
        self.surveys.add(self.year, data.log_indices)

    def _seen(self) -> Seen:
        """The short cut for an assessment: the true stock of `assessment_lag` years ago, with an error."""
        population = self.population
        self._not_yet_seen.append(Estimate(population.stock, population.numbers, population.f_at_age))
        return Seen(
            year=(1 if self._model.starts_steady else self._model.stock.year) + self.year,
            find_last_catch=self._catch_set,
            estimate=self._not_yet_seen.pop(0),
            error=self._this_years(self._deviates.assessment_error),
            mean_error=float(np.exp(self._model.ssb_cv**2 / 2)),
            has_calendar=not self._model.starts_steady,
            **self.series_known(self.year, self._model.assessment_lag),
        )

    def follow_rule(self) -> None:
        """Fish as the rule advises, with errors that stand for the assessment."""
        rule = self._rule
        seen = self._seen()
        if self.year == 0 and self._model.first_catch is not None:
            self.take_quota(self._filled(self._model.first_catch))
            return
        advice = np.broadcast_to(rule.advise(seen), self._shape)
        if not rule.sets_f:
            self.take_quota(rule.within_limits(advice, seen))
            return
        f = np.multiply(advice, self._this_years(self._deviates.f_error), order="F")
        if rule.limits_change or self._deviates.catch_error is not None:
            self._take(lambda: rule.within_limits(self.population.catch_at(f), seen))
        else:
            self.is_capped = f > rule["max_f"]
            self.population.fish(lambda: np.minimum(f, rule["max_f"], order="F"))
            self._catch_set = partial(_catch_of, copy.copy(self.population), self._biology, self.year)

    def take_quota(self, quota: Floats) -> None:
        """Fish at the F that takes the quota, times its error; or at `max_f`, if that takes less."""
        self._take(lambda: quota)

    def _take(self, set_quota: Callable[[], Floats]) -> None:
        """The quota is a function, since one that comes from an F depends on any recruits that are yet to settle."""
        self._stock_with_catch_weights()

        def f_for_quota() -> Floats:
            quota = set_quota()
            self._catch_set = quota.copy
            wanted = quota * self._this_years(self._deviates.catch_error)
            f, self.is_capped = self.population.f_for_catch(wanted, self._rule["max_f"])
            return f

        self.population.fish(f_for_quota)

    def end_year(self, is_recorded: bool = True) -> dict[str, Real]:
        """The year's totals, if they are wanted. The survivors then grow a year older."""
        population = self.population
        if not is_recorded:
            population.end_year()
            return {}
        stock = self._stock_with_catch_weights()
        caught = population.caught()
        return {
            "catch": total(caught, stock.catch_weight),
            "landings": total(caught, stock.landed_fraction * stock.landings_weight),
            "recruits": population.recruits,
            "f": population.f,
            "ssb": population.end_year(),
        }


def _catch_of(population: Population, biology: YearlyBiology, year: int) -> Floats:
    """The catch of a past year for which only an F was set."""
    return total(population.caught(), biology.with_catch_weights(population.stock, year).catch_weight)
