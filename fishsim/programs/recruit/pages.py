"""The printout of `recruit`."""

from collections.abc import Iterator

import numpy as np

from fishsim.answers import Answer, amount, answer, counted, span
from fishsim.errors import in_runs, listing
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
    if fits[0].fit.failure:
        yield f"NOT CONVERGED: {fits[0].fit.failure}"
    which = f"the best of {len(fits)} curves by AICc is {model}," if len(fits) > 1 else f"the {model} curve is"
    yield f"{which} {best['equation']}"
    explained = f"it explains {best['r2']:.0%} of the variance"
    if np.isfinite(best["loo_r2"]):
        explained += f", and {max(best['loo_r2'], 0):.0%} in years that are left out of the fit"
    if np.isfinite(best["r2"]):
        yield f"{explained}; sigma is {amount(best['sigma'])}"
    if np.isfinite(best["steepness"]):
        yield (
            f"steepness is {best['steepness']:.2f}, "
            f"and the unfished spawning biomass is {amount(best['unfished_spawners'], units)}"
        )
    if close := [one.fitter.model for one in fits[1:] if one.summary["delta_aicc"] < _AS_GOOD]:
        yield f"the data fit {listing(close)} about as well, so try the advice with each"


def _link(analysis: Analysis, tables: dict[str, Table]) -> Iterator[str]:
    """Whether the environmental terms predict later years."""
    inputs = analysis.inputs
    best = analysis.fits[0]
    if not inputs.data.terms or best.fit.failure:
        return
    if not best.fitter.data.terms:
        yield "no environmental term improves the fit enough to enter it"
        return
    if analysis.forecasts is None:
        yield f"the environmental link is NOT TESTED on later years, which {inputs.fitted.sum()} years do not allow"
        return
    test = analysis.forecasts.test
    years = in_runs(tables["forecasts"]["year"].tolist())
    how = "a curve fitted and terms chosen on" if inputs.stepwise else "a curve fitted to"
    change = f"cut the squared error by {test.skill:.0%}"
    if test.skill < 0:
        change = f"raised the squared error by {-test.skill:.0%}"
    if test.is_passed:
        yield "the environmental link predicts later years"
    elif test.beats_chance and not test.has_lasted:
        yield f"the environmental link has NOT LASTED: it predicted earlier years, but not the last {test.recent_years}"
    elif test.beats_chance:
        p_value = f"p = {test.p_value_with_trend:.2g}"
        yield f"the environmental link is NOT SHOWN once a trend in time is allowed for ({p_value})"
    elif test.skill > 0:
        yield "the environmental link is NOT SHOWN to predict later years, since its gain could be chance"
    else:
        yield "the environmental link does NOT predict later years"
    yield (
        f"each of {years} was predicted from {how} the years before it, and the terms {change} "
        f"against the same curve without them (skill {test.skill:.2f}, p = {test.p_value:.2g})"
    )
    yield f"over the last {test.recent_years} of those years, the skill is {test.recent_skill:.2f}"
    if test.is_passed and not inputs.stepwise:
        yield "if these terms were picked for their fit to these years, give all that were tried, with --stepwise"


def recruit_answer(analysis: Analysis, tables: dict[str, Table]) -> Answer:
    inputs = analysis.inputs
    fitted, (spawners, recruits) = inputs.data.select(inputs.fitted), inputs.names
    when = "" if fitted.years is None else f" of {span(fitted.years.tolist())}"
    pairing = (
        f"each year's spawners go with the recruits of {counted(inputs.lag, 'year')} later"
        if inputs.lag
        else "spawners and recruits are from the same row"
    )
    units = f", in {inputs.units}" if inputs.units else ""
    measure = f", as {inputs.recruits_in}" if inputs.recruits_in else ""
    assumptions = [
        f"P is the column {spawners}{units}, and R is the column {recruits}{measure}",
        f"{len(fitted)} pairs{when} are fitted, with lag {inputs.lag}: {pairing}",
        "the error is lognormal: the fit and sigma are of ln R, and the curve is the median of recruitment"
        if inputs.lognormal
        else "the error is additive: the fit and sigma are of R, and the curve is the mean of recruitment",
    ]
    if inputs.data.terms:
        assumptions.append("each environmental term has its value in the year of spawning")
    findings = [*_findings(analysis), *_link(analysis, tables)]
    return answer("Spawner-recruit curves", inputs.title, findings, assumptions)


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
    lines += table_lines("Each year as predicted from the years before it", filled(tables.get("forecasts", {})))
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
