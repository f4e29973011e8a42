"""The environmental terms of `recruit`, from yearly or monthly series or from columns of its table."""

from typing import NamedTuple

import numpy as np

from fishsim import limits
from fishsim.arrays import Floats, Ints
from fishsim.errors import listing, quoted, suggestion
from fishsim.models.fitting.term_selection import prorate
from fishsim.models.population.environment import ALL_MONTHS, Series, Term, months_up_to
from fishsim.readers.at_age.settings import read_maturity
from fishsim.readers.fields import NOT_NEGATIVE, Range
from fishsim.readers.idle import account_for_years
from fishsim.readers.settings import Node, Section
from fishsim.readers.tables.environment_series import read_environment_files
from fishsim.readers.tables.labels import plain_name
from fishsim.readers.tables.monthly_series import MONTHS, read_months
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


class Candidate(NamedTuple):
    term: Term  # with its values in every year that has them
    by_row: Floats  # of the table of spawners and recruits
    is_prorated: bool = False


def observed_series(section: Section) -> dict[str, Series]:
    """A series that has only scenarios is taken from the years in which they do not differ."""
    if "environment" not in section:
        return {}
    node = section["environment"]
    files = read_environment_files(node)
    series = {}
    for name, runs in files.runs.items():
        scenarios = listing(dict.fromkeys(run.scenario for run in runs if run.scenario))
        series[name] = files.observed(name) or files.agreed(name)
        if not series[name]:
            node.fail(f"{name} has only scenarios, and a fit needs its observed values")
        if scenarios and files.observed(name):
            node.notes.note(
                node.place, f"the values of {name} under {scenarios} are not used, since they are scenarios"
            )
        elif scenarios:
            doubt = f"{name} has no observed rows, so its values under {scenarios} are fitted as if they were"
            node.notes.warn(node.place, f"{doubt}; give the rows that were observed the scenario observed")
    return series


def has_months(series: Series) -> bool:
    return any(len(values) > 1 for values in series.values())


def months_of(series: Series, years: Ints, months: tuple[int, ...] = ALL_MONTHS) -> Floats:
    """[year, month]."""
    return np.array([months_up_to(series, year, months) for year in years.tolist()]).reshape(-1, len(months))


def read_terms(
    section: Section, table: DataTable, series: dict[str, Series], years: Ints, by_age: dict[int, Floats]
) -> dict[str, Candidate]:
    """By default, each yearly series and every month of each monthly one."""
    if "term" in section:
        nodes = section["term"].items()
    else:
        nodes = [
            section["environment"].like(f"{name}:each" if has_months(one) else name) for name, one in series.items()
        ]
    candidates: dict[str, Candidate] = {}
    for node in nodes:
        written = _as_section(node)
        for candidate in _candidates(written, table, series, years, by_age):
            name = plain_name(written.text("name", candidate.term.name))
            if name in (*candidates, "a", "b", "c", "spop", "tpop", "proa", "prob"):
                node.fail(f"the name {quoted(name)} is taken; give this term a name of its own")
            is_prorated = written.flag("prorated")
            candidates[name] = Candidate(candidate.term._replace(name=name), candidate.by_row, is_prorated)
    return candidates


def _as_section(node: Node) -> Section:
    if node.is_mapping:
        return node.section(("series", "months", "prorated", "name"))
    series, *others = node.text().split(":")
    if len(others) > 2 or others[1:] not in ([], ["prorated"]):
        node.fail("expected SERIES:MONTHS, as in upwelling:apr-jun, with or without :prorated after it")
    written = {"series": node.like(series)}
    if others:
        written["months"] = node.like(others[0])
    if others[1:]:
        written["prorated"] = node.like("yes")
    return Section(written, node.place)


def _candidates(
    written: Section, table: DataTable, series: dict[str, Series], years: Ints, by_age: dict[int, Floats]
) -> list[Candidate]:
    name = plain_name(written["series"].text())
    if name not in series:
        if "months" in written or table.look_for([name]) is None:
            choices = [*series, *([] if "months" in written else table.header)]
            hint = suggestion(name, choices) if choices else "give --environment"
            written["series"].fail(f"{quoted(name)} is not a series; {hint}")
        column = table.numbers(table.find(written["series"]), purpose="term")
        values = {year: (value,) for year, value in zip(years.tolist(), column.tolist(), strict=True)}
        known = {year: value for year, value in values.items() if not np.isnan(value[0])}
        return [Candidate(Term(name, name, values=known), column)]
    own = series[name]
    if not has_months(own):
        for key in written.keys() & {"months", "prorated"}:
            written[key].fail(f"{name} has one value a year, and no months; give the term as {name}")
        by_row = np.array([own[year][0] if year in own else np.nan for year in years.tolist()])
        return [Candidate(_with_values(Term(name, name), own), by_row)]
    if "months" in written and written["months"].value == "each":
        each = [Term(f"{name}_{month}", name, (number,)) for number, month in enumerate(MONTHS)]
        found = [Candidate(_with_values(term, own), months_of(own, years, term.months)[:, 0]) for term in each]
        return [one for one in found if not np.isnan(one.by_row).all()]
    months = tuple(read_months(written["months"])) if "months" in written else ALL_MONTHS
    if list(months) != sorted(months):
        account_for_years(table.notes, f"the series {name}", (), (years - 1).tolist())
    values_by_month = months_of(own, years, months)
    ends = [MONTHS[months[0]], MONTHS[months[-1]]] if "months" in written else []
    term = Term("_".join(dict.fromkeys([name, *ends])), name, months if ends else ())
    if not written.flag("prorated"):
        return [Candidate(_with_values(term, own), values_by_month.mean(axis=1))]
    if len(by_age) < len(months):
        written["prorated"].fail(f"prorating {len(months)} months needs biomass_by_age, with as many ages or more")
    term = term._replace(name=f"{term.name}_prorated", weights=(1 / len(months),) * len(months))
    return [Candidate(_with_values(term, own), prorate(values_by_month, np.column_stack(list(by_age.values()))))]


def _with_values(term: Term, series: Series) -> Term:
    return term._replace(values={year: tuple(row.tolist()) for year, row in sorted(term.made_from(series).items())})
