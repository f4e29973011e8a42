"""The input of `recruit`: a table of spawners and recruits, its environment, and what to fit."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from fishsim import limits
from fishsim.arrays import Bools, Floats, Ints
from fishsim.errors import InputError, Notes, listing, quoted, suggestion
from fishsim.models.fitting.curve_fitting import Observations
from fishsim.models.fitting.term_selection import prorate
from fishsim.models.population.recruitment import FORMS, parameter_names
from fishsim.programs.recruit.pairs import read_pairs
from fishsim.readers.at_age.settings import read_maturity
from fishsim.readers.fields import NOT_NEGATIVE, POSITIVE, Range
from fishsim.readers.program_input import settings_of
from fishsim.readers.settings import Node, Section
from fishsim.readers.source import Source
from fishsim.readers.tables.labels import plain_name
from fishsim.readers.tables.monthly_series import MONTHS, MonthlySeries, read_months, read_series
from fishsim.readers.tables.table import TABLE_KEYS, DataTable, table_of

_KEYS = (
    *("title", "data", "spawners", "recruits", "recruits_in", "year", "lag", "model", "error", "transformed"),
    *("years", "hold_out", "periods", "bootstrap", "seed", "spawners_per_recruit", "environment", "term"),
    *("stepwise", "max_terms", "biomass_by_age", "maturity", *TABLE_KEYS),
)
_MOST_DRAWS, _MOST_DRAWN_CASES = 100_000, 200_000_000


@dataclass(frozen=True)
class RecruitInput:
    title: str
    names: tuple[str, str]  # of the columns of spawners and recruits
    data: Observations  # with every candidate term
    fitted: Bools  # the rest are held out
    models: list[str]
    lognormal: bool
    transformed: bool
    lag: int
    recruit_age: int | None  # years from spawning to recruitment, where the input tells
    recruits_in: str | None  # numbers or biomass, where the input tells
    stepwise: bool
    max_terms: int
    prorated: set[str]
    months: dict[str, Floats]  # [row, month] for each series
    spawners_by_age: dict[int, Floats]
    periods: list[tuple[int, int]]
    bootstrap: int
    seed: int
    spawners_per_recruit: float | None


def read_recruit_input(source: Source, options: Mapping[str, Node], notes: Notes) -> RecruitInput:
    section, given = settings_of(source, "recruit", _KEYS, "data", options, notes)
    table = table_of(section, "data", given)
    pairs = read_pairs(section, table)
    table, years, spawners, recruits = pairs.table, pairs.years, pairs.spawners, pairs.recruits
    columns = pairs.spawner_column, pairs.recruit_column
    for key in () if pairs.has_years else section.keys() & {"years", "hold_out", "periods", "environment"}:
        section[key].fail("this needs a column of years in the table; name it with --year")

    by_age = _spawners_by_age(section, table)
    series = read_series(section["environment"]) if "environment" in section else {}
    terms, prorated = _terms(section, table, series, years, by_age)
    fitted, held = _within(section, "years", years, True), _within(section, "hold_out", years, False)
    whole = ~np.isnan([spawners, recruits, *terms.values()]).any(axis=0)
    if not (fitted & whole).any():
        needed = {table.header[columns[0]]: spawners, table.header[columns[1]]: recruits, **terms}
        rarest, count = min(
            ((name, (~np.isnan(v[fitted])).sum()) for name, v in needed.items()), key=lambda pair: pair[1]
        )
        raise InputError(
            table.place(), f"no row has every value that the fit needs; {quoted(rarest)} is in only {count}"
        )
    if (lost := np.flatnonzero((fitted | held) & ~whole)).size:
        numbers = listing(table.rows[row].number for row in lost)
        notes.warn(
            table.place(),
            f"{len(lost)} row(s) that lack spawners, recruits or a term are left out: {numbers}",
        )
    rows = np.flatnonzero((fitted | held) & whole)
    rows = rows[np.argsort(years[rows], kind="stable")]
    data = Observations(spawners, recruits, terms, years if pairs.has_years else None).select(rows)

    chosen = (
        [node.choice([*FORMS, "all"]) for node in section["model"].separated()] if "model" in section else ["ricker"]
    )
    stepwise = section.flag("stepwise", "term" not in section) and bool(terms)
    found = RecruitInput(
        title=section.line("title", table.name),
        names=(table.header[columns[0]], table.header[columns[1]]),
        data=data,
        fitted=~held[rows],
        models=list(FORMS) if "all" in chosen else list(dict.fromkeys(chosen)),
        lognormal=section.choice("error", ("additive", "lognormal"), "lognormal") == "lognormal",
        transformed=section.flag("transformed"),
        lag=pairs.lag,
        recruit_age=pairs.recruit_age,
        recruits_in=_measure(section, table, columns[1]),
        stepwise=stepwise,
        max_terms=section.whole("max_terms", max(1, int((~held[rows]).sum()) // 10), NOT_NEGATIVE),
        prorated=prorated,
        months={name: _aligned(one, years[rows]) for name, one in series.items()},
        spawners_by_age={age: values[rows] for age, values in by_age.items()},
        periods=[node.span() for node in section["periods"].separated()] if "periods" in section else [],
        bootstrap=section.whole("bootstrap", 0, Range(0, _MOST_DRAWS)),
        seed=section.whole("seed", 0, NOT_NEGATIVE),
        spawners_per_recruit=section.number("spawners_per_recruit", None, POSITIVE),
    )
    limits.enforce(section.place_of("bootstrap"), found.bootstrap * len(data), _MOST_DRAWN_CASES, "refits x cases")
    _check(found, table, columns, (rows, pairs.recruit_rows[rows]))
    return found


def _measure(section: Section, table: DataTable, column: int) -> str | None:
    if "recruits_in" in section:
        return section["recruits_in"].choice(("numbers", "biomass"))
    name = plain_name(table.header[column])
    if re.search("biomass|weight", name):
        return "biomass"
    return "numbers" if "number" in name or table.look_for(["recruit_biomass"]) is not None else None


def _within(section: Section, key: str, years: Ints, default: bool) -> Bools:
    if key not in section:
        return np.full(len(years), default)
    first, last = section[key].span()
    inside = (years >= first) & (years <= last)
    return inside if inside.any() else section[key].fail(f"the table's years are {years.min()} to {years.max()}")


def _spawners_by_age(section: Section, table: DataTable) -> dict[int, Floats]:
    if "biomass_by_age" not in section:
        return section["maturity"].fail("this needs biomass_by_age") if "maturity" in section else {}
    nodes = section["biomass_by_age"].by_number(Range(0, limits.AGE))
    if not nodes:
        section["biomass_by_age"].fail("expected a column's name for each age")
    biomass = np.column_stack(
        [table.numbers(table.find(node), NOT_NEGATIVE, purpose=f"biomass at age {age}") for age, node in nodes.items()]
    )
    if "maturity" in section:
        biomass *= read_maturity(section["maturity"], list(nodes)).at(biomass.sum(axis=1))
    return dict(zip(nodes, biomass.T, strict=True))


def _aligned(series: MonthlySeries, years: Ints) -> Floats:
    return np.array([series.get(year, np.full(12, np.nan)) for year in years.tolist()]).reshape(-1, 12)


def _terms(
    section: Section,
    table: DataTable,
    series: dict[str, MonthlySeries],
    years: Ints,
    by_age: dict[int, Floats],
) -> tuple[dict[str, Floats], set[str]]:
    """The candidate terms, and which of them are prorated. By default, every month of every series."""
    terms: dict[str, Floats] = {}
    prorated = set()
    nodes = (
        section["term"].items()
        if "term" in section
        else [section["environment"].like(f"{name}:each") for name in series]
    )
    for node in nodes:
        if node.is_mapping:
            term = node.section(("series", "months", "prorated", "name"))
        else:
            parts = node.text().split(":")
            if len(parts) > 3 or parts[2:] not in ([], ["prorated"]):
                node.fail("expected SERIES:MONTHS, as in upwelling:apr-jun, with or without :prorated after it")
            term = Section(
                dict(
                    zip(
                        ("series", "months", "prorated"),
                        map(node.like, [*parts[:2], *["yes"] * len(parts[2:])]),
                        strict=False,
                    )
                ),
                node.place,
            )
        for default_name, values in _term_values(term, table, series, years, by_age).items():
            name = plain_name(term.text("name", default_name))
            if name in (*terms, "a", "b", "c", "spop", "tpop", "proa", "prob"):
                node.fail(f"the name {quoted(name)} is taken; give this term a name of its own")
            terms[name] = values
            prorated |= {name} if term.flag("prorated") else set()
    return terms, prorated


def _term_values(
    term: Section, table: DataTable, series: dict[str, MonthlySeries], years: Ints, by_age: dict[int, Floats]
) -> dict[str, Floats]:
    name = plain_name(term["series"].text())
    if name not in series:
        if "months" in term or table.look_for([name]) is None:
            choices = [*series, *([] if "months" in term else table.header)]
            hint = suggestion(name, choices) if choices else "give --environment"
            term["series"].fail(f"{quoted(name)} is not a series; {hint}")
        return {name: table.numbers(table.find(term["series"]), purpose="term")}
    this_year = _aligned(series[name], years)
    if "months" in term and term["months"].value == "each":
        return {
            f"{name}_{month}": values
            for month, values in zip(MONTHS, this_year.T, strict=True)
            if not np.isnan(values).all()
        }
    months = read_months(term["months"]) if "months" in term else list(range(12))
    # Months listed before a step back in the calendar belong to the year before.
    new_year = max((n for n in range(1, len(months)) if months[n] < months[n - 1]), default=0)
    values = np.hstack([_aligned(series[name], years - 1)[:, months[:new_year]], this_year[:, months[new_year:]]])
    label = "_".join(dict.fromkeys([name, *([MONTHS[months[0]], MONTHS[months[-1]]] if "months" in term else [])]))
    if not term.flag("prorated"):
        return {label: values.mean(axis=1)}
    if len(by_age) < len(months):
        term["prorated"].fail(f"prorating {len(months)} months needs biomass_by_age, with as many ages or more")
    return {f"{label}_prorated": prorate(values, np.column_stack(list(by_age.values())))}


def _check(found: RecruitInput, table: DataTable, columns: tuple[int, int], rows: tuple[Ints, Ints]) -> None:
    data = found.data
    in_logs = found.lognormal or found.transformed or bool(found.months or found.periods or data.terms)
    needs_logs = (in_logs or any("cushing" in m or "clark" in m for m in found.models), in_logs)
    for values, column, source_rows, logged in zip(
        (data.spawners, data.recruits), columns, rows, needs_logs, strict=True
    ):
        for row in np.flatnonzero((values == 0) & logged)[:1]:
            advice = "leave the row out" + ", or use --error additive" * (found.lognormal and column == columns[1])
            raise InputError(
                table.place(source_rows[row], column), f"0 has no logarithm, which this fit needs; {advice}"
            )
    fitted = data.select(found.fitted)
    count = max(len(parameter_names(model)) for model in found.models) + (0 if found.stepwise else len(data.terms))
    usable = int(((fitted.spawners > 0) & (fitted.recruits > 0)).sum())
    if usable <= count:
        raise InputError(table.place(), f"{usable} usable row(s) are too few to fit {count} parameters")
    if not np.ptp(fitted.spawners):
        raise InputError(table.place(column=columns[0]), "the spawners are constant, so they can explain nothing")
    for name, values in fitted.terms.items():
        if np.ptp(values) <= 1e-12 * np.abs(values).max():
            raise InputError(table.place(), f"the term {name} is constant, so it can explain nothing")
