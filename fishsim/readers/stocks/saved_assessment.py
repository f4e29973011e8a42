"""What a saved stock keeps of its assessment: the history, the bootstrap's draws, and how it was tuned."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from fishsim.arrays import Bools, Floats
from fishsim.errors import Reading
from fishsim.models.assessment.assessed import WITH_INTERVALS, AssessedStock, Intervals, LastYearDraws
from fishsim.models.assessment.indices import AT_AGE, SUMS, IndexSeries
from fishsim.models.assessment.method import Method
from fishsim.models.assessment.methods import METHODS
from fishsim.models.population.history import BIOLOGY, QUANTITIES, TIMING, WEIGHTS, History
from fishsim.models.population.stock import Stock, StockDraws
from fishsim.readers.at_age.settings import values_for
from fishsim.readers.at_age.tuning_controls import read_controls, with_controls
from fishsim.readers.fields import NOT_NEGATIVE, POSITIVE, PROPORTION, Range
from fishsim.readers.settings import Node, Section

_SIZE = Range(0, 1e100)


def _matrix(node: Node, width: int, has_gaps: bool = False) -> Floats:
    """`check` shows it as one reading, since it may hold many thousands of numbers."""
    known = len(node.notes.readings)
    rows = [
        [np.nan if has_gaps and cell.value is None else cell.number(_SIZE) for cell in row.items()]
        for row in node.items()
    ]
    place = node.place._replace(what=f"rows of {node.place.what}")
    node.notes.readings[known:] = [Reading(place, "", f"{len(rows)} row(s) of {width}")]
    for row, values in zip(node.items(), rows, strict=True):
        if len(values) != width:
            row.fail(f"expected {width} value(s) in each row, but found {len(values)}")
    return np.array(rows)


def within(node: Node, whole: range) -> range:
    first, last = node.span(Range(whole[0], whole[-1]))
    return range(first, last + 1)


def read_later_biology(node: Node, stock: Stock, bounds: Mapping[str, Range]) -> tuple[dict[str, Floats], ...]:
    """A mapping for each year from the stock's own on."""
    years = []
    for year, item in enumerate(node.items(), stock.year):
        section = item.section(("year", *BIOLOGY, *TIMING))
        if section["year"].whole() != year:
            section["year"].fail(f"expected {year} here; list each year once, from the stock's own on")
        del section["year"]
        years.append({name: values_for(row, stock.ages.tolist(), "age", bounds[name]) for name, row in section.items()})
    return tuple(years)


def read_saved_history(node: Node, stock: Stock) -> History:
    section = node.section(("years", "mean_f_ages", "weighted_mean_f", "placeholders", *QUANTITIES))
    years = within(section["years"], range(-9999, 100_000))
    ages = range(stock.ages[0], stock.ages[-1] + 1)
    values = {}
    for name in QUANTITIES:
        rows = _matrix(section[name], len(ages), has_gaps=name == "catch_number")
        if len(rows) not in (1, len(years)):
            section[name].fail(f"expected a row for each of the {len(years)} years, or one for all")
        values[name] = np.broadcast_to(rows, (len(years), len(ages)))
    later = {name: [year[name] for year in stock.later_biology if name in year] for name in (*BIOLOGY, *TIMING)}
    history = History.of(
        years,
        ages,
        stock.plus_group,
        within(section["mean_f_ages"], ages),
        weights_mean_f=section.flag("weighted_mean_f"),
        placeholders=_placeholders(section["placeholders"], years, ages) if "placeholders" in section else {},
        later={name: np.array(rows) for name, rows in later.items() if rows},
        **values,
    )
    return history.with_maturity_decline(stock.maturity_curve.decline) if stock.maturity_curve else history


def _placeholders(node: Node, years: range, ages: range) -> dict[str, Bools]:
    """For each kind of weight, by age, the years that were filled in."""
    placeholders = {}
    for name, by_age in node.section(WEIGHTS).items():
        placeholders[name] = np.zeros((len(years), len(ages)), dtype=bool)
        for age, filled in by_age.by_number(Range(ages[0], ages[-1])).items():
            rows = [within(year, years)[0] - years[0] for year in filled.items()]
            placeholders[name][rows, age - ages[0]] = True
    return placeholders


def read_draws(node: Node, stock: Stock) -> tuple[StockDraws, LastYearDraws | None]:
    section = node.section((*StockDraws._fields, *LastYearDraws._fields))
    ages = len(stock.ages)
    draws = StockDraws(
        _matrix(section["numbers"], ages), _matrix(section["recent_spawners"], len(stock.recent_spawners))
    )
    last_year = None
    if section.keys() & set(LastYearDraws._fields):
        last_year = LastYearDraws(*(_matrix(section[name], ages) for name in LastYearDraws._fields))
    if len({len(values) for values in (*draws, *(last_year or ()))}) > 1:
        node.fail("each needs a row for each draw")
    return draws, last_year


def read_intervals(node: Node, history: History) -> Intervals:
    intervals = {}
    for name, ends in node.section(WITH_INTERVALS).items():
        rows = [
            [np.nan if one.value is None else one.number(NOT_NEGATIVE) for one in row.items()] for row in ends.items()
        ]
        if list(map(len, rows)) != [len(history.years)] * 2:
            ends.fail(f"expected the lower ends and then the upper, each for the {len(history.years)} years")
        intervals[name] = np.array(rows)
    return intervals


def read_assessment(node: Node, assessed: AssessedStock) -> AssessedStock:
    """The stock with its method and surveys."""
    history = assessed.history
    assert history is not None
    section = node.section(("method", "controls", "series", "oldest_f_ages", "weighted_mean_f"))
    method = read_controls(METHODS[section["method"].choice(METHODS)](), section.get("controls"), history.ages)
    if "weighted_mean_f" in section:  # format 2 keeps these here
        history = replace(history, weights_mean_f=section.flag("weighted_mean_f"))
        method = _with_oldest_rule(method, section, history)
    surveys = tuple(_series(item, history) for item in section["series"].items())
    return assessed._replace(history=history, method=method, surveys=surveys)


def _with_oldest_rule(method: Method, section: Section, history: History) -> Method:
    """Format 2 has the ages of a mean. It does not name the other two rules, but the history's F shows which."""
    if "oldest_f" not in method.declared():
        return method
    if "oldest_f_ages" in section:
        stated = {"oldest_f": section["method"].like("mean"), "oldest_f_ages": section["oldest_f_ages"]}
        return with_controls(method, stated, history.ages)
    oldest_f = history.f[:, -1][history.f[:, -1] > 0]
    is_linked = history.plus_group and not np.allclose(oldest_f, oldest_f[-1:], rtol=1e-9, atol=0)
    return with_controls(
        method, {"oldest_f": section["method"].like("linked" if is_linked else "terminal")}, history.ages
    )


def _series(node: Node, history: History) -> IndexSeries:
    section = node.section(("survey", "number", "measures", "timing", "ages", "years", "values"))
    ages = within(section["ages"], history.ages)
    timing = section["timing"].numbers(PROPORTION)
    values = section["values"].numbers(POSITIVE)
    years = range(history.years[0], history.years[-1] + 1 + history.later_years())  # some may have had surveys only
    rows = [within(year, years)[0] - history.years[0] for year in section["years"].items()]
    if len(rows) != len(values):
        node.fail("there must be a value for each year")
    return IndexSeries(
        survey=section["survey"].text(),
        number=section["number"].whole(NOT_NEGATIVE),
        measures=section["measures"].choice((AT_AGE, *SUMS)),
        columns=range(ages.start - history.ages[0], ages.stop - history.ages[0]),
        start=min(timing),
        end=max(timing),
        rows=np.array(rows),
        values=np.array(values),
    )
