"""The printout of `recruit`."""

from fishsim.programs.recruit.analysis import Analysis
from fishsim.tables import Table, filled, rows_where
from fishsim.writers.printer import heading, page_text, table_lines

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
_FORMATS = dict.fromkeys(("estimate", "std_error", "lower_95", "upper_95"), "#.6g") | dict.fromkeys(
    ("p_value", "p_with_r", "p_with_ln_r", "p_with_ln_r_over_p"), ".3g"
)


def recruit_pages(analysis: Analysis, tables: dict[str, Table]) -> str:
    inputs, fits = analysis.inputs, analysis.fits
    years = inputs.data.select(inputs.fitted).years
    pairing = (
        f"each year's spawners with the recruits of {inputs.lag} year(s) later"
        if inputs.lag
        else "spawners and recruits from the same row"
    )
    lines = heading(
        "Spawner-recruit curves",
        inputs.title,
        f"P IS {inputs.names[0]}, R IS {inputs.names[1]}"
        + ("" if years is None else f", FOR {years[0]} TO {years[-1]}"),
        f"LAG {inputs.lag}: {pairing.upper()}",
        "LOGNORMAL ERROR: LEAST SQUARES, R2 AND F ON LN(R); THE CURVE IS THE MEDIAN"
        if inputs.lognormal
        else "ADDITIVE ERROR: LEAST SQUARES, R2 AND F ON R",
    )
    if len(fits) > 1:
        shown = ("model", "aicc", "delta_aicc", "r2", "loo_r2", "converged")
        lines += table_lines("Models ranked by AICc", {name: tables["fits"][name] for name in shown})
    for one in fits:
        model = one.fitter.model
        lines += ["", "", f"{model.upper()} MODEL", "", one.form, one.summary["equation"]]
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
