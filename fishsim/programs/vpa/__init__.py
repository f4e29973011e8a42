"""The `vpa` program: its options, pages and figures."""

import numpy as np

from fishsim.errors import InputError, Notes, Place
from fishsim.figures import Bubbles, Chart, Panel, Series, Sheet
from fishsim.models.population.stock import Stock
from fishsim.programs import TABLE_OPTIONS, Option, Program
from fishsim.programs.vpa.analysis import Analysis, analyse, final_stock
from fishsim.programs.vpa.inputs import METHODS, VpaInput, read_vpa_input
from fishsim.programs.vpa.tables import vpa_tables
from fishsim.readers.stocks.stock import stock_yaml
from fishsim.results import Result, Table, filled, rows_where
from fishsim.writers.printer import heading, matrix_lines, page_text, table_lines

_LISTED = {
    "summary": "Summary: each year's spawners, and the recruits that they bore",
    "survivors": "Survivors at the start of the next year",
    "catch_totals": "Catch in all",
    "growth": "Size at the start of the year and at capture",
    "seasonal_k": "k from monthly catches",
    "fleets": "Mean F by fleet",
    "sensitivity": "Sensitivity to terminal F",
    "mohns_rho": "Retrospective: Mohn's rho",
    "uncertainty": "Standard deviation of spawning biomass",
    "survey_fits": "Survey regressions",
    "exploitation_index": "F from the exploitation index",
    "year_class_predictions": "Year classes from surveys",
    "mortality_checks": "Checks on mortality",
}


def run(found: VpaInput, notes: Notes) -> Result:
    analysis = analyse(found, notes)
    stock = final_stock(found, analysis)
    tables = vpa_tables(found, analysis, stock)
    if np.isnan(stock.weight + stock.maturity).any():
        notes.warn(None, "spawning biomass is not worked out; for that, give --weights and --maturity")
    return Result(
        "vpa",
        tables,
        lambda: _pages(found, analysis, tables),
        lambda: _figures(found, tables),
        saved=lambda: _saved(stock),
    )


def _saved(stock: Stock) -> str:
    if np.isnan(stock.weight + stock.maturity).any():
        raise InputError(Place("option --save"), "a stock needs weights and maturity; give --weights and --maturity")
    return stock_yaml(stock)


def _mean_ages(found: VpaInput) -> str:
    ages = found.data.ages[found.mean_f_ages]
    return f"ages {ages[0]}-{ages[-1]}"


def _pages(found: VpaInput, analysis: Analysis, tables: dict[str, Table]) -> str:
    data, given = found.data, analysis.given
    ages = [f"{age}{'+' * (age == data.ages[-1] and given.plus_group != '')}" for age in data.ages]
    lines = heading(
        f"Cohort analysis, {found.method} method",
        found.title,
        f"M FROM {given.m.min():.4g} TO {given.m.max():.4g}",
        f"TERMINAL F BY AGE {', '.join(f'{f:.4g}' for f in given.terminal_f)}",
        f"MEAN F IS OVER {_mean_ages(found).upper()}{', WEIGHTED BY NUMBERS' * given.weighted_mean}",
        f"THE SURVIVORS' BIOLOGY AND SELECTIVITY ARE MEANS OF {data.years[-found.averaged_years]}-{data.years[-1]}",
    )
    lines += matrix_lines(
        "Numbers at the start of the year, by age", "year", data.years, ages, analysis.cohorts.numbers
    )
    lines += matrix_lines("Fishing mortality, by age", "year", data.years, ages, analysis.cohorts.f, ".3f")
    if analysis.predicted_weights is not None:
        lines += matrix_lines(
            "Weights from the equations, by age", "year", data.years, ages, analysis.predicted_weights
        )
    for name, title in _LISTED.items():
        lines += table_lines(title, filled(tables.get(name, {})), {"a": ".7g", "b": ".7g"})
    return page_text(lines)


def _figures(found: VpaInput, tables: dict[str, Table]) -> list[Sheet]:
    data, summary = found.data, tables["summary"]
    years, units = summary["year"], found.settings.line("units", "")
    biomass = [
        Series(years, summary[name], name.replace("_", " ").capitalize())
        for name in filled(summary)
        if name in ("total_biomass", "spawning_biomass")
    ]
    if spread := tables.get("uncertainty"):
        low, high = (np.maximum(spread["spawning_biomass"] + sign * spread["sd"], 0) for sign in (-1, 1))
        biomass.append(Series(years, low, "One standard deviation", "band", high, colour=0))
    f_label = f"Mean F, {_mean_ages(found)}"
    panels: list[Panel] = [
        Chart("Biomass", "Year", f"Biomass ({units})" if units else "Biomass", biomass)
        if biomass
        else Chart("Abundance", "Year", "Number", [Series(years, summary["total_number"])]),
        Chart("Fishing mortality", "Year", f_label, [Series(years, summary["mean_f"])]),
        Chart(
            "Recruitment",
            "Year class",
            f"Number at age {summary['recruit_age'][0]}",
            [Series(years, summary["recruits"], style="bars")],
        ),
        Bubbles("Catch at age, in numbers", "Year", "Age", years, np.array(data.ages), data.catch.T),
    ]
    shown, label = (
        ("spawning_biomass", "Spawning biomass") if "spawning_biomass" in filled(summary) else ("mean_f", f_label)
    )
    for name, key, title, legend in (
        ("sensitivity", "terminal_f", "Sensitivity to terminal F", "F = {:g}"),
        ("retrospective", "peel", "Retrospective", "Less {} year(s)"),
    ):
        if name in tables:
            trials = {
                value: rows_where(tables[name], **{key: value}) for value in dict.fromkeys(tables[name][key].tolist())
            }
            panels.append(
                Chart(
                    title,
                    "Year",
                    label,
                    [Series(rows["year"], rows[shown], legend.format(value)) for value, rows in trials.items()],
                )
            )
    return [Sheet(found.title, panels)]


PROGRAM = Program(
    read_vpa_input,
    run,
    "samples/mackerel_catch.csv --method murphy --m 0.5 --terminal-f 1",
    (
        Option("method", "NAME", f"{', '.join(METHODS)}. [default: exact]"),
        Option("m", "M", "Natural mortality: one value, one for each age between commas, or a table."),
        Option("terminal_f", "F", "F in the last year and at the oldest age: one value, or one for each age."),
        Option(
            "plus_group",
            "",
            "The oldest age holds all older fish. [default: if the table marks it, or ages are pooled]",
        ),
        Option("ages", "A-B", "Leave out younger ages, and pool older ones."),
        Option("years", "A-B", "Use these years only."),
        Option("weights", "W", "Weights at the start of the year: by age, or a table."),
        Option("catch_weights", "W", "Weights in the catch. [default: those at the start]"),
        Option("maturity", "P", "The share that spawns: by age, or a table."),
        Option(
            "mean_f_ages",
            "A-B",
            "The ages of mean F. [default: from a third of the way up to the last but one]",
        ),
        Option("oldest_f_ages", "A-B", "Give the oldest age the mean F of these."),
        Option("k", "K", "MacCall's k: one value, or one for each year."),
        Option("monthly_catch", "FILE", "Monthly catches, to find MacCall's k from."),
        Option("sensitivity", "F,F", "Run again with each of these terminal Fs.", joins=True),
        Option("retrospective", "N", "Run again without the last 1 to N years."),
        Option("units", "TEXT", "The units of biomass, for headings."),
        *TABLE_OPTIONS,
        Option("sum_over", "COLUMN", "Add up the catch over this column, such as seasons or areas.", joins=True),
    ),
    takes_folder=True,
    saves="the stock",
)
