"""The model's structure: SAM's defaults, then any model.cfg, and then the settings in plain words."""

from collections.abc import Callable, Iterable
from itertools import pairwise
from typing import Any

import numpy as np

from fishsim.errors import InputError, quoted, suggestion
from fishsim.models.assessment.sam.parameters import Starts
from fishsim.models.assessment.sam.structure import CORRELATIONS, NONE, Fleet, Keys, Structure
from fishsim.models.population.history import History
from fishsim.programs.sam.fleets import SurveyFleet
from fishsim.readers.declarations import Settings
from fishsim.readers.fields import Range
from fishsim.readers.sam.configuration import Configuration
from fishsim.readers.settings import Node


def grouped_keys(ages: int, columns: Iterable[int], groups: Iterable[range]) -> Keys:
    """A key for each of these columns, which those in one group share."""
    first_of = {column: group[0] for group in groups for column in group}
    numbers: dict[int, int] = {}
    keys = [NONE] * ages
    for column in columns:
        keys[column] = numbers.setdefault(first_of.get(column, column), len(numbers))
    return tuple(keys)


def with_correlation(structure: Structure, columns: dict[int, range], names: dict[int, str]) -> Structure:
    """For these fleets. One that takes `ar` anew has one distance between all its ages."""
    changed = {number: name for number, name in names.items() if name != structure.fleets[number].correlation}
    steps = len(structure.f_states) - 1
    distances = {
        number: grouped_keys(steps, columns[number][:-1] if name == "ar" else (), [range(steps)])
        for number, name in changed.items()
    }
    return structure.with_each_fleet("correlation", changed).with_each_fleet("distances", distances)


def starts_that_hold(starts: Starts, meant_for: Structure, other: Structure) -> Starts:
    """Less those of the kinds of parameter whose indices mean something else in the other structure."""

    def meanings(structure: Structure) -> dict[str, object]:
        return {
            "rec_pars": (structure.recruitment, structure.recruitment_breaks),
            "logSdLogFsta": structure.f_variances,
            "logSdLogN": structure.n_variances,
            "logFpar": [fleet.catchabilities for fleet in structure.fleets],
            "logSdLogObs": [fleet.variances for fleet in structure.fleets],
            "transfIRARdist": [fleet.distances for fleet in structure.fleets],
            "sigmaObsParUS": [fleet.correlation == "unstructured" for fleet in structure.fleets],
        }

    before, after = meanings(meant_for), meanings(other)
    return tuple((label, start) for label, start in starts if before.get(label.name) == after.get(label.name))


class StructureReader:
    def __init__(self, section: Settings, history: History, surveys: list[SurveyFleet]) -> None:
        self._section = section
        self._history = history
        self._surveys = {fleet.chosen.number: fleet for fleet in surveys}
        self._ages = len(history.ages)
        self._all = range(self._ages)

    def before_settings(self, configuration: Configuration | None) -> Structure:
        return configuration.over(self._defaults(), self._history.ages) if configuration else self._defaults()

    def with_settings(self, structure: Structure) -> Structure:
        structure = self._with_survey_settings(self._with_process_settings(structure))
        # A survey that reaches the oldest age has the catch's kind of age there, and one by age follows no sum.
        reaching = [
            number for number, one in self._surveys.items() if one.is_at_age and one.columns[-1] == self._ages - 1
        ]
        structure = structure.with_each_fleet("plus_group", dict.fromkeys([0, *reaching], self._history.plus_group))
        stated = {n: one.chosen.survey.measures for n, one in self._surveys.items() if "measures" in one.chosen.stated}
        return structure.with_each_fleet(
            "follows", {n: kind for n, kind in stated.items() if not self._surveys[n].is_at_age}
        )

    def columns(self, structure: Structure) -> dict[int, range]:
        """Those of each fleet that is used."""
        fished = [column for column, key in enumerate(structure.f_states) if key != NONE] or [0]
        return {0: range(fished[0], fished[-1] + 1)} | {number: one.columns for number, one in self._surveys.items()}

    def _defaults(self) -> Structure:
        caught = np.flatnonzero((self._history.catch_number > 0).any(axis=0)).tolist()
        one_for_the_catch = grouped_keys(self._ages, caught, [self._all])
        fleets = (Fleet.unused(self._ages),) * (next(iter(self._surveys.values())).chosen.among + 1)
        structure = Structure(
            f_states=grouped_keys(self._ages, caught, [range(caught[-2:][0], caught[-1] + 1)]),
            f_variances=one_for_the_catch,
            n_variances=grouped_keys(self._ages, self._all, [self._all[1:]]),
            fleets=fleets,
        )
        surveys = self._surveys.items()
        variances = {number: grouped_keys(self._ages, one.columns, [self._all]) for number, one in surveys}
        catchabilities = {number: grouped_keys(self._ages, one.columns, [one.columns[-2:]]) for number, one in surveys}
        return (
            structure.with_each_fleet("variances", {0: one_for_the_catch} | variances)
            .with_each_fleet("catchabilities", catchabilities)
            .with_each_fleet("plus_group", {number: one.chosen.survey.plus_group for number, one in surveys})
            .with_each_fleet("follows", {n: one.chosen.survey.measures for n, one in surveys if not one.is_at_age})
        )

    def _with_process_settings(self, structure: Structure) -> Structure:
        section = self._section
        fished = [column for column, key in enumerate(structure.f_states) if key != NONE]
        stated: dict[str, Any] = {}
        for key, field, columns in (
            ("shared_f", "f_states", fished),
            ("shared_f_variance", "f_variances", fished),
            ("shared_n_variance", "n_variances", list(self._all)),
        ):
            if key in section:
                stated[field] = self._keys(section[key], columns)
        stated |= {key: section.value(key) for key in ("recruitment", "f_correlation") if key in section}
        if "recruitment_breaks" in section:
            stated["recruitment_breaks"] = self._breaks(section["recruitment_breaks"])
            if stated.setdefault("recruitment", "mean") != "mean":
                section["recruitment_breaks"].fail("this goes with --recruitment mean")
        structure = structure._replace(**stated)
        if "shared_catch_variance" in section:
            structure = structure.with_each_fleet(
                "variances", {0: self._keys(section["shared_catch_variance"], fished)}
            )
        if "catch_correlation" in section:
            structure = with_correlation(structure, self.columns(structure), {0: section.value("catch_correlation")})
        return structure

    def _with_survey_settings(self, structure: Structure) -> Structure:
        def keys(node: Node, fleet: SurveyFleet) -> Keys:
            return self._keys(node, fleet.columns)

        structure = structure.with_each_fleet("catchabilities", self._by_survey("shared_catchability", keys))
        structure = structure.with_each_fleet("variances", self._by_survey("shared_survey_variance", keys))
        structure = structure.with_each_fleet(
            "plus_group", self._by_survey("survey_plus_group", lambda node, _: node.flag())
        )
        names = self._by_survey("survey_correlation", lambda node, _: node.choice(CORRELATIONS))
        return with_correlation(structure, self.columns(structure), names)

    def _by_survey(self, key: str, read: Callable[[Node, SurveyFleet], Any]) -> dict[int, Any]:
        """One value for every survey by age, or a mapping from the names or numbers of some."""
        if key not in self._section:
            return {}
        node = self._section[key]
        at_age = {number: fleet for number, fleet in self._surveys.items() if fleet.is_at_age}
        if not at_age:
            self._section.note_no_effect("without a survey by age", key)
        if not node.is_mapping:
            return {number: read(node, fleet) for number, fleet in at_age.items()}
        numbers = {fleet.name.lower(): number for number, fleet in at_age.items()} | {str(n): n for n in at_age}
        values = {}
        for name, value in node.pairs():
            if name.text().lower() not in numbers:
                hint = suggestion(name.text(), (fleet.name for fleet in at_age.values()))
                name.fail(f"{quoted(name.text())} is none of the surveys by age that are used; {hint}")
            number = numbers[name.text().lower()]
            values[number] = read(value, at_age[number])
        return values

    def _keys(self, node: Node, columns: Iterable[int]) -> Keys:
        """From `none`, `all`, or groups such as 1-2,5-8."""
        word = node.value.strip().lower() if isinstance(node.value, str) else ""
        if word in ("none", "all"):
            node.text()
            return grouped_keys(self._ages, columns, [self._all] if word == "all" else [])
        ages = self._history.ages
        if node.is_list and len(node.items()) == 2 and all(item.is_number for item in node.items()):
            node.fail("two ages could be a group or two groups; write a group as 5-8")
        spans = sorted(item.span(Range(ages[0], ages[-1])) for item in node.separated())
        for (_, last), (first, _) in pairwise(spans):
            if first <= last:
                node.fail(f"age {first} is in two groups")
        return grouped_keys(self._ages, columns, [range(first - ages[0], last - ages[0] + 1) for first, last in spans])

    def _breaks(self, node: Node) -> tuple[int, ...]:
        years = self._history.years
        breaks = tuple(item.whole(Range(years[1], years[-2])) for item in node.separated())
        if any(before >= after for before, after in pairwise(breaks)):
            raise InputError(node.place, "the years must rise")
        return breaks
