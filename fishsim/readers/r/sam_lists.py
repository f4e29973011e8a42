"""The two lists that SAM fits: the data that setup.sam.data makes, and the configuration."""

from collections.abc import Mapping

import numpy as np

from fishsim import limits
from fishsim.arrays import Floats
from fishsim.errors import InputError, Notes, Place, Reading
from fishsim.models.assessment.indices import AT_AGE
from fishsim.readers.at_age.age_table import MOST_CELLS, AgeTable
from fishsim.readers.at_age.stock_file import StockFile
from fishsim.readers.at_age.tuning_file import Survey
from fishsim.readers.r.contents import Found
from fishsim.readers.r.values import RValue
from fishsim.readers.sam.keys import Key, Word
from fishsim.readers.source import Source

_BIOLOGY = {
    "natMor": "m",
    "stockMeanWeight": "weights",
    "propMat": "maturity",
    "catchMeanWeight": "catch_weights",
    "landMeanWeight": "landings_weights",
    "landFrac": "landed_fraction",
    "propF": "f_before_spawning",
    "propM": "m_before_spawning",
}
_CATCH, _AT_AGE, _SUM_OVER_AGES = 0, 2, 3
_OTHER_FLEETS: dict[float, str] = {
    0: "a second fleet of catches",
    1: "commercial effort",
    5: "tags",
    6: "larvae",
    7: "a sum of fleets",
}


class SamData:
    """Each observation has a row of `aux`, with its year, fleet and age. Fleets count from 1."""

    def __init__(self, found: Found, source: Source, notes: Notes) -> None:
        self._found = found
        self._source = source
        self._notes = notes
        self._members = dict(found.value.members())
        self.place = found.place(source)
        self._types = self._numbers("fleetTypes").ravel().tolist()
        given = dict(enumerate(found.value.attribute_texts("fleetNames")))
        self.names = [given.get(number) or f"fleet {number + 1}" for number in range(len(self._types))]
        self._log_values = self._numbers("logobs").ravel()
        self._cells = self._numbers("aux")
        self._check()

    def _numbers(self, name: str) -> Floats:
        if name not in self._members or not self._members[name].is_numeric:
            raise InputError(self.place, f"this has no numbers under {name}, as a list from setup.sam.data has")
        return self._members[name].numbers()

    def _check(self) -> None:
        if self._cells.ndim != 2 or self._cells.shape[1] < 3 or len(self._cells) != len(self._log_values):
            raise InputError(self.place, "its aux must have a year, a fleet and an age for each value of logobs")
        for number, kind in enumerate(self._types):
            if kind not in ((_AT_AGE, _SUM_OVER_AGES) if number else (_CATCH,)):
                what = _OTHER_FLEETS.get(kind, "of a kind that is not known") if number else "not the catch"
                problem = f"fleet {number + 1}, {self.names[number]}, is {what} (type {kind:g}), which is not covered"
                raise InputError(self.place, f"{problem}; give setup.sam.data one catch and its surveys alone")
        if "corList" in self._members and self._members["corList"].members():
            raise InputError(self.place, "correlations that are given in corList are not covered; leave them out")

    def _observed(self, fleet: int) -> AgeTable:
        """A sum over ages has the age -1."""
        place = self._found.place(self._source, f"fleet {fleet}")
        is_own = self._cells[:, 1] == fleet
        cells = self._cells[is_own][:, [0, 2]]
        if not cells.size or not (np.abs(cells) <= limits.YEARS).all():
            raise InputError(place, "this fleet has no observations, or some without a year or an age")
        years, ages = (range(int(labels.min()), int(labels.max()) + 1) for labels in cells.T)
        limits.enforce(place, len(years) * len(ages), MOST_CELLS, "years x ages")
        if len(np.unique(cells, axis=0)) < len(cells):
            raise InputError(place, "this fleet has two observations of one year and age")
        values = np.full((len(years), len(ages)), np.nan)
        rows, columns = (cells - [years[0], ages[0]]).astype(int).T
        values[rows, columns] = np.exp(np.minimum(self._log_values[is_own], 200))
        summary = f"{years[0]}-{years[-1]}, {f'ages {ages[0]}-{ages[-1]}' if ages[0] >= 0 else 'a sum over ages'}"
        self._notes.readings.append(Reading(place._replace(what=self.names[fleet - 1]), "", summary))
        return AgeTable(years, ages, values, lambda year, age: place)

    def stock_file(self) -> StockFile:
        tables = {quantity: self._matrix(name) for name, quantity in _BIOLOGY.items() if name in self._members}
        return StockFile(self.place, {"catch": self._observed(1)} | tables)

    def _matrix(self, name: str) -> AgeTable:
        """Later releases of SAM give some of these a third dimension, for the fleets of catches."""
        place = self._found.place(self._source, name)
        values = self._numbers(name)
        labels = [own for _, own in self._members[name].labels()[:2]]
        numbers = [[int(label) for label in own if label.isdecimal()] for own in labels]
        runs = [range(own[0], own[0] + len(own)) for own in numbers if own]
        if [list(run) for run in runs] != numbers or tuple(map(len, runs)) != values.shape[:2] or len(runs) < 2:
            raise InputError(place, "this must have years as its row names, and ages as its column names")
        years, ages = runs
        self._notes.readings.append(Reading(place, "", f"{years[0]}-{years[-1]}, ages {ages[0]}-{ages[-1]}"))
        return AgeTable(years, ages, values.reshape(len(years), len(ages), -1)[..., 0], lambda year, age: place)

    def surveys(self) -> list[Survey]:
        times = self._numbers("sampleTimes").ravel().tolist()
        if len(times) != len(self._types) or not all(0 <= time <= 1 for time in times[1:]):
            raise InputError(self.place, "its sampleTimes must have a share of the year, from 0 to 1, for each fleet")
        surveys = []
        for number, name in list(enumerate(self.names))[1:]:
            table = self._observed(number + 1)
            place = self._found.place(self._source, f"fleet {number + 1}")._replace(what=f"survey {name}")
            ages, measures = (table.ages, AT_AGE) if self._types[number] == _AT_AGE else (None, "")
            timing = times[number], times[number]
            survey = Survey(name, place, table.years, ages, table.values, timing, measures)
            surveys.append(survey if ages else survey._replace(presumed="spawning_biomass"))  # SAM's default
        return surveys

    def fleet_at(self, place: Place) -> int:
        """From 0 for the catch, for the place of one of its surveys; -1 for any other."""
        places = [self._found.place(self._source, f"fleet {number + 1}").where for number in range(len(self.names))]
        return places.index(place.where) if place.where in places else -1

    def observation_weights(self) -> list[tuple[int, int, int, float]]:
        """The fleet, from 0 for the catch, and the year, age and weight of each observation that has one."""
        weights = self._members["weight"].numbers().ravel() if "weight" in self._members else np.array([])
        if len(weights) != len(self._log_values):
            return []
        is_weighted = ~np.isnan(weights + self._log_values)
        if not ((weights[is_weighted] > 0) & (weights[is_weighted] < np.inf)).all():
            raise InputError(self._found.place(self._source, "weight"), "a weight must be above 0, or NA")
        rows = zip(self._cells[is_weighted, :3].astype(int).tolist(), weights[is_weighted].tolist(), strict=True)
        return [(fleet - 1, year, age, weight) for (year, fleet, age), weight in rows]


def with_stated_ages(stock_file: StockFile, configuration: Mapping[str, RValue]) -> StockFile:
    """With the plus group and the ages of mean F that the members of a configuration give."""
    flags, ends = (
        configuration[name].numbers().ravel() if name in configuration else np.array([])
        for name in ("maxAgePlusGroup", "fbarRange")
    )
    if flags.size:
        stock_file = stock_file._replace(plus_group=bool(flags[0]))
    if ends.size == 2 and 0 <= ends[0] <= ends[1] <= limits.AGE:
        stock_file = stock_file._replace(mean_f_ages=(int(ends[0]), int(ends[1])))
    return stock_file


def configuration_keys(found: Found, source: Source) -> dict[str, Key]:
    """As model.cfg would have them, where a matrix runs along its rows."""
    keys = {}
    for name, value in found.value.members():
        place = found.place(source)._replace(what=f"${name}")
        keys[name] = Key(name, place, _words(value, place))
    return keys


def _words(value: RValue, place: Place) -> list[Word]:
    texts = [text or "NA" for text in value.texts()]
    if len(value.shape) != 2:
        return [Word(text, place) for text in texts]
    rows = value.shape[0]
    places = [place._replace(where=f"{place.where}, row {row + 1}") for row in range(rows)]
    return [Word(text, places[row]) for row in range(rows) for text in texts[row::rows]]
