"""The `recruit` program: its options, pages and saved curve."""

from collections.abc import Sequence

from fishsim.errors import InputError, Notes, Place
from fishsim.models.fitting.curve_fitting import scatter_of
from fishsim.models.population.recruitment import FORMS, PRORATED, annual_variable
from fishsim.programs import TABLE_OPTIONS, Option, Program
from fishsim.programs.recruit.analysis import Fitted, equation, fit_models, recruit_tables
from fishsim.programs.recruit.figures import recruit_figures
from fishsim.programs.recruit.inputs import RecruitInput, read_recruit_input
from fishsim.readers.stocks.curve import saved_curve
from fishsim.results import Result, Table, filled, rows_where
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
)
_FORMATS = dict.fromkeys(("estimate", "std_error", "lower_95", "upper_95"), "#.6g") | dict.fromkeys(
    ("p_value", "p_with_r", "p_with_ln_r", "p_with_ln_r_over_p"), ".3g"
)
_MOST_SAVED = 2000  # draws and residuals, to keep the file readable
_MOST_SAVED_RESIDUALS = 100_000


def run(found: RecruitInput, notes: Notes) -> Result:
    fits = fit_models(found, notes)
    stuck = [f"{one.fitter.model} has not converged: {one.fit.failure}" for one in fits if one.fit.failure]
    for message in stuck if len(stuck) < len(fits) else ():
        notes.warn(None, f"{message}; it is not ranked")
    tables = recruit_tables(found, fits)
    return Result(
        "recruit",
        tables,
        pages=lambda: _pages(found, fits, tables),
        figures=lambda: recruit_figures(found, fits, tables),
        saved=lambda: _saved(found, fits[0]),
        failure="\n".join(stuck) if len(stuck) == len(fits) else None,
    )


def _pages(found: RecruitInput, fits: Sequence[Fitted], tables: dict[str, Table]) -> str:
    years = found.data.select(found.fitted).years
    pairing = (
        f"each year's spawners with the recruits of {found.lag} year(s) later"
        if found.lag
        else "spawners and recruits from the same row"
    )
    lines = heading(
        "Spawner-recruit curves",
        found.title,
        f"P IS {found.names[0]}, R IS {found.names[1]}" + ("" if years is None else f", FOR {years[0]} TO {years[-1]}"),
        f"LAG {found.lag}: {pairing.upper()}",
        "LOGNORMAL ERROR: LEAST SQUARES, R2 AND F ON LN(R); THE CURVE IS THE MEDIAN"
        if found.lognormal
        else "ADDITIVE ERROR: LEAST SQUARES, R2 AND F ON R",
    )
    if len(fits) > 1:
        shown = ("model", "aicc", "delta_aicc", "r2", "loo_r2", "converged")
        lines += table_lines("Models ranked by AICc", {name: tables["fits"][name] for name in shown})
    for one in fits:
        model = one.fitter.model
        lines += ["", "", f"{model.upper()} MODEL", "", equation(one.fitter), one.summary["equation"]]
        lines += [f"NOT CONVERGED: {one.fit.failure.upper()}"] if one.fit.failure else []
        lines += table_lines("Terms, in order of entry", rows_where(tables.get("stepwise", {}), model=model), _FORMATS)
        title = (
            f"Estimates, with intervals from {len(one.draws)} resamples (seed {found.seed})"
            if len(one.draws)
            else "Estimates"
        )
        lines += table_lines(title, filled(rows_where(tables["estimates"], model=model)), _FORMATS)
        summary = rows_where(tables["fits"], model=model)
        hidden = () if found.stepwise else ("loo_r2_same_terms",)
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


def _saved(found: RecruitInput, best: Fitted) -> str:
    fitter, data = best.fitter, best.fitter.data
    prorated = [name for name in data.terms if name in found.prorated]
    if len(prorated) > len(PRORATED):
        raise InputError(
            Place("option --save"),
            f"QUOTAE takes {len(PRORATED)} prorated series, but the fit has {len(prorated)}",
        )
    # Series keep the order in which the input lists them, which a deck's cards are likeliest to share.
    listed = [name for name in found.data.terms if name in data.terms]
    variables = dict(zip((name for name in listed if name in prorated), PRORATED, strict=False))
    variables |= {
        name: annual_variable(n) for n, name in enumerate((name for name in listed if name not in prorated), 1)
    }
    scatter = scatter_of(data.recruits, best.predicted[found.fitted], best.fit.freedom, data.years, found.lognormal)
    if scatter:
        draws = (
            dict(zip(fitter.names, map(tuple, best.draws[:_MOST_SAVED].T.tolist()), strict=True))
            if len(best.draws)
            else {}
        )
        scatter = scatter._replace(draws=draws, residuals=scatter.residuals[:_MOST_SAVED_RESIDUALS])
    form: dict[str, object] = {
        "model": fitter.model,
        "lag": found.recruit_age,
        "recruits_in": found.recruits_in,
    }
    form["mean_environment"] = {name: float(values.mean()) for name, values in data.terms.items()} or None
    return saved_curve(
        form,
        fitter.curve(best.fit.estimates).parameters,
        variables,
        scatter,
        f"{found.title}: {equation(fitter)}",
    )


PROGRAM = Program(
    read_recruit_input,
    run,
    "samples/mackerel_biomass.csv --model all --error additive",
    (
        Option("spawners", "COLUMN", "The column of spawners. [default: found by its name]"),
        Option("recruits", "COLUMN", "The column of recruits. [default: found by its name]"),
        Option("model", "NAME", f"{', '.join(FORMS)}, or all. [default: ricker]", joins=True),
        Option("error", "LAW", "additive or lognormal. [default: lognormal]"),
        Option("transformed", "", "Add the linear fits to transformed variables."),
        Option("year", "COLUMN", "The column of years."),
        Option(
            "lag",
            "N",
            "Pair each year's spawners with the recruits N years later. [default: the table's recruitment age, else 0]",
        ),
        Option("years", "A-B", "Fit these years only."),
        Option("hold_out", "A-B", "Leave these years out of the fit, and predict them."),
        Option("periods", "A-B,C-D", "Summarise spawning success in these periods.", joins=True),
        Option("bootstrap", "N", "Give intervals from N resamples."),
        Option("seed", "K", "The bootstrap's seed. [default: 0]"),
        Option("environment", "FILE", "A table of monthly series. May be repeated.", repeats=True),
        Option(
            "term",
            "SERIES:MONTHS",
            "An environmental term, such as upwelling:apr-jun. May be repeated.",
            repeats=True,
        ),
        Option("stepwise", "", "Choose among the terms. [default: only if no term is named]"),
        Option("max_terms", "N", "The most terms to choose. [default: one for ten years]"),
        Option("spawners_per_recruit", "X", "Unfished, for the replacement line."),
        Option("recruits_in", "MEASURE", "numbers or biomass, for the saved curve to say."),
        *TABLE_OPTIONS,
    ),
    saves="the best fitted curve",
)
