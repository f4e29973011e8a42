"""Process error in recruitment, as `risk` and `mse` both read it."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from fishsim import limits
from fishsim.errors import InputError, Notes
from fishsim.models.population.recruitment import SPAWNERS, TOTAL_BIOMASS, Curve
from fishsim.models.simulation.deviates import ErrorModel
from fishsim.programs.common.environment.outlook import USUAL_BLOCK, Outlook
from fishsim.readers.declarations import FLAG, NAME, NUMBER, WHOLE, Described, Setting, Settings
from fishsim.readers.fields import Range

Draws = Mapping[str, tuple[float, ...]]
_FEW_DRAWS = 0.05  # as a share of them all
SIGMA = Setting(
    "sigma",
    NUMBER,
    "The stationary standard deviation of ln recruitment about the curve.",
    Described("a saved fit's"),
    Range(0, 5),
    common=True,
)
REPLICATES = Setting("replicates", WHOLE, "How many replicates to simulate.", 1000, Range(1), common=True)
CATCH_CV = Setting("catch_cv", NUMBER, "Lognormal error, of mean 1, in the catch that is taken.", 0.0, Range(0, 5))
DEVIATE_SETTINGS = (
    Setting(
        "deviates",
        NAME,
        "Draw lognormal deviations, a saved fit's residuals, or the observed years of the curve's series.",
        "lognormal",
        choices=("lognormal", "residuals", "environment"),
    ),
    Setting(
        "block",
        WHOLE,
        "Residuals and observed years are drawn in runs of this length, which wrap round.",
        USUAL_BLOCK,
        Range(1, limits.YEARS),
        "years",
    ),
    Setting(
        "parameter_draws",
        FLAG,
        "Give each replicate one of a saved fit's bootstrap draws.",
        Described("if it has them, and sigma is above 0"),
    ),
)


def read_error_model(
    section: Settings,
    curve: Curve,
    observed_years: int,
    size: float | None,
    notes: Notes,
    outlook: Outlook | None = None,
) -> ErrorModel:
    """`size` is that of the stock, against which draws that set it no limit are found; None keeps them all.

    `observed_years` are those of series that are listed in order. Any others are in the `outlook`.
    """
    resampled_years = outlook.climates[0].past_years if outlook else 0
    scatter = curve.scatter
    place = section.place_of("deviates")
    deviates = section.value("deviates")
    if deviates == "residuals":
        if not (scatter and scatter.residuals):
            raise InputError(place, "residuals come from a saved fit; give one with --recruitment")
        for key in section.keys() & {"sigma", "rho"}:
            section[key].fail("this has no use when residuals are resampled")
    elif deviates == "environment" and not (curve.series and (observed_years or resampled_years)):
        raise InputError(place, "the recruitment curve has no environmental terms to resample")
    elif deviates == "lognormal" and "sigma" not in section and not scatter:
        raise InputError(section.place, "say how much recruitment varies, with --sigma, or give a saved fit")
    sigma = section.value("sigma", scatter.sigma if scatter else 0.0)
    draws = scatter.draws if scatter else {}
    if section.flag("parameter_draws") and not draws:
        section["parameter_draws"].fail("the curve has none; fit it with --bootstrap and --save")
    if "block" in section and deviates == "lognormal" and not resampled_years:
        notes.note(section["block"].place, "this has no effect on lognormal deviates")
    if scatter and len(scatter.residuals) > 9 and not section.keys() & {"deviates", "sigma"}:
        _doubt_lognormal(curve, np.array(scatter.residuals), section, notes)
    return ErrorModel(
        replicates=section.value("replicates"),
        seed=section.value("seed"),
        sigma=sigma,
        rho=section.number("rho", scatter.rho if scatter else 0.0, section.bounds("rho")),
        about_median=curve.predicts == "median",
        residuals=scatter.residuals if scatter and deviates == "residuals" else (),
        environment_years=observed_years if deviates == "environment" else 0,
        has_random_climate=bool(outlook and any(climate.is_random for climate in outlook.climates)),
        block=section.value("block"),
        catch_cv=section.value("catch_cv"),
        draws=_bounded(draws, curve, size, section, notes) if section.value("parameter_draws", sigma > 0) else {},
    )


def _doubt_lognormal(curve: Curve, residuals: Any, section: Settings, notes: Notes) -> None:
    if curve.mean_over_curve > 1.2 * (observed := np.exp(residuals).mean()) and curve.predicts == "median":
        doubt = f"lognormal deviates make mean recruitment {curve.mean_over_curve:.3g} times the curve"
        advice = "give --deviates residuals, or --deviates lognormal to keep them"
        notes.warn(
            section.place_of("recruitment"), f"{doubt}, but the fit's own years average {observed:.3g}; {advice}"
        )


def _bounded(draws: Draws, curve: Curve, size: float | None, section: Settings, notes: Notes) -> Draws:
    """Leave out the draws under which a stock would grow for ever."""
    if not draws or size is None:
        return draws
    sizes = np.array([[1e4], [1e5]]) * size
    values: dict[str, Any] = {**dict.fromkeys(curve.series, 0.0), **curve.parameters}
    values |= {name: np.array(drawn) for name, drawn in draws.items()} | {SPAWNERS: sizes, TOTAL_BIOMASS: sizes}
    large, larger = curve.form.evaluate(values) / sizes
    kept = (larger < large) | (larger == 0)
    if kept.all() or not kept.any():
        return draws
    doubt = f"{(~kept).sum()} of the {len(kept)} bootstrap draws set no limit to the stock, and are left out"
    if "maximum_recruitment" in section.declared:
        doubt += "; --maximum-recruitment keeps them, under a cap"
    if kept.mean() < 1 - _FEW_DRAWS:
        notes.warn(section.place_of("recruitment"), f"{doubt}; or fit a curve with a ceiling, such as hockey-stick")
    else:
        notes.note(section.place_of("recruitment"), doubt)
    return {name: tuple(np.array(drawn)[kept].tolist()) for name, drawn in draws.items()}
