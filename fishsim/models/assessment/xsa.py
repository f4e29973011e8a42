"""Extended Survivors Analysis (Shepherd 1999; Darby and Flatman 1994), as FLR's FLXSA has it.

The unknowns are ln S, each cohort's survivors after its last cell: that of the oldest true age or the last year. A
plus group takes no part in the fit. Within this module a batch of fits lies along the last axis, for speed.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fishsim.arrays import Floats, Ints
from fishsim.models.assessment.indices import IndexSeries, Observations, TunedFits
from fishsim.models.fitting.fixed_points import iterate
from fishsim.models.population.catch import exploitation_rate, fishing_mortality_from_survivors, mean_abundance

_PASSES_BEFORE_POWER = 5
_FEWEST_SURVIVORS = -300.0  # as a logarithm; a run without shrinkage can sink for ever


class XsaControls(NamedTuple):
    """FLXSA's names and defaults, except that it runs to convergence."""

    min_nse: float = 0.3
    fse: float = 0.5
    rage: int = 0
    qage: int = 10
    shk_n: bool = True
    shk_f: bool = True
    shk_yrs: int = 5
    shk_ages: int = 5
    tsrange: int = 20
    tspower: float = 3.0
    vpa: bool = False
    tol: float = 1e-10
    maxit: int = 5000

    def taper(self, years: int) -> Floats:
        """Each year's weight: (1 - (d/R)^p)^p at d years before the last, or 1 if p = 0; and 0 from d = R on."""
        share = np.minimum(np.arange(years)[::-1] / self.tsrange, 1)
        return np.where(share < 1, (1 - share**self.tspower) ** self.tspower if self.tspower else 1.0, 0.0)


class Pass(NamedTuple):
    """All that one pass works out."""

    numbers: Floats  # [age, year, fit]
    f: Floats
    log_q: Floats  # [series, fit]
    slope: Floats  # of ln N on ln(index); 1 but at the power ages
    intercept: Floats
    se: Floats
    residuals: Floats  # [observation, fit]: ln(predicted N / N)
    weights: Floats
    lasting: Floats  # exp(-the sum of F from the observed cell on)
    shrinkages: dict[str, tuple[Floats, Floats]]  # estimates of ln S and their weights, [cohort, fit]
    log_survivors: Floats  # [cohort, fit], as the pass leaves them


class Xsa:
    """`catch` is [year, age], or [fit, year, age]; `m` is [year, age]. Indices must be of numbers at age."""

    def __init__(
        self,
        catch: Floats,
        m: Floats,
        plus_group: bool,
        series: Sequence[IndexSeries],
        controls: XsaControls,
        first_age: int,
    ) -> None:
        self.controls, self.observations, self._plus_group = controls, Observations(series), plus_group
        self._all_catch, self._all_m = catch.reshape(-1, *m.shape), m
        years, ages = len(m), m.shape[1] - plus_group
        self._catch, self._m = np.ascontiguousarray(self._all_catch.T[:ages]), m.T[:ages, :, None]
        self.taper, cohorts = controls.taper(years), np.arange(years + ages - 1)
        self.last_row, self.last_column = (
            np.minimum(cohorts, years - 1),
            np.minimum(years + ages - 2 - cohorts, ages - 1),
        )
        columns, seen = np.array([one.columns[0] for one in series]), self.observations
        self.cells = columns[seen.series_of], seen.rows
        self.cohort_of = seen.rows - self.cells[0] + ages - 1
        self._in_cohort = 1.0 * (self.cohort_of == cohorts[:, None])
        self._start, self._end = np.array([(one.start, one.end) for one in series]).T[:, seen.series_of, None]
        self._year_weight = self.taper[seen.rows, None]
        self.total_weight = seen.is_of @ self._year_weight
        self._averaging = seen.is_of * self._year_weight.T / self.total_weight
        self.is_power = columns + first_age <= controls.rage
        self._power_ages = max(min(controls.rage - first_age + 1, ages - 1), 0)
        plateau = min(controls.qage - first_age, ages - 1)
        names = [(one.number, one.columns[0]) for one in series]
        self._q_from = np.array([names.index((number, min(column, plateau))) for number, column in names])
        later_m = m[:, :ages].copy()
        for year in reversed(range(years - 1)):
            later_m[year, :-1] += later_m[year + 1, 1:]
        self._later_m = later_m.T[self.cells][:, None]

    def first_guess(self) -> Floats:
        """ln S, [fit, cohort]: the catch of the last cell, or 1 if that is less."""
        return np.asarray(np.log(np.maximum(self._catch[self.last_column, self.last_row], 1)).T)

    def cohorts_without_estimates(self) -> Ints:
        """Those that neither an index nor a shrinkage gives a size."""
        with np.errstate(all="ignore"):
            first = self.one_pass(self.first_guess()[:1].T, self.observations.log_values[:, None], slice(1), False)
        weight = self._in_cohort @ self._year_weight + sum(weight for _, weight in first.shrinkages.values())
        return np.flatnonzero(weight[:, 0] == 0)

    def fit(self, log_indices: Floats, start: Floats | None = None, accelerate: bool = False) -> TunedFits:
        """Fit `log_indices[fit, observation]`, from `first_guess` or from `start[fit, cohort]`."""
        indices, controls = np.ascontiguousarray(log_indices.T), self.controls
        first_pass = 0 if start is None else _PASSES_BEFORE_POWER * accelerate
        guess = np.broadcast_to(self.first_guess() if start is None else start, (len(log_indices), len(self.last_row)))

        def next_survivors(log_survivors: Floats, fits: Ints, number: int) -> Floats:
            own = slice(None) if len(fits) == len(log_indices) else fits
            following = self.one_pass(log_survivors, indices[:, own], own, number >= _PASSES_BEFORE_POWER).log_survivors
            is_early = number < _PASSES_BEFORE_POWER and self.is_power.any()
            return following + 2 * controls.tol * is_early  # which keeps it going until the power model is in

        with np.errstate(all="ignore"):
            passes = range(first_pass, first_pass + controls.maxit)
            solved = iterate(
                next_survivors, guess.T.copy(), controls.tol, passes, first_pass + 8 if accelerate else None
            )
            last = self.one_pass(solved.values, indices, slice(None), passes[-1] >= _PASSES_BEFORE_POWER)
            numbers, f = self._with_plus_group(last.numbers.T, last.f.T)
            residuals = last.residuals / last.slope[self.observations.series_of]
        is_sound = solved.values.min(axis=0) > _FEWEST_SURVIVORS
        return TunedFits(numbers, f, residuals.T, solved.values.T, solved.converged & is_sound, solved.passes)

    def one_pass(self, log_survivors: Floats, log_indices: Floats, fits: slice | Ints, with_power: bool) -> Pass:
        """Run the cohorts back, calibrate each series to them, and combine all that then estimates each ln S.

        An observation estimates ln S as the present value plus its residual. Its weight is the year's, times exp(-the
        sum of F on to the last cell), over its variance.
        """
        catch = self._catch if self._catch.shape[-1] == 1 else self._catch[..., fits]
        numbers, f = self._run_back(np.exp(log_survivors), catch)
        log_numbers, z = np.log(numbers[self.cells]), f[self.cells] + self._m[self.cells]
        in_january = log_indices + self._start * z - np.log(mean_abundance((self._end - self._start) * z))
        log_q, slope, intercept, se, residuals, variances = self._calibrate(in_january, log_numbers, with_power)
        lasting = np.exp(log_survivors[self.cohort_of] - log_numbers + self._later_m)
        weights = self._year_weight * lasting / np.maximum(variances, self.controls.min_nse**2 or 1e-20)
        shrinkages = {"f_shrinkage": self._towards_mean_f(f, catch)} if self.controls.shk_f else {}
        if self.controls.shk_n and self._power_ages:
            shrinkages["p_shrinkage"] = self._towards_mean_numbers(numbers)
        pull, total = self._in_cohort @ (weights * residuals), self._in_cohort @ weights
        for estimate, weight in shrinkages.values():
            pull, total = pull + weight * (estimate - log_survivors), total + weight
        following = np.maximum(log_survivors + pull / total, _FEWEST_SURVIVORS)
        return Pass(numbers, f, log_q, slope, intercept, se, residuals, weights, lasting, shrinkages, following)

    def _run_back(self, survivors: Floats, catch: Floats) -> tuple[Floats, Floats]:
        """Pope's N = N' exp(M) + C exp(M/2), where N' is the cohort a year later; or the exact catch equation."""
        ages, years = catch.shape[:2]
        numbers, f = np.empty((2, ages, years, survivors.shape[1]))
        later = survivors[:years]
        for age in reversed(range(ages)):
            m = self._m[age]
            if self.controls.vpa:
                f[age] = fishing_mortality_from_survivors(catch[age], later, m)
                numbers[age] = later * np.exp(f[age] + m)
            else:
                excess = catch[age] * np.exp(-m / 2) / later
                f[age], numbers[age] = np.log1p(excess), later * np.exp(m) * (1 + excess)
            later = np.concatenate([numbers[age, 1:], survivors[years + ages - 1 - age :][:1]])
        return numbers, f

    def _calibrate(self, x: Floats, n: Floats, with_power: bool) -> tuple[Floats, ...]:
        """ln q = mean(x - n), from the log index x and log numbers n. At the power ages, x is regressed on n."""
        mean, series_of, weight = self._averaging, self.observations.series_of, self.total_weight
        log_q = (mean @ (x - n))[self._q_from]
        slope, intercept, residuals = np.ones(log_q.shape), -log_q, x - n - log_q[series_of]
        variance = mean @ residuals**2 * (weight + 1) / (weight - 1)
        variances = variance[series_of]
        if with_power and self.is_power.any():
            power, own = self.is_power, self.is_power[series_of]
            mean, spread, weight = mean[power][:, own], (np.cumsum(power) - 1)[series_of[own]], weight[power]
            mean_x, mean_n = mean @ x[own], mean @ n[own]
            dx, dn = x[own] - mean_x[spread], n[own] - mean_n[spread]
            slope[power] = mean @ dn**2 / (mean @ (dn * dx))
            intercept[power], residuals[own] = mean_n - slope[power] * mean_x, slope[power][spread] * dx - dn
            variance[power] = mean @ residuals[own] ** 2 * weight / (weight - 2)
            variances[own] = variance[power][spread] * (1 + (1 + dx**2 / (mean @ dx**2)[spread]) / weight[spread])
        return log_q, slope, intercept, np.sqrt(variance), residuals, variances

    def _towards_mean_f(self, f: Floats, catch: Floats) -> tuple[Floats, Floats]:
        """The survivors that a last cell's catch leaves at the mean F of the ages below it, or of the years before."""
        controls, last = self.controls, (self.last_column, self.last_row)
        below, before = f[:-1][-controls.shk_ages :], f[-2::-1, :-1][:, -controls.shk_yrs :]
        level = np.concatenate(
            [below.sum(axis=0) / (below > 0).sum(axis=0), before.sum(axis=1) / (before > 0).sum(axis=1)]
        )
        z, is_used = level + self._m[last], (level > 0) & (catch[last] > 0)
        estimate = np.log(catch[last] / (level * mean_abundance(z))) - z
        return np.where(is_used, estimate, 0), is_used / controls.fse**2

    def _towards_mean_numbers(self, numbers: Floats) -> tuple[Floats, Floats]:
        """For the last year's power ages: the mean of ln N at the next age, weighted by one over its variance."""
        logs, taper = np.log(numbers[1 : self._power_ages + 1]), self.taper
        mean = taper @ logs / taper.sum()
        estimate, weight = np.zeros((2, len(self.last_row), numbers.shape[-1]))
        youngest = slice(-1, -1 - self._power_ages, -1)
        estimate[youngest], weight[youngest] = mean, (taper.sum() - 1) / (taper @ (logs - mean[:, None]) ** 2 + 1e-20)
        return estimate, weight

    def _with_plus_group(self, numbers: Floats, f: Floats) -> tuple[Floats, Floats]:
        """[fit, year, age]. The plus group has N = C/E, at the M of the age below and the first F below it."""
        if not self._plus_group:
            return numbers, f
        level = np.where(f[..., -1] > 0, f[..., -1], f[..., -2])
        pooled = np.nan_to_num(self._all_catch[..., -1] / exploitation_rate(level, self._all_m[:, -2]), posinf=0)
        return np.dstack([numbers, pooled]), np.dstack([f, level])
