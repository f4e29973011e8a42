"""What SAM's model.cfg says. A key that is absent leaves its default, and one that is not covered is refused."""

from collections.abc import Callable
from itertools import pairwise
from typing import Any

from fishsim import limits
from fishsim.errors import InputError, Place, suggestion
from fishsim.models.assessment.sam.structure import (
    BIOMASS_KINDS,
    CORRELATIONS,
    F_CORRELATIONS,
    NONE,
    RECRUITMENTS,
    ExtraVariance,
    Keys,
    Structure,
)
from fishsim.readers.sam.keys import Key, Word, read_keys
from fishsim.readers.source import Source

FLEET_MATRICES = {
    "keyVarObs": "variances",
    "keyLogFpar": "catchabilities",
    "keyQpow": "powers",
    "keyCorObs": "distances",
}
_CATCH_MATRICES = {"keyLogFsta": "f_states", "keyVarF": "f_variances"}
_COVERED = (
    *("minAge", "maxAge", "maxAgePlusGroup", "fbarRange", "corFlag", "keyVarLogN", "obsCorStruct", "keyBiomassTreat"),
    *("stockRecruitmentModelCode", "constRecBreaks", "noScaledYears", "keyScaledYears", "keyParScaledYA"),
    *("fixVarToWeight", "keyXtraSd", *FLEET_MATRICES, *_CATCH_MATRICES),
)
# Each with what it turns on, and the value that turns it off.
_NOT_COVERED = {
    "predVarObsLink": ("a variance that is tied to the prediction", "-1"),
    "stockWeightModel": ("a process for the stock weights", "0"),
    "catchWeightModel": ("a process for the catch weights", "0"),
    "matureModel": ("a process for maturity", "0"),
    "mortalityModel": ("a process for natural mortality", "0"),
    "keyVarLogP": ("an index by component", "-1"),
    "obsLikelihoodFlag": ("a likelihood other than the lognormal", '"LN"'),
    "fracMixF": ("a heavy-tailed step in F", "0"),
    "fracMixN": ("a heavy-tailed step in N", "0"),
    "fracMixObs": ("a heavy-tailed observation error", "0"),
    "logNMeanAssumption": ("a bias correction of ln N", "0"),
    "initState": ("a prior on the first year", "0"),
}
# These matter only to a process that is not covered, or to SAM's own simulations.
_IDLE = (
    *("keyStockWeightMean", "keyStockWeightObsVar", "keyCatchWeightMean", "keyCatchWeightObsVar", "keyMatureMean"),
    *("keyMatureObsVar", "keyMortalityMean", "keyMortalityObsVar", "simFlag"),
)


class Configuration:
    def __init__(self, source: Source, keys: dict[str, Key] | None = None) -> None:
        """`keys` are those of one of R's files."""
        self.name = source.name
        self.keys = read_keys(source) if keys is None else keys

    def refuse_what_is_not_covered(self) -> None:
        """By the state-space model. Such a key is no obstacle to a cohort analysis."""
        for key in self.keys.values():
            _refuse_if_not_covered(key)

    def place_of(self, name: str) -> Place:
        return self.keys[name].place if name in self.keys else Place(self.name, what=f"${name}")

    def age(self, name: str) -> int | None:
        """`minAge` or `maxAge`."""
        if name not in self.keys:
            return None
        age = self.keys[name].single().whole()
        return age if 0 <= age <= limits.AGE else self.keys[name].fail(f"an age must be from 0 to {limits.AGE}")

    def mean_f_ages(self) -> tuple[int, int] | None:
        if "fbarRange" not in self.keys:
            return None
        first, last = self.keys["fbarRange"].counted(2, "the first and last age")
        return first.whole(), last.whole()

    def catch_has_plus_group(self) -> bool | None:
        words = self.keys["maxAgePlusGroup"].words if "maxAgePlusGroup" in self.keys else []
        return _flag(words[0]) if words else None

    def stated_fleets(self) -> int | None:
        return len(self.keys["obsCorStruct"].words) if "obsCorStruct" in self.keys else None

    def fleet_count(self) -> int:
        """For a configuration that has every key."""
        if "obsCorStruct" not in self.keys:
            raise InputError(self.place_of("obsCorStruct"), "this key is missing")
        return len(self.keys["obsCorStruct"].words)

    def over(self, structure: Structure, ages: range) -> Structure:
        """The structure, with all that the keys say laid over it."""
        stated: dict[str, Any] = {}
        for name, field in _CATCH_MATRICES.items():
            if name in self.keys:
                stated[field] = self._catch_row(self.keys[name], len(structure.fleets), ages)
        if key := self.keys.get("keyVarLogN"):
            (stated["n_variances"],) = key.matrix(1, len(ages), f"one for each of the ages {ages[0]}-{ages[-1]}")
        if key := self.keys.get("corFlag"):
            stated["f_correlation"] = key.single().among(F_CORRELATIONS)
        if key := self.keys.get("stockRecruitmentModelCode"):
            stated["recruitment"] = key.single().among(RECRUITMENTS)
        if key := self.keys.get("constRecBreaks"):
            stated["recruitment_breaks"] = _rising_years(key)
        if key := self.keys.get("keyXtraSd"):
            stated["extra_variances"] = _extra_variances(key, len(structure.fleets))
        fleets = list(structure.fleets)
        for field, values in self._by_fleet(len(fleets), ages).items():
            for number, value in enumerate(values):
                fleets[number] = fleets[number]._replace(**{field: value})
        return structure._replace(fleets=tuple(fleets), catch_scales=self._catch_scales(ages), **stated)

    def _catch_row(self, key: Key, fleets: int, ages: range) -> Keys:
        catch, *surveys = key.matrix(fleets, len(ages), _shape_words(fleets, ages))
        if not surveys:
            return catch
        for word in key.words[len(ages) :]:
            if word.key() != NONE:
                raise InputError(word.place, "only the first fleet can be a catch, so set this row to -1")
        return catch

    def _by_fleet(self, fleets: int, ages: range) -> dict[str, list[Any]]:
        fields: dict[str, list[Any]] = {}
        for name, field in FLEET_MATRICES.items():
            columns = ages[:-1] if field == "distances" else ages
            if name in self.keys and self.keys[name].words:
                fields[field] = self.keys[name].matrix(fleets, len(columns), _shape_words(fleets, columns))

        def each(name: str, field: str, meaning: Callable[[Word], Any]) -> None:
            if name in self.keys:
                words = self.keys[name].counted(fleets, "one for the catch and one for each survey")
                fields[field] = [meaning(word) for word in words]

        each("obsCorStruct", "correlation", lambda word: word.among(CORRELATIONS))
        each("keyBiomassTreat", "follows", lambda word: "" if word.whole() == NONE else word.among(BIOMASS_KINDS))
        if "maxAgePlusGroup" in self.keys and len(self.keys["maxAgePlusGroup"].words) != 1:
            each("maxAgePlusGroup", "plus_group", _flag)
        if "fixVarToWeight" in self.keys and len(self.keys["fixVarToWeight"].words) == 1:
            fields["weights_are_variances"] = [_flag(self.keys["fixVarToWeight"].single())] * fleets
        else:
            each("fixVarToWeight", "weights_are_variances", _flag)
        return fields

    def _catch_scales(self, ages: range) -> tuple[tuple[int, Keys], ...]:
        def key_named(name: str) -> Key:
            return self.keys.get(name) or Key(name, self.place_of(name), [])

        listed = key_named("keyScaledYears")
        years = [word.whole() for word in listed.words]
        if len(set(years)) < len(years):
            listed.fail("a year is given twice")
        count = key_named("noScaledYears")
        if (count.single().whole() if count.words else 0) != len(years):
            count.fail(f"this must be the number of years in $keyScaledYears, which is {len(years)}")
        what = f"a row for each of $keyScaledYears and a column for each of the ages {ages[0]}-{ages[-1]}"
        return tuple(zip(years, key_named("keyParScaledYA").matrix(len(years), len(ages), what), strict=True))


def _shape_words(fleets: int, ages: range) -> str:
    return f"for the catch and {fleets - 1} survey(s) at the ages {ages[0]}-{ages[-1]}"


def _flag(word: Word) -> bool:
    return word.among({"no": 0, "yes": 1}) == "yes"


def _rising_years(key: Key) -> tuple[int, ...]:
    years = tuple(word.whole() for word in key.words if word.text != "NA")
    return years if all(before < after for before, after in pairwise(years)) else key.fail("the years must rise")


def _extra_variances(key: Key, fleets: int) -> tuple[ExtraVariance, ...]:
    if len(key.words) % 4:
        key.fail(f"expected rows of a fleet, a year, an age and a key, but found {len(key.words)} values")
    cells = []
    for row, own in enumerate(key.without_gaps(key.words[3::4])):
        fleet, year, age = key.words[4 * row : 4 * row + 3]
        if not 1 <= fleet.whole() <= fleets:
            raise InputError(fleet.place, f"the fleets are 1, the catch, to {fleets}")
        cells.append(ExtraVariance(fleet.whole() - 1, year.whole(), age.whole(), own))
    return tuple(cells)


def _refuse_if_not_covered(key: Key) -> None:
    if key.name in _NOT_COVERED:
        what, off = _NOT_COVERED[key.name]
        for word in key.words:
            is_off = word.text == "NA" or word.text.upper() == off.strip('"') or (word.is_off and off == "0")
            if not is_off:
                advice = f"to run without it, set every value of ${key.name} to {off}, or delete the key"
                raise InputError(word.place, f"{what} is not covered; {advice}")
    elif key.name not in (*_COVERED, *_IDLE):
        is_misspelt = suggestion(key.name, _COVERED).startswith("did") and key.name.lower() in map(str.lower, _COVERED)
        if is_misspelt or not all(word.is_off for word in key.words):
            nearest = suggestion(key.name, _COVERED)
            key.fail(f"this key is not known, so delete it to run without it; {nearest}")
