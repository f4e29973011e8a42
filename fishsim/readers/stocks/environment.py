"""The annual and prorated series that a recruitment curve reads."""

from fishsim.models.population.recruitment import PRORATED
from fishsim.models.quota.inputs import Environment, EnvironmentalSeries
from fishsim.readers.settings import Node, Section
from fishsim.readers.tables.opening import TABLE_KEYS, table_of

_MONTHS = 3


def series_nodes(top: Section) -> tuple[list[Node], list[Node]]:
    """The annual series and the prorated ones, as they are written under `environment`."""
    series = top["environment"].section(("annual", "prorated")) if "environment" in top else Section({}, top.place)
    annual, prorated = (series[kind].items() if kind in series else [] for kind in ("annual", "prorated"))
    if len(prorated) > len(PRORATED):
        prorated[len(PRORATED)].fail(f"there can be {len(PRORATED)} prorated series at most")
    return annual, prorated


def read_environment(top: Section, first_year: int | None, years: int) -> Environment:
    """Each series must cover so many years. With no `first_year`, a table is read from its own first."""
    annual, prorated = series_nodes(top)
    environment = Environment(
        tuple(_series(node, 1, first_year, years) for node in annual),
        tuple(_series(node, _MONTHS, first_year, years) for node in prorated),
    )
    names = [s.name.upper() for s in environment.by_variable().values() if s.name]
    if len(set(names)) < len(names):
        top["environment"].fail("two series have the same name")
    return environment


def _series(node: Node, width: int, first_year: int | None, years: int) -> EnvironmentalSeries:
    column_key = "column" if width == 1 else "columns"
    section = node.section(("name", "values", "file", column_key, *TABLE_KEYS))
    if section.one_of("values", "file") == "values":
        rows = [_row(row, width) for row in section["values"].items()]
    else:
        table = table_of(section, "file")
        names = section[column_key].items()
        if len(names) != width:
            section[column_key].fail(f"expected {width} column name(s), but found {len(names)}")
        if first_year is None:
            first_year = 1 if (column := table.year_column()) is None else int(table.years(column).min())
        rows = table.yearly_rows([table.find(name) for name in names], first_year, years)
    if len(rows) < years:
        node.fail(f"the first run has {years} years, but this series has {len(rows)}")
    return EnvironmentalSeries(section.text("name", ""), tuple(rows))


def _row(node: Node, width: int) -> tuple[float, ...]:
    values = node.numbers()
    if len(values) != width:
        node.fail(f"expected {width} value(s) for each year, but found {len(values)}")
    return tuple(values)
