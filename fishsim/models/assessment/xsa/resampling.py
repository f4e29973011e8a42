"""What XSA's bootstrap refits: other indices, and other targets of shrinkage.

Shrinkage is one more source of estimates, and is treated as a survey is. Its miss in the fit is taken away, so that
a refit is not shrunk a second time, and a drawn error is put in its place.
"""

import numpy as np

from fishsim.arrays import Floats
from fishsim.models.assessment.indices import error_scales, resampled_residuals
from fishsim.models.assessment.method import FITS_AT_ONCE, Fit
from fishsim.models.assessment.xsa.controls import XsaControls
from fishsim.models.assessment.xsa.passes import Passes, Shifts

_MOST_LEVERAGE = 0.75  # a residual is at most doubled

# Weakly shrunk survivors are too many on average, and their refits more so. Every second refit's departure from the
# fit is therefore reversed, so that the draws do not have that bias twice.
_DIRECTIONS = np.resize([1.0, -1.0], (FITS_AT_ONCE, 1))
_WIDEST_REVERSAL = np.log(5)  # a cohort that sinks in a refit would otherwise come back without limit


class Resampler:
    """For one fit that has converged."""

    def __init__(self, fit: Fit, controls: XsaControls) -> None:
        self._fit = fit
        self._controls = controls
        self._passes = passes = Passes(fit.history, fit.surveys, controls)
        seen = passes.observations
        with np.errstate(all="ignore"):
            last = passes.one_pass(fit.state.T, slice(None), with_power=True)
            own_f = last.f[passes.last_column, passes.last_row]
            self._f_misses = _finite(np.log(own_f / passes.target_f(last.f))[:, 0])  # by cohort
            self._yearly_misses = _yearly_misses(last.f[..., 0], controls.shk_yrs)  # [year, age]
            self._lasting_sd, self._passing_sd = _errors_at_oldest_age(last.f[..., 0], controls.shk_ages, passes.taper)

        self._number_misses, self._number_sd = np.zeros((2, len(passes.last_row)))
        if towards_mean := last.shrinkages.get("p_shrinkage"):
            is_shrunk = towards_mean.weight[:, 0] > 0
            self._number_misses[is_shrunk] = (fit.state[0] - towards_mean.log_survivors[:, 0])[is_shrunk]
            self._number_sd[is_shrunk] = towards_mean.weight[is_shrunk, 0] ** -0.5

        # Each value has drawn its cohort and its catchability towards it, so its residual is less than its error.
        weights = last.weights[:, 0]
        of_surveys = np.bincount(passes.cohort_of, weights, len(passes.last_row))
        total = of_surveys + sum(shrinkage.weight[:, 0] for shrinkage in last.shrinkages.values())
        self._year_weights = passes.index_weights[seen.rows]
        leverage = last.lasting[:, 0] * weights / np.maximum(total[passes.cohort_of], 1e-300)
        leverage += self._year_weights / passes.calibrator.total_weight[seen.series_of, 0]
        self._errors = fit.residuals[0] / np.sqrt(1 - np.minimum(leverage, _MOST_LEVERAGE))
        # An age above qage may have a mean residual, which the refits must not meet a second time.
        means = seen.is_of @ (self._year_weights * self._errors) / passes.calibrator.total_weight[:, 0]
        self._errors -= means[seen.series_of]
        self._fitted = seen.log_values[0] - fit.residuals[0]

    def draws(self, count: int, random: np.random.Generator) -> Fit:
        """A whole batch is always drawn, so that more resamples leave the first ones as they were."""
        fit, seen = self._fit, self._passes.observations
        scales = error_scales(self._passes.index_weights, FITS_AT_ONCE, random)
        errors = resampled_residuals(seen, self._errors, self._year_weights, FITS_AT_ONCE, random)
        indices = self._fitted + scales * errors
        log_f = self._f_misses + scales * self._errors_of_target_f(random) + _DIRECTIONS * self._hidden_trend(random)
        log_numbers = self._number_misses + self._number_sd * random.standard_normal(log_f.shape)
        shifts = Shifts(log_f[:count].T, log_numbers[:count].T)
        passes = Passes(fit.history, seen.with_values(indices[:count]), self._controls, shifts)
        refits = passes.solve(fit.state, is_near=True)
        reversed_state = fit.state + np.minimum(fit.state - refits.state, _WIDEST_REVERSAL)
        return passes.with_survivors(refits, np.where(_DIRECTIONS[:count] > 0, refits.state, reversed_state))

    def _errors_of_target_f(self, random: np.random.Generator) -> Floats:
        """[fit, cohort]. They are normal, and as large as the misses that the same rule makes within the fit."""
        years, ages = self._yearly_misses.shape
        weights = self._passes.taper / self._passes.taper.sum()

        # A random sum of whole years' misses errs alike at all the ages, as F does.
        in_last_year = random.standard_normal((FITS_AT_ONCE, years)) * np.sqrt(weights) @ self._yearly_misses

        at_oldest_age = self._lasting_sd * random.standard_normal((FITS_AT_ONCE, 1))
        at_oldest_age = at_oldest_age + self._passing_sd * random.standard_normal((FITS_AT_ONCE, years))
        return np.hstack([at_oldest_age, in_last_year[:, : ages - 1][:, ::-1]])

    def _hidden_trend(self, random: np.random.Generator) -> Floats:
        """[fit, cohort]. Where the last year's miss stands out from the others, F has a trend that shrinkage hides.

        The part that is hidden is taken to lie between none and twice the part that shows.
        """
        *earlier, last = self._yearly_misses.mean(axis=1)
        usual_square = np.average(np.square(earlier), weights=self._passes.taper[:-1])
        trend = last * max(1 - usual_square / (last**2 + 1e-300), 0)
        ends_in_last_year = np.arange(len(self._f_misses)) >= len(self._yearly_misses)
        return np.asarray(trend * random.uniform(0, 2, (FITS_AT_ONCE, 1)) * ends_in_last_year)


def _yearly_misses(f: Floats, shrinkage_years: int) -> Floats:
    """ln(F over its mean in the years before), [year, age], from f[age, year]."""
    misses = np.zeros(f.T.shape)
    for year in range(1, len(misses)):
        before = f[:, max(year - shrinkage_years, 0) : year]
        misses[year] = np.log(f[:, year] * (before > 0).sum(axis=1) / before.sum(axis=1))
    return _finite(misses)


def _errors_at_oldest_age(f: Floats, shrinkage_ages: int, taper: Floats) -> tuple[float, float]:
    """The sd of its target's error: the part that lasts through all the years, and the part that is one year's.

    The oldest F cannot show this error, since the target has set it. But shrinkage takes the oldest age to be like
    those below it, so it may differ from their mean as much as the most fished of them does.
    """
    ages = f[max(len(f) - 1 - shrinkage_ages, 0) :]
    relative = _finite(ages / ages.mean(axis=0) - 1)
    lasting = np.average(relative, axis=1, weights=taper)
    passing = np.average((relative - lasting[:, None]) ** 2, axis=1, weights=taper)
    freedom = max(len(ages) - 1, 1)
    return float(lasting.max()), float(np.sqrt(passing.sum() / freedom))


def _finite(misses: Floats) -> Floats:
    """A cell with no catch, or with no target, has no miss."""
    return np.where(np.isfinite(misses), misses, 0.0)
