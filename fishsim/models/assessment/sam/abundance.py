"""The sums of fish that the model predicts from, as rows of terms in a year's states.

A year's states are ln N at each age, and then ln F for each F state.
"""

import numpy as np

from fishsim.arrays import Floats, Real
from fishsim.models.assessment.sam.log_sums import LogSums, Row, Term
from fishsim.models.assessment.sam.structure import NONE, Structure
from fishsim.models.population.history import History


class Abundance:
    """For some of a history's years. Ages are its columns."""

    def __init__(self, history: History, structure: Structure, years: slice = slice(None)) -> None:
        self._history = history
        self._years = years
        self._m = history.m[years]
        self.ages = range(len(history.ages))
        self.state_count = len(self.ages) + structure.f_state_count
        self._f_state = [None if key == NONE else len(self.ages) + key for key in structure.f_states]
        self._fished = [age for age in self.ages if self._f_state[age] is not None]

    def log_sums(self, rows: list[Row]) -> LogSums:
        """These rows, ready to be worked out."""
        return LogSums(rows, len(self._m), self.state_count)

    def states(self, numbers: Floats, f: Floats) -> Floats:
        """[..., state], from numbers and F[..., age]."""
        youngest = [self._f_state.index(state) for state in range(len(self.ages), self.state_count)]
        return np.asarray(np.log(np.concatenate([numbers, f[..., youngest]], axis=-1)))

    def _log(self, name: str, age: int) -> Floats:
        return np.asarray(np.log(np.maximum(getattr(self._history, name)[self._years, age], 1e-300)))

    def _alive(self, age: int, share_of_year: float, log_weight: Real = 0.0) -> Term:
        return Term(age, self._f_state[age], log_weight - share_of_year * self._m[:, age], share_of_year)

    def _caught(self, age: int, log_weight: Real = 0.0) -> Term:
        return Term(age, self._f_state[age], log_weight, times_f=True, m=self._m[:, age])

    def alive(self, ages: range, share_of_year: float) -> Row:
        """The sum of N exp(-t Z)."""
        return Row([self._alive(age, share_of_year) for age in ages])

    def caught(self, age: int) -> Row:
        """N (1 - exp(-Z)) F/Z."""
        return Row([self._caught(age)])

    def biomass(self, ages: range, share_of_year: float) -> Row:
        """The sum of N exp(-t Z) x weight."""
        return Row([self._alive(age, share_of_year, self._log("weight", age)) for age in ages])

    def spawning_biomass(self, ages: range) -> Row:
        """The sum of N exp(-pF F - pM M) x maturity x weight."""
        history, terms = self._history, []
        for age in ages:
            natural = history.m_before_spawning[self._years, age] * self._m[:, age]
            constant = np.maximum(self._log("maturity", age) + self._log("weight", age), -690) - natural
            terms.append(Term(age, self._f_state[age], constant, history.f_before_spawning[self._years, age]))
        return Row(terms)

    def catch(self, ages: range) -> Row:
        """The sum of the catch in numbers x catch weight."""
        return Row([self._caught(age, self._log("catch_weight", age)) for age in ages if age in self._fished])

    def exploitable_biomass(self, ages: range) -> Row:
        """The sum of N exp(-Z/2) x catch weight x F / sum(F)."""
        fished = [age for age in ages if age in self._fished]
        terms = [self._alive(age, 0.5, self._log("catch_weight", age))._replace(times_f=True) for age in fished]
        return Row(terms, over=self._f_terms(fished, 0.0))

    def mean_f(self) -> Row:
        """The plain mean over the history's ages of mean F."""
        ages = self.ages[self._history.columns(self._history.mean_f_ages)]
        return Row(self._f_terms([age for age in ages if age in self._fished], -np.log(len(ages))))

    def _f_terms(self, ages: list[int], constant: float) -> list[Term]:
        return [Term(state, constant=constant) for age in ages if (state := self._f_state[age]) is not None]

    def sum_over_ages(self, kind: str, ages: range, share_of_year: float) -> Row:
        """What an index of one of BIOMASS_KINDS follows."""
        match kind:
            case "spawning_biomass":
                return self.spawning_biomass(ages)
            case "catch":
                return self.catch(ages)
            case "exploitable_biomass":
                return self.exploitable_biomass(ages)
            case "biomass":
                return self.biomass(ages, share_of_year)
            case "numbers":
                return self.alive(ages, share_of_year)
        return self.mean_f()
