"""The input of `recruit`: a table of spawners and recruits, its environment, and what to fit."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from fishsim import limits
from fishsim.arrays import Bools, Floats, Ints
from fishsim.errors import InputError, Notes, listing, quoted, suggestion
from fishsim.models.curve_fitting import Observations
from fishsim.models.recruitment import FORMS, parameter_names
from fishsim.models.term_selection import prorate
from fishsim.readers.by_age import read_maturity
from fishsim.readers.fields import NOT_NEGATIVE, POSITIVE, Range
from fishsim.readers.monthly_series import MONTHS, MonthlySeries, read_months, read_series
from fishsim.readers.program_input import settings_of
from fishsim.readers.settings import Node, Section
from fishsim.readers.source import Source
from fishsim.readers.table import TABLE_KEYS, YEAR_NAMES, DataTable, plain_name, table_of

_KEYS = (
    *("title", "data", "spawners", "recruits", "recruits_in", "year", "lag", "model", "error", "transformed"),
    *("years", "hold_out", "periods", "bootstrap", "seed", "spawners_per_recruit", "environment", "term"),
    *("stepwise", "max_terms", "biomass_by_age", "maturity", *TABLE_KEYS),
)
_SPAWNER_NAMES = (
    "spawners",
    "spawning_biomass",
    "ssb",
    "spawner",
    "spawning_stock",
    "stock",
    "parents",
    "parent",
    "escapement",
    "s",
    "p",
)
_RECRUIT_NAMES = ("recruits", "recruitment", "recruit_biomass", "recruit", "rec", "returns", "r")
_YEAR_NAMES = (*YEAR_NAMES, "ssb_year", "year_class", "yearclass", "brood_year")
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
    year_column = table.find(section["year"]) if "year" in section else table.look_for(_YEAR_NAMES)
    columns = _columns(section, table, year_column)
    for key in ("years", "hold_out", "periods", "environment"):
        if key in section and year_column is None:
            section[key].fail("this needs a column of years in the table; name it with --year")
    years = np.arange(len(table)) if year_column is None else table.years(year_column)
    lag = section.whole("lag", 0, Range(0, limits.AGE))
    if year_column is not None and (lag or "environment" in section):
        table.rows_by_year(year_column)
    row_of = {year: row for row, year in enumerate(years.tolist())} if lag else {}
    recruit_rows = np.array([row_of.get(year + lag, -1) for year in years.tolist()]) if lag else np.arange(len(table))
    spawners, recruits = (table.numbers(column, NOT_NEGATIVE) for column in columns)
    recruits = np.where(recruit_rows >= 0, recruits[recruit_rows], np.nan)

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
    data = Observations(spawners, recruits, terms, None if year_column is None else years).select(rows)

    chosen = (
        [node.choice([*FORMS, "all"]) for node in section["model"].separated()] if "model" in section else ["ricker"]
    )
    stepwise = section.flag("stepwise", "term" not in section) and bool(terms)
    age_column = table.look_for(["recruit_age"])
    if lag and age_column is not None:
        section["lag"].fail("this table's recruits already stand beside the spawners that bore them")
    found = RecruitInput(
        title=section.line("title", table.name),
        names=(table.header[columns[0]], table.header[columns[1]]),
        data=data,
        fitted=~held[rows],
        models=list(FORMS) if "all" in chosen else list(dict.fromkeys(chosen)),
        lognormal=section.choice("error", ("additive", "lognormal"), "lognormal") == "lognormal",
        transformed=section.flag("transformed"),
        lag=lag,
        recruit_age=lag or None
        if age_column is None
        else int(table.numbers(age_column, Range(0, limits.AGE), complete=True)[0]),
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
    _check(found, table, columns, (rows, recruit_rows[rows]))
    return found


def _columns(section: Section, table: DataTable, year_column: int | None) -> tuple[int, int]:
    spawners, recruits = (
        table.find(section[key]) if key in section else table.look_for(names)
        for key, names in (("spawners", _SPAWNER_NAMES), ("recruits", _RECRUIT_NAMES))
    )
    if spawners is None or recruits is None:
        spare = [
            n for n in range(len(table.header)) if n not in (year_column, spawners, recruits) and table.is_numeric(n)
        ]
        if len(spare) != [spawners, recruits].count(None):
            headers = listing(filter(None, table.header), 20)
            raise InputError(table.place(), f"name the columns to fit with --spawners and --recruits; it has {headers}")
        spawners, recruits = (spare.pop(0) if column is None else column for column in (spawners, recruits))
        guess = f"{quoted(table.header[spawners])} is taken for spawners"
        guess += f" and {quoted(table.header[recruits])} for recruits"
        table.notes.warn(table.place(), guess)
    if spawners == recruits:
        raise InputError(table.place(column=spawners), "this cannot be both the spawners and the recruits")
    return spawners, recruits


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
    biomass = np.column_stack([table.numbers(table.find(node), NOT_NEGATIVE) for node in nodes.values()])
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
        return {name: table.numbers(table.find(term["series"]))}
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
