"""The environmental terms of `recruit`, from monthly series or from columns of its table."""

import numpy as np

from fishsim import limits
from fishsim.arrays import Floats, Ints
from fishsim.errors import quoted, suggestion
from fishsim.models.fitting.term_selection import prorate
from fishsim.readers.at_age.settings import read_maturity
from fishsim.readers.fields import NOT_NEGATIVE, Range
from fishsim.readers.idle import account_for_years
from fishsim.readers.settings import Section
from fishsim.readers.tables.labels import plain_name
from fishsim.readers.tables.monthly_series import MONTHS, MonthlySeries, read_months
from fishsim.readers.tables.table import DataTable


def read_spawners_by_age(section: Section, table: DataTable) -> dict[int, Floats]:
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


def months_of(series: MonthlySeries, years: Ints) -> Floats:
    return np.array([series.get(year, np.full(12, np.nan)) for year in years.tolist()]).reshape(-1, 12)


def read_terms(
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
    this_year = months_of(series[name], years)
    if "months" in term and term["months"].value == "each":
        return {
            f"{name}_{month}": values
            for month, values in zip(MONTHS, this_year.T, strict=True)
            if not np.isnan(values).all()
        }
    months = read_months(term["months"]) if "months" in term else list(range(12))
    # Months listed before a step back in the calendar belong to the year before.
    new_year = max((n for n in range(1, len(months)) if months[n] < months[n - 1]), default=0)
    if new_year:
        account_for_years(table.notes, f"the series {name}", (), (years - 1).tolist())
    values = np.hstack([months_of(series[name], years - 1)[:, months[:new_year]], this_year[:, months[new_year:]]])
    label = "_".join(dict.fromkeys([name, *([MONTHS[months[0]], MONTHS[months[-1]]] if "months" in term else [])]))
    if not term.flag("prorated"):
        return {label: values.mean(axis=1)}
    if len(by_age) < len(months):
        term["prorated"].fail(f"prorating {len(months)} months needs biomass_by_age, with as many ages or more")
    return {f"{label}_prorated": prorate(values, np.column_stack(list(by_age.values())))}
