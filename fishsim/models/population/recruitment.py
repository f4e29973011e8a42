"""The one family of spawner-recruit curves, for fitting and simulation alike."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np

from fishsim.arrays import AnyArray, Floats, Real
from fishsim.models.fitting.expression import Expression, exp
from fishsim.models.population.environment import LinkTest, Term

SPAWNERS = "SPOP"
TOTAL_BIOMASS = "TPOP"
PRORATED = ("PROA", "PROB")

_S, _A, _B, _C = (Expression(name) for name in (SPAWNERS, "a", "b", "c"))
_RICKER = _A * _S * exp(-_B * _S)
_CUSHING = _A * _S**_B
FORMS = {
    "ricker": _RICKER,
    "cushing": _CUSHING,
    "beverton-holt": _A * _S / (_B + _S),
    "clark-ricker": _RICKER * exp(-_C / _S),
    "clark-cushing": _CUSHING * exp(-_C / _S),
    "shepherd": _A * _S / (Expression(1.0) + (_S / _B) ** _C),
    "hockey-stick": _A * Expression("MIN", (_S, _B)),
}

# Three of FORMS as special cases of one formula, so that replicates with different curves can be stepped at once.
MIXTURE = _A * Expression("MIN", (_S, _C)) * exp(-_B * _S) / (Expression(1.0) + Expression("d") * _S)
_NO_CORNER = 1e19


def in_mixture(models: AnyArray, a: Floats, b: Floats) -> dict[str, Floats]:
    """The parameters with which MIXTURE is each of these Ricker, Beverton-Holt or hockey-stick curves."""
    is_beverton_holt = models == "beverton-holt"
    return {
        "a": np.where(is_beverton_holt, a / b, a),
        "b": np.where(models == "ricker", b, 0.0),
        "c": np.where(models == "hockey-stick", b, _NO_CORNER),
        "d": np.where(is_beverton_holt, 1 / b, 0.0),
    }


def annual_variable(number: int) -> str:
    """The name by which a curve reads the annual series of this number, counted from 1."""
    return f"ENV({number})"


def parameter_names(model: str) -> list[str]:
    """The parameters of one of FORMS: a, b and perhaps c."""
    return sorted(FORMS[model].variables() - {SPAWNERS})


def with_environment(form: Expression, terms: Iterable[tuple[str, str]]) -> Expression:
    """The form times exp(parameter x variable) for each pair of names."""
    for parameter, variable in terms:
        form = form * exp(Expression(parameter) * Expression(variable))
    return form


class Scatter(NamedTuple):
    """What a fit knows of the variation around its curve."""

    sigma: float  # standard deviation of ln(observed / predicted)
    rho: float  # its lag-1 correlation
    residuals: tuple[float, ...] = ()  # ln(observed / predicted), in order of time
    draws: Mapping[str, tuple[float, ...]] = {}  # bootstrap values by parameter


class Curve(NamedTuple):
    """Recruits as a formula in spawning biomass, environmental variables and named parameters."""

    form: Expression
    parameters: Mapping[str, float] = {}
    name: str = ""  # of a published curve
    heading: str = ""
    lag: int | None = None  # years from spawning to recruitment in the data that were fitted
    recruits_in: str | None = None  # numbers or biomass, where the fit knew
    mean_environment: Mapping[str, float] = {}  # by variable, over the years fitted
    scatter: Scatter | None = None
    predicts: str | None = None  # the median of recruitment, as a fit to logarithms does, or its mean
    recruit_age: int | None = None  # where the data said
    units: str | None = None  # of spawning biomass
    by_steepness: "Steepness | None" = None  # in place of a and b, until a stock gives them
    terms: Mapping[str, Term] = {}  # by variable, for those that the curve names
    link_test: LinkTest | None = None

    @property
    def mean_over_curve(self) -> float:
        """exp(sigma^2 / 2) for a median with lognormal scatter; otherwise 1."""
        return float(np.exp(self.scatter.sigma**2 / 2)) if self.scatter and self.predicts == "median" else 1.0

    @property
    def formula(self) -> Expression:
        return self.form.substitute(self.parameters)

    @property
    def series(self) -> set[str]:
        """The environmental variables that the curve reads."""
        return self.formula.variables() - {SPAWNERS, TOTAL_BIOMASS}

    def times(self, factor: float) -> "Curve":
        """The curve with its recruits multiplied by this."""
        if abs(factor - 1) < 1e-14:
            return self
        return self._replace(form=Expression(factor) * self.form, name="", heading="")

    def in_typical_year(self, spawners: Floats) -> Floats:
        """Recruitment at the mean environment, in the shape of `spawners`."""
        others: dict[str, Any] = {**dict.fromkeys(self.series, 0.0), TOTAL_BIOMASS: spawners, **self.mean_environment}
        return np.broadcast_to(self.recruits(spawners, others), np.shape(spawners))

    def in_environment(self, values: Mapping[str, float]) -> "Curve":
        """The curve, whose typical year has these values of its variables."""
        return self._replace(mean_environment={**self.mean_environment, **values})

    def effect_of(self, values: Mapping[str, Real]) -> float:
        """The mean recruits at these values of its variables, over those of its typical year. It may be NaN.

        A formula's effect may depend on the size of the stock, so this is the median over many sizes.
        """
        sizes = np.geomspace(1e-3, 1e12, 16)[:, None]
        with np.errstate(all="ignore"):
            recruits = self.recruits(sizes, {**dict.fromkeys(self.series, 0.0), **self.mean_environment, **values})
            ratios = (recruits / self.in_typical_year(sizes)).mean(axis=-1)
        ratios = ratios[np.isfinite(ratios) & (ratios > 0)]
        return float(np.median(ratios)) if ratios.size else np.nan

    def with_free(self, names: Iterable[str]) -> Expression:
        """The formula with its parameters' values put in, but for these."""
        return self.form.substitute({name: value for name, value in self.parameters.items() if name not in names})

    def recruits(self, spawners: Real, others: Mapping[str, Real] | None = None) -> Floats:
        """Recruitment. `others` holds the other variables, and may override parameters."""
        return clear_extinct(self.form.evaluate({**self.parameters, **(others or {}), SPAWNERS: spawners}), spawners)


class Steepness(NamedTuple):
    """A Ricker or Beverton-Holt curve by its unfished recruitment R0, and the share h of that at a fifth of S0."""

    model: str
    steepness: float
    r0: float

    def parameters(self, unfished_spawners: float) -> dict[str, float]:
        """a and b of FORMS, for the unfished spawning biomass S0 (Mace and Doonan 1988).

        Beverton-Holt has a = 4 h R0/(5 h - 1) and b = S0 (1 - h)/(5 h - 1). Ricker has b = ln(5 h)/(0.8 S0) and a =
        exp(b S0) R0/S0.
        """
        h, r0, s0 = self.steepness, self.r0, unfished_spawners
        if self.model == "ricker":
            return {"a": float((5 * h) ** 1.25 * r0 / s0), "b": float(np.log(5 * h) / (0.8 * s0))}
        return {"a": 4 * h * r0 / (5 * h - 1), "b": s0 * (1 - h) / (5 * h - 1)}


def clear_extinct(recruits: Floats, spawners: Real) -> Floats:
    """Several forms are 0/0 or infinite with no spawners, where there can be no recruits."""
    return np.where((np.asarray(spawners) == 0) & ~np.isfinite(recruits), 0.0, recruits)


class PublishedCurve(NamedTuple):
    model: str
    heading: str
    parameters: Mapping[str, float]
    environment: Mapping[str, str] = {}  # parameter -> the variable it multiplies


def _transport(model: str, a: float, b: float, upwelling: float, divergence: float) -> PublishedCurve:
    return PublishedCurve(
        model,
        f"{model.upper()} BMDP3R TRANSPORT MODEL",
        {"a": a, "b": b, "upwelling": upwelling, "divergence": divergence},
        {"upwelling": "PROA", "divergence": "PROB"},
    )


def _sea_level(model: str, heading: str, *values: float) -> PublishedCurve:
    environment = {"sea_level": "ENV(1)", "pressure": "PROA", "temperature": "ENV(2)"}
    parameters = dict(zip(("a", "b", *environment), values, strict=True))
    return PublishedCurve(model, f"{heading} BMDP3R SEA LEVEL MODEL", parameters, environment)


# Parrish and MacCall (1978), Tables 17 and 19, for Pacific mackerel in thousands of pounds.
PUBLISHED = {
    "ricker-transport": _transport("ricker", 0.97815, 3.7741e-5, 0.020787, 0.0039065),
    "cushing-transport": _transport("cushing", 43577000.0, -0.84881, 0.02350, 0.00469),
    "ricker-nonlinear": PublishedCurve("ricker", "RICKER BMDP3R MODEL", {"a": 0.88093, "b": 2.53e-6}),
    "ricker-linear": PublishedCurve("ricker", "RICKER LINEAR MODEL", {"a": 0.50787, "b": 2.14e-6}),
    "cushing-nonlinear": PublishedCurve("cushing", "CUSHING BMDP3R MODEL", {"a": 1069.9, "b": 0.36187}),
    "cushing-linear": PublishedCurve("cushing", "CUSHING LINEAR MODEL", {"a": 8.1238, "b": 0.72888}),
    "ricker-sea-level": _sea_level("ricker", "RICKER", 51608.0, 3.53e-6, -2.5004, -0.25594, 0.53309),
    "cushing-sea-level": _sea_level("cushing", "CUSHING", 100850000.0, 0.095703, -2.768, -0.09858, 0.65528),
    "reduced-ricker-sea-level": _sea_level("ricker", "REDUCED RICKER", 4214.2, 3.51e-6, -2.1837, -0.19759, 0.51148),
    # Printed as P / (6.1961 + 0.0000030821 P).
    "beverton-holt-linear": PublishedCurve(
        "beverton-holt", "BEVERTON AND HOLT LINEAR MODEL", {"a": 1 / 3.0821e-6, "b": 6.1961 / 3.0821e-6}
    ),
    # The table's exponent reads -3501/P, but the text and a refit both make it positive.
    "clark-ricker-nonlinear": PublishedCurve(
        "clark-ricker", "CLARK-RICKER BMDP3R MODEL", {"a": 0.85112, "b": 2.42e-6, "c": -3501.0}
    ),
    "clark-cushing-nonlinear": PublishedCurve(
        "clark-cushing", "CLARK-CUSHING BMDP3R MODEL", {"a": 2435.4, "b": 0.29910, "c": 7524.3}
    ),
}
_APRIL_TO_JUNE = (3, 4, 5)
_PUBLISHED_TERMS = {name: Term(name, name, _APRIL_TO_JUNE, (1 / 3,) * 3) for name in ("upwelling", "divergence")}
DEFAULT_CURVE = "ricker-transport"
PUBLISHED_UNITS = "thousands of pounds"


def published_curve(name: str) -> Curve:
    """A curve of Parrish and MacCall (1978). Spawners and recruits are biomass, in thousands of pounds."""
    entry = PUBLISHED[name]
    form = with_environment(FORMS[entry.model], entry.environment.items())
    terms = {variable: _PUBLISHED_TERMS.get(term, Term(term, term)) for term, variable in entry.environment.items()}
    return Curve(form, entry.parameters, name, entry.heading, recruits_in="biomass", units=PUBLISHED_UNITS, terms=terms)
