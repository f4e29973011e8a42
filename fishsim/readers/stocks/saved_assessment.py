"""What a saved stock keeps of its assessment: the history, the bootstrap's draws, and how it was tuned."""

import numpy as np

from fishsim.arrays import Floats
from fishsim.errors import Reading
from fishsim.models.assessment.indices import AT_AGE, SUMS, IndexSeries
from fishsim.models.assessment.tuning import Assessment, Tuning
from fishsim.models.population.history import QUANTITIES, History
from fishsim.models.population.stock import StockDraws
from fishsim.readers.at_age.tuning_controls import read_controls
from fishsim.readers.fields import NOT_NEGATIVE, POSITIVE, PROPORTION, Range
from fishsim.readers.settings import Node

_SIZE = Range(0, 1e100)


def _matrix(node: Node, width: int) -> Floats:
    """`check` shows it as one reading, since it may hold many thousands of numbers."""
    known = len(node.notes.readings)
    rows = [row.numbers(_SIZE) for row in node.items()]
    place = node.place._replace(what=f"rows of {node.place.what}")
    node.notes.readings[known:] = [Reading(place, "", f"{len(rows)} row(s) of {width}")]
    for row, values in zip(node.items(), rows, strict=True):
        if len(values) != width:
            row.fail(f"expected {width} value(s) in each row, but found {len(values)}")
    return np.array(rows)


def within(node: Node, whole: range) -> range:
    first, last = node.span(Range(whole[0], whole[-1]))
    return range(first, last + 1)


def read_saved_history(node: Node, ages: range) -> History:
    section = node.section(("years", "mean_f_ages", *QUANTITIES))
    years, values = within(section["years"], range(-9999, 100_000)), {}
    for name in QUANTITIES:
        rows = _matrix(section[name], len(ages))
        if len(rows) not in (1, len(years)):
            section[name].fail(f"expected a row for each of the {len(years)} years, or one for all")
        values[name] = np.broadcast_to(rows, (len(years), len(ages)))
    return History(years, ages, values, within(section["mean_f_ages"], ages))


def read_draws(node: Node, ages: int, parents: int) -> StockDraws:
    section = node.section(StockDraws._fields)
    draws = StockDraws(_matrix(section["numbers"], ages), _matrix(section["recent_spawners"], parents))
    return draws if len(draws.numbers) == len(draws.recent_spawners) else node.fail("both need a row for each draw")


def read_assessment(node: Node, history: History) -> Assessment:
    section, ages = node.section(("method", "controls", "oldest_f_ages", "weighted_mean_f", "series")), history.ages
    controls = read_controls(section["method"].choice(("xsa", "adapt")), section.get("controls"), ages)
    series = tuple(_series(item, history) for item in section["series"].items())
    oldest = within(section["oldest_f_ages"], ages) if "oldest_f_ages" in section else None
    columns = slice(oldest.start - ages[0], oldest.stop - ages[0]) if oldest else None
    return Assessment(Tuning(controls, series, ages[0]), columns, section.flag("weighted_mean_f"))


def _series(node: Node, history: History) -> IndexSeries:
    section = node.section(("survey", "number", "measures", "timing", "ages", "years", "values"))
    ages, timing, values = (
        within(section["ages"], history.ages),
        section["timing"].numbers(PROPORTION),
        section["values"].numbers(POSITIVE),
    )
    rows = [within(year, history.years)[0] - history.years[0] for year in section["years"].items()]
    if len(rows) != len(values):
        node.fail("there must be a value for each year")
    columns = range(ages.start - history.ages[0], ages.stop - history.ages[0])
    names = section["survey"].text(), section["number"].whole(NOT_NEGATIVE), section["measures"].choice((AT_AGE, *SUMS))
    return IndexSeries(*names, columns, min(timing), max(timing), np.array(rows), np.array(values))
