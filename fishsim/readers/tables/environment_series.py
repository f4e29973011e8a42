"""Environmental series from tables: yearly or monthly, and observed or by scenario and ensemble member."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from fishsim.errors import InputError, quoted
from fishsim.models.population.environment import Series
from fishsim.readers.settings import Node
from fishsim.readers.tables.labels import bare_name, plain_name
from fishsim.readers.tables.monthly_series import is_monthly, monthly_series, named_tables, series_names
from fishsim.readers.tables.rows import MEMORY
from fishsim.readers.tables.table import DataTable

_SCENARIO_NAMES = ("scenario", "ssp", "rcp", "experiment", "experiment_id")
_MEMBER_NAMES = ("member", "ensemble_member", "ensemble", "member_id", "model", "source_id", "run", "replicate")
_OBSERVED_LABELS = ("", "na", "observed")
_CODES_FOR_MISSING = (-9999, -999.9, -999, -99.99, -99.9, -99, -9.99, -9.9, 99.9, 99.99, 999, 999.9, 9999)
_FAR_IN_RANGES = 1.5


class Run(NamedTuple):
    """Whose values some rows are. Observations have neither name."""

    scenario: str = ""
    member: str = ""


class EnvironmentFiles(NamedTuple):
    runs: dict[str, dict[Run, Series]]  # by the series' plain name
    sources: dict[str, dict[str, bool]]  # the files of each series, with whether each has rows of no scenario
    spans: list[range]  # the years of each table's rows of no scenario

    def source(self, name: str) -> str:
        """For messages: the files of its observations, or else of its scenarios."""
        files = self.sources[name]
        return " and ".join([file for file, has_observations in files.items() if has_observations] or files)

    def observed(self, name: str) -> Series:
        return self.runs.get(name, {}).get(Run(), {})

    def agreed(self, name: str) -> Series:
        """The years in which the scenarios and their members do not differ, as in a past that they all repeat."""
        by_year = defaultdict(list)
        for run, series in self.runs.get(name, {}).items():
            if run != Run():
                for year, values in series.items():
                    by_year[year].append(values)
        return {
            year: first
            for year, (first, *others) in sorted(by_year.items())
            if all(np.array_equal(first, other, equal_nan=True) for other in others)
        }

    def is_monthly(self, name: str) -> bool:
        return any(len(values) > 1 for series in self.runs[name].values() for values in series.values())


def read_environment_files(node: Node) -> EnvironmentFiles:
    """One table may hold the past of a series, and another its future."""
    files = EnvironmentFiles({}, {}, [])
    for number, (item, table, default_name) in enumerate(named_tables(node), 1):
        file = f"table {number}" if table.delimiter == MEMORY else table.name
        for run, rows in _by_run(table).items():
            read = monthly_series if is_monthly(rows) else _yearly_series
            for label, series in read(rows, default_name).items():
                _doubt_codes(label, series, table)
                name = plain_name(label) if is_monthly(rows) else bare_name(label)
                runs = files.runs.setdefault(name, {})
                if shared := runs.get(run, {}).keys() & series.keys():
                    problem = f"two series are called {quoted(label)}, and both have {min(shared)}"
                    item.fail(f"{problem}; if they are projections, tell them apart by a scenario column")
                runs[run] = {**runs.get(run, {}), **series}
                if run == Run():
                    files.spans.append(range(min(series), max(series) + 1))
                sources = files.sources.setdefault(name, {})
                sources[file] = sources.get(file, False) or run == Run()
    if not files.runs:
        node.fail("there is no column of values beside the years")
    return files


def _by_run(table: DataTable) -> dict[Run, DataTable]:
    scenarios = _labels(table, _SCENARIO_NAMES, "scenarios")
    members = _labels(table, _MEMBER_NAMES, "ensemble members")
    rows = defaultdict(list)
    for row, (scenario, member) in enumerate(zip(scenarios, members, strict=True)):
        is_observed = scenario.lower() in _OBSERVED_LABELS and (any(scenarios) or not member)
        rows[Run() if is_observed else Run(scenario or "the ensemble", member)].append(row)
    return {run: table.only(own) for run, own in rows.items()}


def _labels(table: DataTable, names: tuple[str, ...], purpose: str) -> list[str]:
    """By row, from all the columns of these names, as where a member is one run of one model."""
    columns = sorted({column for name in names if (column := table.look_for([name])) is not None})
    table.selected.update(columns)
    parts = [table.labels(column, purpose) for column in columns]
    return [" ".join(part[row].strip() for part in parts).strip() for row in range(len(table))]


def _yearly_series(table: DataTable, default_name: str) -> dict[str, Series]:
    year_column = table.need_years()
    years = table.years(year_column).tolist()
    names = series_names(table, default_name)
    by_name: dict[str, dict[int, np.ndarray]] = {}
    for column, header in enumerate(table.header):
        if column == year_column or column in table.selected or table.is_row_count(column):
            continue
        if not table.is_numeric(column):
            continue
        is_named_by_row = plain_name(header) == "value" or not table.has_header
        row_of: dict[tuple[str, int], int] = {}
        for row, value in enumerate(table.numbers(column, purpose="series")):
            name = names[row] if is_named_by_row else header
            if (earlier := row_of.setdefault((name, years[row]), row)) != row:
                advice = table.how_to_choose(earlier, row) or "; a monthly table needs a column called month"
                raise InputError(table.place(row), f"{years[row]} of {name} is given twice{advice}")
            if not np.isnan(value):
                by_name.setdefault(name, {})[years[row]] = np.array([value])
    return dict(by_name)


def _doubt_codes(name: str, series: Series, table: DataTable) -> None:
    """Climate archives mark a gap with a number such as -999."""
    values = np.concatenate(list(series.values()))
    is_code = np.isin(values, _CODES_FOR_MISSING)
    others = values[~is_code & ~np.isnan(values)]
    if len(others) < 3:
        return
    margin = _FAR_IN_RANGES * np.ptp(others)
    is_far = is_code & ((values < others.min() - margin) | (values > others.max() + margin))
    if is_far.any():
        code = values[is_far][0]
        year = next(year for year, own in series.items() if code in own)
        doubt = f"{name} is {code:g} in {year}, but otherwise lies between {others.min():.4g} and {others.max():.4g}"
        table.notes.warn(table.place(), f"{doubt}; if that marks a missing value, leave the cell empty")
