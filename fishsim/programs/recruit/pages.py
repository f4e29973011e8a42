"""The printout of `recruit`."""

from collections.abc import Iterator

import numpy as np

from fishsim.answers import Answer, amount, answer, span
from fishsim.errors import listing
from fishsim.programs.recruit.analysis import Analysis
from fishsim.tables import Table, filled, rows_where
from fishsim.writers.printer import page_text, table_lines

_STATISTICS = (
    "n",
    "sigma",
    "r2",
    "loo_r2",
    "loo_r2_same_terms",
    "held_out_r2",
    "f_statistic",
    "p_value",
    "serial_correlation",
    "aicc",
    "unfished_spawners",
    "r0",
    "steepness",
)
_AS_GOOD = 2  # a difference in AICc
_FORMATS = dict.fromkeys(("estimate", "std_error", "lower_95", "upper_95"), "#.6g") | dict.fromkeys(
    ("p_value", "p_with_r", "p_with_ln_r", "p_with_ln_r_over_p"), ".3g"
)


def _findings(analysis: Analysis) -> Iterator[str]:
    fits, units = analysis.fits, analysis.inputs.units
    best, model = fits[0].summary, fits[0].fitter.model
    yield f"NOT CONVERGED: {fits[0].fit.failure}" * bool(fits[0].fit.failure)
    which = f"the best of {len(fits)} curves by AICc is {model}," if len(fits) > 1 else f"the {model} curve is"
    yield f"{which} {best['equation']}"
    explained = (
        f"it explains {best['r2']:.0%} of the variance"
        + f", and {max(best['loo_r2'], 0):.0%} of years left out of the fit" * bool(np.isfinite(best["loo_r2"]))
    )
    yield f"{explained}; sigma is {amount(best['sigma'])}" if np.isfinite(best["r2"]) else ""
    if np.isfinite(best["steepness"]):
        yield (
            f"steepness is {best['steepness']:.2f}, "
            f"and the unfished spawning biomass is {amount(best['unfished_spawners'], units)}"
        )
    if close := [one.fitter.model for one in fits[1:] if one.summary["delta_aicc"] < _AS_GOOD]:
        yield f"the data fit {listing(close)} about as well, so try the advice with each"


def recruit_answer(analysis: Analysis, tables: dict[str, Table]) -> Answer:
    inputs = analysis.inputs
    fitted, (spawners, recruits) = inputs.data.select(inputs.fitted), inputs.names
    when = "" if fitted.years is None else f" of {span(fitted.years.tolist())}"
    pairing = (
        f"each year's spawners go with the recruits of {inputs.lag} year(s) later"
        if inputs.lag
        else "spawners and recruits are from the same row"
    )
    assumptions = [
        (
            f"P is the column {spawners}{f', in {inputs.units}' * bool(inputs.units)}, "
            f"and R is the column {recruits}{f', as {inputs.recruits_in}' * bool(inputs.recruits_in)}"
        ),
        f"{len(fitted)} pairs{when} are fitted, with lag {inputs.lag}: {pairing}",
        "the error is lognormal: the fit and sigma are of ln R, and the curve is the median of recruitment"
        if inputs.lognormal
        else "the error is additive: the fit and sigma are of R, and the curve is the mean of recruitment",
    ]
    return answer("Spawner-recruit curves", inputs.title, _findings(analysis), assumptions)


def recruit_pages(analysis: Analysis, tables: dict[str, Table]) -> str:
    inputs, fits, lines = analysis.inputs, analysis.fits, list[str]()
    if len(fits) > 1:
        shown = ("model", "aicc", "delta_aicc", "r2", "loo_r2", "converged")
        lines += table_lines("Models ranked by AICc", {name: tables["fits"][name] for name in shown})
    for one in fits:
        model = one.fitter.model
        lines += ["", "", f"{model.upper()} MODEL", "", one.form, one.summary["equation"]]
        if one.typical_equation:
            lines += ["", "AT THE MEAN ENVIRONMENT OF THE YEARS FITTED", one.typical_equation]
        lines += [f"NOT CONVERGED: {one.fit.failure.upper()}"] if one.fit.failure else []
        lines += table_lines("Terms, in order of entry", rows_where(tables.get("stepwise", {}), model=model), _FORMATS)
        title = (
            f"Estimates, with intervals from {len(one.draws)} resamples (seed {inputs.seed})"
            if len(one.draws)
            else "Estimates"
        )
        lines += table_lines(title, filled(rows_where(tables["estimates"], model=model)), _FORMATS)
        summary = rows_where(tables["fits"], model=model)
        hidden = () if inputs.stepwise else ("loo_r2_same_terms",)
        lines += table_lines(
            "Fit", filled({name: summary[name] for name in _STATISTICS if name not in hidden}), _FORMATS
        )
    lines += table_lines("Linear fits to transformed variables", tables.get("transformed", {}), _FORMATS)
    lines += table_lines("Spawning success by period", filled(tables.get("periods", {})))
    lines += table_lines(
        "Correlations with R, ln R and ln(R/P)",
        tables.get("screen", {}),
        _FORMATS | dict.fromkeys(("with_r", "with_ln_r", "with_ln_r_over_p"), ".3f"),
    )
    best = fits[0].fitter.model
    return page_text(
        lines + table_lines(f"Predictions of the {best} model", rows_where(tables["predictions"], model=best))
    )
