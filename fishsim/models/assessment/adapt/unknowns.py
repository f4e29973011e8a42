"""ADAPT's unknowns, and the cohort analysis that they give.

They are ln F in the last fished year: at each age below any plus group, or as one multiplier of a selectivity. Each
closed year after that adds one more, for the size of its recruits.
"""

from dataclasses import replace

import numpy as np

from fishsim.arrays import Floats, Ints
from fishsim.models.assessment.adapt.controls import AdaptControls
from fishsim.models.assessment.cohort import CohortInput, cohort_analysis
from fishsim.models.population.history import History
from fishsim.models.population.stock import age_one_year

_FIRST_F = 0.3
_HIGHEST_F = 10.0
_WIDEST_SEARCH = 12.0  # in ln F, from the first guess
_TRACE = 1e-12  # of the largest catch; stands for a last catch of 0, so that its cohort can have a size


class Unknowns:
    """Values of the unknowns are [..., fit, unknown]. The history's catch may be [fit, year, age]."""

    def __init__(self, history: History, controls: AdaptControls) -> None:
        self._history = history
        ages = len(history.ages)
        catch = history.catch_number.reshape(-1, *history.m.shape)
        fished = np.flatnonzero(catch.any(axis=(0, 2)))
        self._fished_years = int(fished[-1]) + 1 if len(fished) else len(history.years)
        self.closed_years = len(history.years) - self._fished_years
        catch = catch[:, : self._fished_years].copy()

        shared_from = len(history.true_ages) - 1
        if controls.flat_from >= 0:
            shared_from = min(controls.flat_from - history.ages[0], shared_from)
        self._selectivity = np.array(controls.selectivity or np.ones(ages))
        self._is_trace = np.zeros((len(catch), ages), dtype=bool)
        if controls.selectivity:
            self.of_age = np.zeros(ages, dtype=int)
        else:
            self.of_age = np.minimum(np.arange(ages), shared_from)
            self._is_trace = catch[:, -1] == 0
            self._is_trace[:, shared_from:] &= self._is_trace[:, shared_from:].all(axis=1, keepdims=True)
        self.f_count = int(self.of_age.max()) + 1
        catch[:, -1] += self._is_trace * _TRACE * catch.max()
        self._catch = catch
        self._problem = _cohort_input(history.through(self._fished_years), controls)
        self._usual_recruits = catch.mean(axis=1).max(axis=1) / _FIRST_F  # only the scale of their unknowns

    @property
    def of_last_year(self) -> Ints:
        """For each age of the last year, the unknown that its size depends on."""
        recruits = self.f_count + np.arange(self.closed_years)[::-1]
        return np.concatenate([recruits, self.of_age])[: len(self.of_age)]

    def first_guess(self) -> Floats:
        """An F of 0.3, less at an age whose last catch is only a trace."""
        last_catch = self._catch[:, -1]
        usual_catch = np.maximum(self._catch.mean(axis=1), last_catch)
        share = np.where(self._is_trace, last_catch / np.maximum(usual_catch, 1e-300), 1)
        log_f = np.log(_FIRST_F / self._selectivity.max() * share[:, : self.f_count])
        return np.hstack([log_f, np.zeros((len(log_f), self.closed_years))])

    def bounds(self) -> tuple[Floats, Floats]:
        """The lowest and highest values that the search tries."""
        guess = self.first_guess()
        highest = guess + _WIDEST_SEARCH
        highest[:, : self.f_count] = np.log(_HIGHEST_F / self._selectivity.max())
        return guess - _WIDEST_SEARCH, highest

    def assessed(self, values: Floats, fits: Ints) -> History:
        """The history that these values give, for these fits of the batch."""
        own = 0 if len(self._catch) == 1 else fits
        terminal_f = np.maximum(np.exp(values[..., self.of_age]) * self._selectivity, 1e-300)
        cohorts = cohort_analysis(replace(self._problem, catch=self._catch[own], terminal_f=terminal_f))
        numbers, f = cohorts.numbers, cohorts.f
        for closed in range(self.closed_years):
            z = f[..., -1, :] + self._history.m[self._fished_years - 1 + closed]
            following = age_one_year(numbers[..., -1, :], z, self._history.plus_group)
            following[..., 0] = self._usual_recruits[own] * np.exp(-values[..., self.f_count + closed])
            numbers = np.concatenate([numbers, following[..., None, :]], axis=-2)
            f = np.concatenate([f, np.zeros_like(f[..., -1:, :])], axis=-2)
        return self._history.assessed(numbers, f)

    def without_traces(self, history: History) -> History:
        """An age that was not caught has an F of 0."""
        f = history.f.copy()
        f[:, self._fished_years - 1] *= ~self._is_trace
        return history.assessed(history.number, f)

    def as_before(self, values: Floats, history: History, unseen: list[int], years: int) -> Floats:
        """`values`, with each unseen unknown set from the so many years before it in the history that they give.

        An age gets its mean F of those years. A closed year's recruits get the geometric mean of earlier ones.
        """
        values = values.copy()
        last = self._fished_years - 1
        for unknown in unseen:
            if unknown >= self.f_count:
                mean = np.log(history.number[:, : last + 1, 0][:, -years:]).mean(axis=1)
                values[:, unknown] = np.where(
                    np.isfinite(mean), np.log(self._usual_recruits) - mean, values[:, unknown]
                )
            elif self.f_count > 1 and last > 0:
                earlier = history.f[:, :last, unknown][:, -years:].mean(axis=1)
                can_be_set = (earlier > 0) & ~self._is_trace[:, unknown]
                values[:, unknown] = np.where(can_be_set, np.log(earlier + 1e-300), values[:, unknown])
        return values


def _cohort_input(history: History, controls: AdaptControls) -> CohortInput:
    return CohortInput(
        catch=history.catch_number,
        m=history.m,
        terminal_f=np.ones(len(history.ages)),
        oldest_f=np.full(len(history.years), np.nan),
        oldest_rule=controls.oldest_f,
        mean_ages=history.columns(controls.oldest_f_ages) if controls.oldest_f_ages else None,
        weighted_mean=history.weights_mean_f,
        plus_group="separate" if history.plus_group else "",
        k=None if controls.vpa else np.exp(history.m / 2),
        pope_at_last_catch=not controls.vpa,
    )
