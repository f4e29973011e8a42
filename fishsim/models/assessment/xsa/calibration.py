"""XSA's third step: each series is calibrated to the numbers, and then predicts them.

x is the log index, moved to 1 January, and n is ln N. Both are [observation, fit]. A mean is over one series' years,
weighted by the taper, and W is the sum of those weights.
"""

from typing import NamedTuple

import numpy as np

from fishsim.arrays import Bools, Floats, Ints
from fishsim.models.assessment.indices import Observations


class Calibration(NamedTuple):
    """Each series predicts n as intercept + slope x. The first four are [series, fit]."""

    log_q: Floats
    slope: Floats  # 1 but at the power ages
    intercept: Floats
    se: Floats
    residuals: Floats  # [observation, fit]: the predicted n less n
    variances: Floats  # [observation, fit]: of each prediction


class Calibrator:
    def __init__(self, observations: Observations, year_weights: Floats, q_from: Ints, is_power: Bools) -> None:
        """`year_weights` is by observation. `q_from` is, for each series, the one whose catchability it has."""
        self._series_of = observations.series_of
        self._q_from = q_from
        self.is_power = is_power
        self.total_weight = observations.is_of @ year_weights[:, None]  # W, [series, 1]
        self._averaging = observations.is_of * year_weights / self.total_weight  # [series, observation]

    def calibrate(self, x: Floats, n: Floats, with_power: bool) -> Calibration:
        """Constant catchability at every age; and then, if `with_power`, the power model at the youngest."""
        calibration = self._constant_catchability(x, n)
        if with_power and self.is_power.any():
            self._put_in_power_model(calibration, x, n)
        return calibration

    def _constant_catchability(self, x: Floats, n: Floats) -> Calibration:
        """ln q = mean(x - n), and the prediction is x - ln q. Its variance is mean(residual^2) (W + 1)/(W - 1)."""
        log_ratios = x - n
        log_q = (self._averaging @ log_ratios)[self._q_from]
        residuals = log_ratios - log_q[self._series_of]
        variance = self._averaging @ residuals**2 * (self.total_weight + 1) / (self.total_weight - 1)
        return Calibration(log_q, np.ones(log_q.shape), -log_q, np.sqrt(variance), residuals, variance[self._series_of])

    def _put_in_power_model(self, calibration: Calibration, x: Floats, n: Floats) -> None:
        """The index is regressed on abundance, and the line is inverted.

        slope = mean(dn^2) / mean(dn dx), where d is a departure from the mean. The prediction is mean(n) + slope dx,
        and its variance is mean(residual^2) W/(W - 2) (1 + 1/W + dx^2/(W mean(dx^2))).
        """
        power = self.is_power
        own = power[self._series_of]  # these series' observations
        averaging = self._averaging[power][:, own]
        series_of = (np.cumsum(power) - 1)[self._series_of[own]]
        weight = self.total_weight[power]

        mean_x = averaging @ x[own]
        mean_n = averaging @ n[own]
        dx = x[own] - mean_x[series_of]
        dn = n[own] - mean_n[series_of]
        slope = averaging @ dn**2 / (averaging @ (dn * dx))
        residuals = slope[series_of] * dx - dn
        variance = averaging @ residuals**2 * weight / (weight - 2)
        leverage = (1 + dx**2 / (averaging @ dx**2)[series_of]) / weight[series_of]

        calibration.slope[power] = slope
        calibration.intercept[power] = mean_n - slope * mean_x
        calibration.se[power] = np.sqrt(variance)
        calibration.residuals[own] = residuals
        calibration.variances[own] = variance[series_of] * (1 + leverage)
