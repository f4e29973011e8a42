"""The input of `trends`: yearly series from a table or from catch at age, and what to ask of them."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from fishsim import limits
from fishsim.arrays import Floats
from fishsim.errors import InputError, Notes, Place, quoted, suggestion
from fishsim.programs.trends.catch_data import CatchIndices, read_catch_indices, read_weights
from fishsim.readers.at_age.layouts import holds_ages
from fishsim.readers.at_age.lowestoft import is_lowestoft_file, read_file
from fishsim.readers.at_age.settings import age_table_of
from fishsim.readers.at_age.stacked import read_quantity
from fishsim.readers.declarations import Settings, read_settings
from fishsim.readers.fields import Range
from fishsim.readers.idle import account_for_years
from fishsim.readers.settings import Node
from fishsim.readers.source import Source
from fishsim.readers.tables.labels import plain_name
from fishsim.readers.tables.opening import decimal_mark, table_of
from fishsim.readers.tables.table import DataTable

_ROLES = {"stock": ("stock", "spawn", "ssb"), "year_class": ("year_class", "yearclass", "recruit")}
FEWEST_PAIRS = 4
_MOST_SERIES = 50
_MOST_SIMULATED_YEARS = 50_000_000


class YearlySeries(NamedTuple):
    years: range
    values: Floats
    status: list[str | None]
    place: Place
    degree: int = 0
    decimals: int | None = None  # to which the trend is rounded

    def within(self, years: range) -> slice:
        return slice(years[0] - self.years[0], years[-1] + 1 - self.years[0])


class TrendsInput(NamedTuple):
    title: str
    series: dict[str, YearlySeries]
    pairs: list[tuple[str, str]]  # x and y
    spawners: tuple[str, str] | None  # the stock and the year classes, if they are known to be such
    lags: range
    periods: list[range]
    doubtful: list[str]  # statuses
    catch: CatchIndices | None
    weights: tuple[str, Floats] | None  # and where they came from
    cycle_lengths: range
    simulations: int
    seed: int
    units: dict[str, str]  # by series


def shared_years(*spans: range) -> range:
    return range(max(span.start for span in spans), min(span.stop for span in spans))


def _unbroken(
    name: str, values: dict[int, float], status: dict[int, str], places: dict[int, Place], whole: Place
) -> YearlySeries:
    """A series may start late and end early, but may have no gap."""
    known = [year for year, value in values.items() if not np.isnan(value)]
    if not known:
        raise InputError(whole, f"{name} has no values in the years that are used")
    years = range(min(known), max(known) + 1)
    for year in (year for year in years if np.isnan(values.get(year, np.nan))):
        after = min(later for later in known if later > year)
        problem = f"{name} has no value for {year}" if year in values else f"the years skip from {year - 1} to {after}"
        raise InputError(places.get(year) or places.get(after, whole), f"{problem}; --years can choose an unbroken run")
    return YearlySeries(years, np.array([values[y] for y in years]), [status.get(y) or None for y in years], whole)


def _table_series(table: DataTable, section: Settings, wanted: range) -> dict[str, YearlySeries]:
    year_column = table.find(section["year"]) if "year" in section else table.need_years()
    rows = {year: row for year, row in table.rows_by_year(year_column).items() if year in wanted}
    account_for_years(table.notes, table.name, table.rows_by_year(year_column), rows)
    named = [section[key] for key in ("stock", "year_class") if key in section]
    named += [node for pair in _pair_nodes(section) for node in pair]
    named = (
        [node for item in section["series"].items() for node in item.separated()] + named
        if "series" in section
        else named
    )
    columns = list(dict.fromkeys(map(table.find, named)))
    if "series" not in section:
        numeric = {
            name: n for n, name in enumerate(table.header) if name and table.is_numeric(n) and n not in table.selected
        }
        roles = [name for key in _ROLES.keys() - section.keys() for name in _likely(key, numeric)[:1]]
        columns += [n for name, n in numeric.items() if n not in columns and (len(columns) < 2 or name in roles)]
    columns = [column for column in columns if column != year_column]
    limits.enforce(table.place(), len(columns), _MOST_SERIES, "series (name some with --series)")
    if not columns:
        raise InputError(table.place(), "there is no column of numbers beside the years")
    by_name = {}
    for column in columns:
        name = table.header[column]
        values = table.numbers(column, Range(-1e100, 1e100), purpose="series")
        table.look_for([name])  # which refuses a name that is used twice
        status = table.look_for([f"{name}_status", f"{plain_name(name).rpartition('_')[0]}_status"])
        texts = (
            [""] * len(table)
            if status is None
            else [text.lower().rstrip(".") for text in table.labels(status, "status")]
        )
        by_name[name] = _unbroken(
            quoted(name),
            {year: values[row] for year, row in rows.items()},
            {year: texts[row] for year, row in rows.items()},
            {year: table.place(row, column) for year, row in rows.items()},
            table.place(column=column),
        )
        if lost := len(rows) - len(years := by_name[name].years):
            table.notes.note(
                by_name[name].place, f"{lost} row(s) have no value, so it runs from {years[0]} to {years[-1]}"
            )
    return by_name


def _likely(role: str, names: Collection[str]) -> list[str]:
    starting = [name for start in _ROLES[role] for name in names if plain_name(name).startswith(start)]
    return starting + [name for name in names if role == "year_class" and plain_name(name) == "rec"]


def _pair_nodes(section: Settings) -> list[tuple[Node, Node]]:
    pairs = []
    if "pairs" in section:
        for item in section["pairs"].items():
            x, colon, y = item.text().partition(":")
            pairs.append((item.like(x), item.like(y)) if colon else item.fail("expected two series, written X:Y"))
    return pairs


def _by_series(section: Settings, key: str, names: list[str]) -> dict[str, tuple[int, Place]]:
    node, bounds = section.get(key), section.bounds(key)
    if node is None or not node.is_mapping:
        return dict.fromkeys(names, (node.whole(bounds), node.place)) if node else {}
    return {_named(name, names, None): (value.whole(bounds), value.place) for name, value in node.pairs()}


def _named(node: Node, names: list[str], table: DataTable | None) -> str:
    matches = [name for name in names if plain_name(name) == plain_name(node.text())]
    name = matches[0] if matches else table.header[table.find(node)] if table else None
    return (
        name if name in names else node.fail(f"{quoted(node.text())} is not a series; {suggestion(node.text(), names)}")
    )


def _with_trends(series: dict[str, YearlySeries], section: Settings) -> dict[str, YearlySeries]:
    degrees = _by_series(section, "degree", list(series))
    decimals = _by_series(section, "decimals", list(series))
    for name, one in series.items():
        degree, place = degrees.get(name, (section.declared["degree"].default, section.place_of("degree")))
        if len(one.years) < degree + FEWEST_PAIRS:
            problem = f"a trend of degree {degree} needs {degree + FEWEST_PAIRS} years"
            raise InputError(place, f"{problem}, but {quoted(name)} has {len(one.years)}; lower it with --degree")
        series[name] = one._replace(degree=degree, decimals=decimals[name][0] if name in decimals else None)
    return series


def _spawners(section: Settings, names: list[str], table: DataTable | None) -> tuple[str, str] | None:
    roles = {}
    for key in _ROLES:
        likely = _likely(key, names)
        if key in section or likely:
            roles[key] = _named(section[key], names, table) if key in section else likely[0]
    if len(set(roles.values())) == 2:
        return roles["stock"], roles["year_class"]
    for key in section.keys() & {"stock", "year_class", "spawner_weights", "catch_ratios", "simulations"}:
        section[key].fail("this needs two different series; name them with --stock and --year-class")
    return None


def _lags(section: Settings, series: dict[str, YearlySeries], pairs: list[tuple[str, str]]) -> range:
    shortest = min((len(shared_years(series[x].years, series[y].years)) for x, y in pairs), default=limits.YEARS)
    if shortest < FEWEST_PAIRS:
        for x, y in pairs:
            if len(shared_years(series[x].years, series[y].years)) == shortest:
                raise InputError(series[y].place, f"{quoted(x)} and {quoted(y)} share only {shortest} year(s)")
    if "lags" not in section:
        return range(
            -min(5, shortest // 4, shortest - FEWEST_PAIRS), min(5, shortest // 4, shortest - FEWEST_PAIRS) + 1
        )
    ends = [item.whole() for item in section["lags"].separated()]
    first, last = ends if len(ends) == 2 else (-ends[0], ends[0])
    if len(ends) > 2 or first > last:
        section["lags"].fail("expected the largest lag, or the first and the last, such as -2,5")
    if (largest := max(-first, last)) > shortest - FEWEST_PAIRS:
        most = f"{shortest} shared years allow at most {shortest - FEWEST_PAIRS}"
        section["lags"].fail(f"a lag of {largest} leaves fewer than {FEWEST_PAIRS} pairs; {most}")
    return range(first, last + 1)


def _periods(section: Settings, series: dict[str, YearlySeries], pairs: list[tuple[str, str]]) -> list[range]:
    periods = []
    if "periods" in section:
        for node in [n for item in section["periods"].items() for n in item.separated()]:
            first, last = node.span()
            if not pairs:
                node.fail("periods need two series")
            shared = shared_years(*(series[name].years for name in pairs[0]))
            if first < shared[0] or last > shared[-1] or last - first + 1 < FEWEST_PAIRS:
                node.fail(f"a period needs {FEWEST_PAIRS} or more of the years {shared[0]} to {shared[-1]}")
            periods.append(range(first, last + 1))
    return periods


def _sources(section: Settings, notes: Notes) -> tuple[DataTable | None, CatchIndices | None]:
    """The table of series, and the catch at age. The data may be either."""
    catch = age_table_of(section["catch_at_age"], "catch") if "catch_at_age" in section else None
    table = None
    if catch is None or "data" in section:
        source = section["data"].source()
        if catch is None and is_lowestoft_file(source):
            catch = read_file(source, notes, "catch", decimal_mark(section))[1]
        elif holds_ages(table := table_of(section, "data", source)) and catch is None and "series" not in section:
            catch, table = read_quantity(table, "catch"), None
    return table, catch and read_catch_indices(catch, section, table is None, notes)


def read_trends_input(source: Source, options: Settings, notes: Notes) -> TrendsInput:
    section = read_settings(source, options, "trends", "data", notes)
    table, catch = _sources(section, notes)
    first, last = section.value("years", (-limits.YEARS, 10 * limits.YEARS))
    wanted = range(first, last + 1)
    series = _table_series(table, section, wanted) if table else {}
    if catch and not table:
        for name, values in catch.indices.items():
            used = {year: value for year, value in values.items() if year in wanted}
            series[name] = _unbroken(f"the {name} index", used, {}, {}, section.place)
    series = _with_trends(series, section)
    names = list(series)
    spawners = _spawners(section, names, table)
    pairs = [(_named(x, names, table), _named(y, names, table)) for x, y in _pair_nodes(section)]
    pairs = list(dict.fromkeys([spawners, *pairs] if spawners else pairs))
    if names and "pairs" not in section and (not spawners or "series" in section):
        lead = pairs[0][0] if pairs else names[0]
        pairs = list(dict.fromkeys([*pairs, *((lead, name) for name in names if name != lead)]))
    statuses = sorted({status for one in series.values() for status in one.status if status})
    simulations = section.value("simulations")
    longest = max((len(one.years) for one in series.values()), default=0)
    limits.enforce(section.place_of("simulations"), simulations * longest, _MOST_SIMULATED_YEARS, "simulated years")
    if not pairs:
        section.note_no_effect("with only one series", "lags", "doubtful")
    if not spawners:
        section.note_no_effect("without a stock and its year classes", "seed", "cycle_lengths")
    elif not simulations:
        section.note_no_effect("without simulations", "seed")
    shortest_cycle, longest_cycle = section.value("cycle_lengths")
    return TrendsInput(
        section.value("title", source.name),
        series,
        pairs,
        spawners,
        _lags(section, series, pairs),
        _periods(section, series, pairs),
        [item.choice(statuses) for item in section["doubtful"].separated()] if "doubtful" in section else [],
        catch,
        read_weights(section, None if table else catch),
        range(shortest_cycle, longest_cycle + 1),
        simulations,
        section.value("seed"),
        {key.choice(series): node.text() for key, node in (section["units"].pairs() if "units" in section else ())},
    )
