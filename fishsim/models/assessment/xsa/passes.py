"""XSA's passes, each of which gives every cohort's survivors anew.

A cohort's last cell is at the oldest true age or in the last year, and the unknowns are ln S, its survivors after that
cell. A plus group takes no part. Within this module arrays are [age, year, fit], with the fits last for speed.
"""

from typing import NamedTuple

import numpy as np

from fishsim.arrays import Floats, Ints
from fishsim.models.assessment.indices import Observations, Surveys
from fishsim.models.assessment.method import Fit
from fishsim.models.assessment.xsa.calibration import Calibration, Calibrator
from fishsim.models.assessment.xsa.controls import XsaControls
from fishsim.models.fitting.fixed_points import iterate
from fishsim.models.population.catch import exploitation_rate, fishing_mortality_from_survivors, mean_abundance
from fishsim.models.population.history import History
from fishsim.models.population.stock import age_one_year

_PASSES_BEFORE_POWER = 5
_PASSES_BEFORE_LEAPS = 8
_FEWEST_SURVIVORS = -300.0  # as a logarithm; a run without shrinkage can sink for ever


class Shrinkage(NamedTuple):
    """A further estimate of ln S for each cohort, [cohort, fit]. Its weight is 0 where there is none."""

    log_survivors: Floats
    weight: Floats


class Shifts(NamedTuple):
    """What a bootstrap adds to the targets of shrinkage, [cohort, fit]."""

    log_f: Floats
    log_numbers: Floats


class Pass(NamedTuple):
    """All that one pass works out."""

    numbers: Floats
    f: Floats
    calibration: Calibration
    weights: Floats  # [observation, fit]: of each as an estimate of its cohort's ln S
    lasting: Floats  # [observation, fit]: exp(-the sum of F from the observed cell to the last)
    shrinkages: dict[str, Shrinkage]
    log_survivors: Floats  # [cohort, fit], as the pass leaves them


def run_back(survivors: Floats, catch: Floats, m: Floats, is_exact: bool) -> tuple[Floats, Floats]:
    """Numbers and F, from each cohort's survivors [cohort, fit], with the oldest cohort first.

    With N' the cohort a year later, Pope's approximation is N = N' exp(M) + C exp(M/2), and F = ln(N/N') - M.
    """
    ages, years = catch.shape[:2]
    numbers, f = np.empty((2, ages, years, survivors.shape[1]))
    later = survivors[:years]
    for age in reversed(range(ages)):
        if is_exact:
            f[age] = fishing_mortality_from_survivors(catch[age], later, m[age])
            numbers[age] = later * np.exp(f[age] + m[age])
        else:
            excess = catch[age] * np.exp(-m[age] / 2) / later
            f[age] = np.log1p(excess)
            numbers[age] = later * np.exp(m[age]) * (1 + excess)
        youngest = years + ages - 1 - age  # the cohort that is one age younger in the last year
        later = np.concatenate([numbers[age, 1:], survivors[youngest : youngest + 1]])
    return numbers, f


def log_share_present(z: Floats, start: Floats | float, end: Floats | float) -> Floats:
    """ln of the mean share of the fish of 1 January that are alive between these times of the year."""
    return np.asarray(np.log(mean_abundance((end - start) * z)) - start * z)


class Passes:
    """XSA set up for one history and its surveys, either of which may be a batch."""

    def __init__(self, history: History, surveys: Surveys, controls: XsaControls, shifts: Shifts | None = None) -> None:
        self._history = history
        self._shifts = shifts
        self._surveys = surveys
        self._controls = controls
        years, ages = len(history.years), len(history.true_ages)
        self._catch = np.ascontiguousarray(history.catch_number.reshape(-1, *history.m.shape).T[:ages])
        self._m = history.m.T[:ages, :, None]
        self._power_ages = max(min(controls.rage - history.ages[0] + 1, ages - 1), 0)
        self.taper = controls.taper(years)
        self.index_weights = controls.index_weights(years)

        cohorts = np.arange(years + ages - 1)
        self.last_row = np.minimum(cohorts, years - 1)
        self.last_column = np.minimum(years + ages - 2 - cohorts, ages - 1)

        self.observations = seen = Observations(surveys)
        columns = np.array([series.columns[0] for series in surveys])
        self.cells = columns[seen.series_of], seen.rows
        self.cohort_of = seen.rows - columns[seen.series_of] + ages - 1
        self._log_indices = np.ascontiguousarray(seen.log_values.T)
        self._in_cohort = (self.cohort_of == cohorts[:, None]).astype(float)
        self._start = np.array([series.start for series in surveys])[seen.series_of, None]
        self._end = np.array([series.end for series in surveys])[seen.series_of, None]
        self._year_weight = self.index_weights[seen.rows, None]
        self._later_m = _sums_along_cohorts(history.m[:, :ages]).T[self.cells][:, None]

        plateau = controls.plateau(history) - history.ages[0]
        names = [(series.number, series.columns[0]) for series in surveys]
        q_from = np.array([names.index((survey, min(column, plateau))) for survey, column in names])
        self.calibrator = Calibrator(seen, self._year_weight[:, 0], q_from, columns + history.ages[0] <= controls.rage)

    def first_guess(self) -> Floats:
        """ln S, [fit, cohort]: the catch of the last cell, or 1 if that is less."""
        return np.asarray(np.log(np.maximum(self._catch[self.last_column, self.last_row], 1)).T)

    def cohorts_without_estimates(self) -> Ints:
        """Those that neither an index nor a shrinkage gives a size."""
        with np.errstate(all="ignore"):
            first = self.one_pass(self.first_guess()[:1].T, slice(1), with_power=False)
        weight = self._in_cohort @ self._year_weight
        for shrinkage in first.shrinkages.values():
            weight = weight + shrinkage.weight
        return np.flatnonzero(weight[:, 0] == 0)

    def solve(self, start: Floats, is_near: bool = False) -> Fit:
        """Repeat the pass until no ln S moves. From a `start[fit, cohort]` that `is_near`, it may take short cuts."""
        controls = self._controls
        count = self._log_indices.shape[1]
        first_pass = _PASSES_BEFORE_POWER if is_near else 0
        passes = range(first_pass, first_pass + controls.maxit)

        def next_survivors(log_survivors: Floats, fits: Ints, number: int) -> Floats:
            with_power = number >= _PASSES_BEFORE_POWER
            following = self.one_pass(log_survivors, slice(None) if len(fits) == count else fits, with_power)
            if self.calibrator.is_power.any() and not with_power:  # it must not stop before the power model is in
                return following.log_survivors + 2 * controls.tol
            return following.log_survivors

        guess = np.broadcast_to(start, (count, len(self.last_row))).T.copy()
        leaps_from = first_pass + _PASSES_BEFORE_LEAPS if is_near else None
        with np.errstate(all="ignore"):
            solved = iterate(next_survivors, guess, controls.tol, passes, leaps_from)
            last = self.one_pass(solved.values, slice(None), passes[-1] >= _PASSES_BEFORE_POWER)
            history = self._assessed(last.numbers.T, last.f.T)
            residuals = last.calibration.residuals / last.calibration.slope[self.observations.series_of]
        converged = solved.converged & (solved.values.min(axis=0) > _FEWEST_SURVIVORS)
        return Fit(history, self._surveys, residuals.T, solved.values.T, converged, solved.passes)

    def with_survivors(self, fit: Fit, log_survivors: Floats) -> Fit:
        """A batch of fits, with the numbers and F that other ln S [fit, cohort] give."""
        with np.errstate(all="ignore"):
            numbers, f = run_back(np.exp(log_survivors.T), self._catch, self._m, self._controls.vpa)
            return fit._replace(history=self._assessed(numbers.T, f.T), state=log_survivors)

    def one_pass(self, log_survivors: Floats, fits: slice | Ints, with_power: bool) -> Pass:
        """The steps of one pass, for these fits of the batch."""
        controls = self._controls
        catch = self._catch if self._catch.shape[-1] == 1 else self._catch[..., fits]

        # 1. Run the cohorts back.
        numbers, f = run_back(np.exp(log_survivors), catch, self._m, controls.vpa)
        log_numbers = np.log(numbers[self.cells])

        # 2. Move each index to 1 January.
        z = f[self.cells] + self._m[self.cells]
        in_january = self._log_indices[:, fits] - log_share_present(z, self._start, self._end)

        # 3. Calibrate each series.
        calibration = self.calibrator.calibrate(in_january, log_numbers, with_power)

        # 4. Each observation estimates its cohort's ln S, as the present value plus its residual.
        lasting = np.exp(log_survivors[self.cohort_of] - log_numbers + self._later_m)
        weights = self._year_weight * lasting / np.maximum(calibration.variances, controls.min_nse**2 or 1e-20)

        # 5 and 6. Shrinkage gives further estimates.
        shrinkages = {}
        if controls.shk_f:
            shrinkages["f_shrinkage"] = self._towards_mean_f(f, catch, fits)
        if controls.shk_n and self._power_ages:
            shrinkages["p_shrinkage"] = self._towards_mean_numbers(numbers, fits)

        # 7. Take the weighted mean of each cohort's estimates.
        pull = self._in_cohort @ (weights * calibration.residuals)
        total_weight = self._in_cohort @ weights
        for shrinkage in shrinkages.values():
            pull = pull + shrinkage.weight * (shrinkage.log_survivors - log_survivors)
            total_weight = total_weight + shrinkage.weight
        # In a simulation the taper moves on. A cohort that it has left with no estimate keeps the size that it had.
        following = np.maximum(log_survivors + pull / (total_weight + 1e-300), _FEWEST_SURVIVORS)
        return Pass(numbers, f, calibration, weights, lasting, shrinkages, following)

    def target_f(self, f: Floats) -> Floats:
        """For each cohort's last cell, [cohort, fit]: the mean F of the ages below it, or of the years before."""
        controls = self._controls
        ages_below = f[max(len(f) - 1 - controls.shk_ages, 0) : -1]  # for the cohorts that end at the oldest age
        first_year = max(f.shape[1] - 1 - controls.shk_yrs, 0)
        years_before = f[-2::-1, first_year:-1]  # for those that end in the last year, oldest first
        return np.concatenate([_mean_above_zero(ages_below, axis=0), _mean_above_zero(years_before, axis=1)])

    def _towards_mean_f(self, f: Floats, catch: Floats, fits: slice | Ints) -> Shrinkage:
        """The survivors that a last cell's catch leaves at the target F."""
        mean_f = self.target_f(f)
        if self._shifts:
            mean_f = mean_f * np.exp(self._shifts.log_f[:, fits])
        last_catch = catch[self.last_column, self.last_row]
        z = mean_f + self._m[self.last_column, self.last_row]
        log_survivors = np.log(last_catch / (mean_f * mean_abundance(z))) - z
        is_used = (mean_f > 0) & (last_catch > 0)
        return Shrinkage(np.where(is_used, log_survivors, 0), is_used / self._controls.fse**2)

    def _towards_mean_numbers(self, numbers: Floats, fits: slice | Ints) -> Shrinkage:
        """For the last year's power ages: the mean of ln N at the next age, weighted by one over its variance."""
        logs = np.log(numbers[1 : self._power_ages + 1])
        mean = self.taper @ logs / self.taper.sum()
        squares = self.taper @ (logs - mean[:, None]) ** 2
        log_survivors, weight = np.zeros((2, len(self.last_row), numbers.shape[-1]))
        youngest = slice(-1, -1 - self._power_ages, -1)
        log_survivors[youngest] = mean
        weight[youngest] = (self.taper.sum() - 1) / (squares + 1e-20)
        if self._shifts:
            log_survivors += self._shifts.log_numbers[:, fits]
        return Shrinkage(log_survivors, weight)

    def _assessed(self, numbers: Floats, f: Floats) -> History:
        """From [fit, year, age]. The plus group has N = C/E, at the M of the age below and the first F below it."""
        history = self._history
        if not history.plus_group:
            return history.assessed(numbers, f)
        plus_f = np.where(f[..., -1] > 0, f[..., -1], f[..., -2])
        plus_numbers = history.catch_number[..., -1] / exploitation_rate(plus_f, history.m[:, -2])
        numbers = np.dstack([numbers, np.nan_to_num(plus_numbers, posinf=0)])
        f = np.dstack([f, plus_f])
        # In a closed year it has no catch to be found from, but its fish live on.
        is_closed = np.broadcast_to(~history.catch_number.any(axis=-1), f.shape[:2])
        for year in 1 + np.flatnonzero(is_closed[:, 1:].any(axis=0)):
            carried = age_one_year(numbers[:, year - 1], f[:, year - 1] + history.m[year - 1], plus_group=True)
            numbers[:, year, -1] = np.where(is_closed[:, year], carried[:, -1], numbers[:, year, -1])
        return history.assessed(numbers, f)


def _mean_above_zero(f: Floats, axis: int) -> Floats:
    return np.asarray(f.sum(axis=axis) / (f > 0).sum(axis=axis))


def _sums_along_cohorts(m: Floats) -> Floats:
    """[year, age]: the sum from each cell to its cohort's last, both included."""
    sums = m.copy()
    for year in reversed(range(len(m) - 1)):
        sums[year, :-1] += sums[year + 1, 1:]
    return sums
