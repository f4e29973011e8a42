"""Fitting the family of spawner-recruit curves, with no starting values asked for.

Fits are made with spawners and recruits over their means and environmental terms standardised, and then
converted back. So they cannot depend on the units.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fishsim.arrays import Bools, Floats, Ints
from fishsim.models.fitting.batch_fit import batch_predict, fit_batch
from fishsim.models.fitting.expression import Expression
from fishsim.models.fitting.hockey_stick import best_corner
from fishsim.models.fitting.least_squares import Fit, Problem, describe_fit, fit_least_squares
from fishsim.models.fitting.statistics import LinearFit, linear_regression, serial_correlation
from fishsim.models.population.recruitment import FORMS, SPAWNERS, Curve, Scatter, parameter_names, with_environment

# The power of the spawners' unit that b and c carry.
_DIMENSIONS = {
    "ricker": (-1,),
    "cushing": (0,),
    "beverton-holt": (1,),
    "clark-ricker": (-1, 1),
    "clark-cushing": (0, 1),
    "shepherd": (1, 0),
    "hockey-stick": (1,),
}
_SMALLEST_HALF_SATURATION = 1e-9  # of mean spawners; below zero the curve would have a pole
_BATCH_NUMBERS = 2**19


@dataclass(frozen=True)
class Observations:
    """A row for each year class, in order of time."""

    spawners: Floats
    recruits: Floats
    terms: Mapping[str, Floats] = field(default_factory=dict)
    years: Ints | None = None

    def __len__(self) -> int:
        return len(self.spawners)

    def select(self, rows: Bools | NDArray[np.intp]) -> "Observations":
        """These year classes only."""
        terms = {name: values[rows] for name, values in self.terms.items()}
        return Observations(
            self.spawners[rows], self.recruits[rows], terms, None if self.years is None else self.years[rows]
        )

    def with_terms(self, names: list[str]) -> "Observations":
        """With these environmental terms only."""
        return replace(self, terms={name: self.terms[name] for name in names})

    @property
    def variables(self) -> dict[str, Floats]:
        return {SPAWNERS: self.spawners} | {term_variable(name): values for name, values in self.terms.items()}


def term_variable(name: str) -> str:
    """The name of a term's values in a formula. Its plain name is that of its coefficient."""
    return f"[{name}]"


def linear_form(model: str, data: Observations) -> tuple[str, Floats, dict[str, Floats]]:
    """The bulletin's linear form (its Table 16): the dependent's name and values, and the predictors.

    Curves that it has none for are given Cushing's.
    """
    s, r = data.spawners, data.recruits
    depensation = {"1/P": 1 / s} if model.startswith("clark") else {}
    if model.endswith("ricker"):
        return "ln(R/P)", np.log(r / s), {"P": s, **depensation}
    return "ln(R)", np.log(r), {"ln(P)": np.log(s), **depensation}


TRANSFORMABLE = ("ricker", "cushing", "beverton-holt", "clark-ricker", "clark-cushing")


def transformed_fit(model: str, data: Observations) -> tuple[str, list[str], LinearFit, Floats]:
    """A linear fit to transformed variables: their names, the fit, and its predictions of recruits."""
    s = data.spawners
    if model == "beverton-holt":
        line = linear_regression(s / data.recruits, s)
        return "P/R", ["P"], line, s / line.predicted
    dependent, y, predictors = linear_form(model, data)
    line = linear_regression(y, *predictors.values(), *data.terms.values())
    return (
        dependent,
        [*predictors, *data.terms],
        line,
        np.exp(line.predicted) * (s if "/" in dependent else 1),
    )


class CurveFitter:
    """One model and error law on one set of observations."""

    def __init__(self, model: str, lognormal: bool, data: Observations) -> None:
        self.model, self.lognormal, self.data = model, lognormal, data
        self.names = [*parameter_names(model), *data.terms]
        self.form = with_environment(FORMS[model], ((name, term_variable(name)) for name in data.terms))
        standard = {name: (values - values.mean()) / values.std() for name, values in data.terms.items()}
        self._scaled = Observations(
            data.spawners / data.spawners.mean(), data.recruits / data.recruits.mean(), standard
        )
        self._lower = np.full(len(self.names), -np.inf)
        if model in ("beverton-holt", "shepherd"):
            self._lower[1] = _SMALLEST_HALF_SATURATION
        self._problem = self._problem_for(self._scaled, self._lower)
        self._best: Floats | None = None

    def _problem_for(self, data: Observations, lower: Floats) -> Problem:
        formula = Expression("ALOG", (self.form,)) if self.lognormal else self.form
        observed = np.log(data.recruits) if self.lognormal else data.recruits
        return Problem(formula, self.names, data.variables, observed, lower=lower)

    def fit(self) -> Fit:
        """The fit, in the data's own units and, if lognormal, on the scale of ln R."""
        starts, failure = self._starts(), None
        values, rss, _ = self._refit(starts, np.ones((len(starts), len(self.data))))
        self._best = values[rss.argmin()]
        if self.model != "hockey-stick":
            scaled = fit_least_squares(self._problem, self._best)
            self._best, failure = scaled.estimates, scaled.failure
        estimates = self._unscaled(self._best[None])[0]
        lower = np.where(self._best <= self._lower, estimates, -np.inf)
        fit = describe_fit(self._problem_for(self.data, lower), estimates, failure=failure)
        if (
            self.model == "hockey-stick"
            and not self._scaled.spawners.min() < self._best[1] < self._scaled.spawners.max()
        ):
            loose = np.arange(len(estimates)) == 1
            return replace(
                fit, undetermined=fit.undetermined | loose, std_errors=np.where(loose, np.nan, fit.std_errors)
            )
        return fit

    def refit(self, weights: Floats) -> tuple[Floats, Bools]:
        """After `fit`: the estimates for each row of `weights[fit, case]`, and which converged."""
        assert self._best is not None
        values, _, converged = self._refit(np.tile(self._best, (len(weights), 1)), weights)
        estimates = self._unscaled(values)
        return estimates, converged & np.isfinite(estimates).all(axis=1)

    def bootstrap(self, draws: int, seed: int) -> Floats:
        """Estimates from resamples of the years, less those that did not converge."""
        count, random = len(self.data), np.random.default_rng(seed)
        stride, kept = max(1, _BATCH_NUMBERS // count), []
        for done in range(0, draws, stride):
            weights = random.multinomial(count, np.full(count, 1 / count), size=min(stride, draws - done))
            estimates, converged = self.refit(weights.astype(float))
            kept.append(estimates[converged])
        return np.concatenate(kept)

    def predict(self, estimates: Floats, data: Observations) -> Floats:
        """Recruits at each row's spawners and environment, in the data's units. A lognormal fit gives the median."""
        return self.curve(estimates).recruits(data.spawners, data.variables)

    def curve(self, estimates: Floats) -> Curve:
        """The curve that has these estimates, in the order of `names`."""
        return Curve(self.form, dict(zip(self.names, estimates.tolist(), strict=True)))

    def _refit(self, starts: Floats, weights: Floats) -> tuple[Floats, Floats, Bools]:
        stride = max(1, _BATCH_NUMBERS // len(self.data))
        solve = self._fit_corners if self.model == "hockey-stick" else lambda *part: fit_batch(self._problem, *part)
        parts = [solve(starts[n : n + stride], weights[n : n + stride]) for n in range(0, len(starts), stride)]
        values, rss, converged = map(np.concatenate, zip(*parts, strict=True))
        return values, rss, converged

    def _fit_corners(self, starts: Floats, weights: Floats) -> tuple[Floats, Floats, Bools]:
        """Take turns between the exact corner and the environmental coefficients."""
        data, values = self._scaled, starts.copy()
        terms = np.array(list(data.terms.values())).reshape(-1, len(data))
        for _ in range(200):
            before = values[:, 1].copy()
            values[:, :2] = best_corner(
                data.spawners, data.recruits, weights, np.exp(values[:, 2:] @ terms), self.lognormal
            )
            values, rss, converged = fit_batch(self._problem, values, weights, np.arange(len(self.names)) == 1)
            if not data.terms or np.allclose(values[:, 1], before, rtol=1e-9, atol=0):
                break
        return values, rss, converged

    def _starts(self) -> Floats:
        """A few good points: the linear fit where there is one, and the best of a grid of shapes."""
        data = self._scaled
        usable = data.select((data.spawners > 0) & (data.recruits > 0))
        _, y, predictors = linear_form(self.model, usable)
        line = linear_regression(y, *predictors.values(), *usable.terms.values()).coefficients[1:]
        density, effects = line[: len(predictors)], line[len(predictors) :]
        shapes: list[Any]
        if self.model.endswith(("ricker", "cushing")):
            signs = np.where([name == "ln(P)" for name in predictors], 1, -1)
            shapes = [density * signs, *([b, 0][: len(signs)] for b in (-0.5, 0.0, 0.5, 1.0, 2.0))]
        else:
            corners = np.geomspace(usable.spawners.min() / 3, usable.spawners.max() * 3, 8)
            shapes = (
                list(product(corners, (0.5, 1.0, 2.0, 5.0))) if self.model == "shepherd" else [[b] for b in corners]
            )
        starts = np.array([[1.0, *shape, *effects] for shape in shapes])
        misfit = np.empty(len(starts))
        with np.errstate(all="ignore"):
            for number, start in enumerate(starts):
                shape, observed = batch_predict(self._problem, start[None])[0], self._problem.observed
                start[0] = np.exp((observed - shape).mean()) if self.lognormal else shape @ observed / (shape @ shape)
                misfit[number] = self._problem.rss(start)
        return starts[np.argsort(misfit)[: 8 if len(data) < 5000 else 2]]

    def _unscaled(self, scaled: Floats) -> Floats:
        data, unit = self.data, self.data.spawners.mean()
        factors = [
            1,
            *(unit**power for power in _DIMENSIONS[self.model]),
            *(1 / v.std() for v in data.terms.values()),
        ]
        values = np.asarray(scaled * factors)
        values[:, 0] = 1
        # The multiplier a is whatever makes the two agree at the mean spawners and environment.
        means = {name: float(column.mean()) for name, column in data.variables.items()}
        centre = dict.fromkeys(means, 0.0) | {SPAWNERS: 1.0}
        wanted = self.form.evaluate({**centre, **dict(zip(self.names, scaled.T, strict=True))})
        with np.errstate(all="ignore"):
            values[:, 0] = (
                data.recruits.mean()
                * wanted
                / self.form.evaluate({**means, **dict(zip(self.names, values.T, strict=True))})
            )
        return values


def scatter_of(observed: Floats, predicted: Floats, freedom: int, years: Ints | None) -> Scatter | None:
    """The variation of ln(observed / predicted), if every one has a value."""
    if not ((observed > 0) & (predicted > 0)).all() or freedom < 1:
        return None
    residuals = np.log(observed / predicted)
    sigma = float(np.sqrt(((residuals - residuals.mean()) ** 2).sum() / freedom))
    rho = float(np.clip(np.nan_to_num(serial_correlation(residuals, years)), -0.999, 0.999))
    return Scatter(sigma, rho, tuple(residuals.tolist()))
