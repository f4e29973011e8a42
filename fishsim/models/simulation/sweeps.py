"""Reference points read off a sweep of F, as ICES defines them. A point beyond the sweep is NaN."""

from typing import NamedTuple

import numpy as np

from fishsim.arrays import Floats

RISKS = {"fp05": 0.05, "fp10": 0.1, "fp50": 0.5}
RANGE_SHARE = 0.95
# The widest gap between tried values, as a share of the point's own F, across which each is interpolated.
_WIDEST_AT_PEAK = 0.26
_WIDEST_AT_RANGE = 0.4
_WIDEST_AT_RISK = 0.15
_STEEP_FALL = 0.9


class Sweep(NamedTuple):
    """By F, rising."""

    f: Floats
    yields: Floats
    risk: Floats

    def _parabola(self, middle: int) -> np.polynomial.Polynomial:
        start = int(np.clip(middle - 1, 0, len(self.f) - 3))
        near = slice(start, start + 3)
        return np.polynomial.Polynomial.fit(self.f[near], self.yields[near], 2)

    def yield_at(self, f: float) -> float:
        """By the parabola through the three nearest points."""
        return float(self._parabola(int(np.abs(self.f - f).argmin()))(f))

    def peak(self) -> float:
        """The F of the highest yield."""
        top = int(self.yields.argmax())
        if top in (0, len(self.f) - 1) or not self.yields[top] > self.yields[-1]:
            return np.nan
        return float(self._parabola(top).deriv().roots()[0].real)

    def range_end(self, centre: float, direction: int) -> float:
        """The first F below (-1) or above (1) this one at which the yield is down to 95% of its own."""
        if np.isnan(centre):
            return np.nan
        level = RANGE_SHARE * self.yield_at(centre)
        beyond = np.flatnonzero((direction * (self.f - centre) > 0) & (self.yields < level))[::direction]
        if not len(beyond):
            return np.nan
        inner = self.f[beyond[0] - direction]
        fine = np.linspace(inner if direction * (inner - centre) > 0 else centre, self.f[beyond[0]], 2001)
        return float(fine[np.abs(self._parabola(beyond[0] - direction)(fine) - level).argmin()])

    def at_risk(self, risk: float) -> float:
        """The lowest F at which Prob1 reaches this, along straight lines."""
        after = int((self.risk >= risk).argmax())
        if after == 0:
            return np.nan
        either_side = slice(after - 1, after + 1)
        return float(np.interp(risk, self.risk[either_side], self.f[either_side]))

    def points(self, cap: float | None = None) -> dict[str, float]:
        """Fmsy and its range, before and after they are capped at Fp05; and the F at each risk.

        If Fmsy is capped, its lower end is found again from the yield there. `cap` is an Fp05 from another sweep.
        """
        if cap is None:
            cap = self.cap()
        peak = self.peak()
        upper = self.range_end(peak, 1)
        # Where the yield rises at first, a point that is missing lies above the sweep, and so above the cap.
        is_rising = self.yields.argmax() > 0
        fmsy = fmsy_upper = np.nan
        if is_rising and cap != 0:
            fmsy = float(np.fmin(peak, cap))
            fmsy_upper = float(np.fmin(upper, cap))
        return {
            "fmsy": fmsy,
            "fmsy_lower": self.range_end(fmsy, -1),
            "fmsy_upper": fmsy_upper,
            "fmsy_uncapped": peak,
            "fmsy_lower_uncapped": self.range_end(peak, -1),
            "fmsy_upper_uncapped": upper,
            **{name: self.at_risk(risk) for name, risk in RISKS.items()},
        }

    def cap(self) -> float:
        """Fp05; NaN if it lies above the sweep, and 0 if even the lowest F tried is too risky."""
        return 0.0 if self.risk[0] >= RISKS["fp05"] else self.at_risk(RISKS["fp05"])

    def wanted_next(self, fineness: float) -> Floats:
        """More values of F, in each gap that is too wide for the point in it. `fineness` scales what is too wide."""
        points = self.points()
        widest = dict.fromkeys(RISKS, _WIDEST_AT_RISK)
        widest |= dict.fromkeys(("fmsy_lower_uncapped", "fmsy_upper_uncapped"), _WIDEST_AT_RANGE)
        gaps = set()
        for name, share in widest.items():
            gap = int(np.searchsorted(self.f, points[name])) - 1
            if 0 <= gap < len(self.f) - 1 and self.f[gap + 1] - self.f[gap] > fineness * share * points[name]:
                gaps.add(gap)
        if not np.isnan(points["fmsy_uncapped"]):
            top = int(self.yields.argmax())
            is_steep = self.yields[top - 1 : top + 2].min() < _STEEP_FALL * self.yields[top]
            allowed = fineness * self.f[top] * (_WIDEST_AT_PEAK / 10 if is_steep else _WIDEST_AT_PEAK)
            gaps |= {gap for gap in (top - 1, top) if self.f[gap + 1] - self.f[gap] > allowed}
        return np.ravel([np.linspace(self.f[gap], self.f[gap + 1], 4)[1:-1] for gap in sorted(gaps)])
