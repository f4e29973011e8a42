"""Which ages and fleets share a parameter, and which kinds of process and error the model has.

Keys go by the model's ages. Equal keys share a parameter, and NONE means that there is none. Fleet 0 is the catch,
and the surveys follow under their own numbers.
"""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

Keys = tuple[int, ...]
NONE = -1
KEYED = ("variances", "catchabilities", "powers", "distances")  # the fields of a fleet

# SAM's codes, under the names that the settings give them.
F_CORRELATIONS = {"none": 0, "equal": 1, "ar": 2, "parallel": 4}
RECRUITMENTS = {"random-walk": 0, "ricker": 1, "beverton-holt": 2, "mean": 3, "hockey-stick": 61}
CORRELATIONS = {"none": "ID", "ar": "AR", "unstructured": "US"}
BIOMASS_KINDS = {
    "spawning_biomass": 0,
    "catch": 1,
    "exploitable_biomass": 2,
    "biomass": 5,
    "numbers": 6,
    "mean_f": 10,
}


class Fleet(NamedTuple):
    """How one fleet's observations err. An index that is a sum over ages has its keys at the first age."""

    variances: Keys
    catchabilities: Keys
    powers: Keys
    distances: Keys  # for `ar`: from each age to the next
    correlation: str = "none"
    plus_group: bool = False  # its oldest age holds all older fish
    follows: str = ""  # one of BIOMASS_KINDS, for a sum over ages
    weights_are_variances: bool = False

    @classmethod
    def unused(cls, ages: int) -> "Fleet":
        """A fleet with no parameters."""
        none = (NONE,) * ages
        return cls(none, none, none, none[1:])


class ExtraVariance(NamedTuple):
    """A cell whose standard deviation is multiplied by a further parameter."""

    fleet: int
    year: int
    age: int
    key: int


class Structure(NamedTuple):
    f_states: Keys  # an age with none is not fished
    f_variances: Keys
    n_variances: Keys
    fleets: tuple[Fleet, ...]
    f_correlation: str = "ar"
    recruitment: str = "random-walk"
    recruitment_breaks: tuple[int, ...] = ()  # for `mean`: the last year of each period but the last
    catch_scales: tuple[tuple[int, Keys], ...] = ()  # by year
    extra_variances: tuple[ExtraVariance, ...] = ()

    @property
    def f_state_count(self) -> int:
        return max(self.f_states) + 1

    def with_each_fleet(self, field: str, values: Mapping[int, Any]) -> "Structure":
        """With these fleets' values of a field. Keys are new ones, which no other fleet shares."""
        fleets = list(self.fleets)
        for number, value in values.items():
            if field in KEYED:
                unused = max(key for fleet in fleets for key in (NONE, *getattr(fleet, field))) + 1
                value = tuple(NONE if key == NONE else key + unused for key in value)
            fleets[number] = fleets[number]._replace(**{field: value})
        changed = self._replace(fleets=tuple(fleets))
        return changed.renumbered(field, list) if values and field in KEYED else changed

    def renumbered(self, field: str, order: Callable[[Iterable[int]], list[int]]) -> "Structure":
        """With a field's keys counting from 0. `order` is handed them fleet by fleet, and age by age."""
        used = order(dict.fromkeys(key for fleet in self.fleets for key in getattr(fleet, field) if key != NONE))
        new = {key: number for number, key in enumerate(used)} | {NONE: NONE}
        fleets = []
        for fleet in self.fleets:
            change: dict[str, Any] = {field: tuple(new[key] for key in getattr(fleet, field))}
            fleets.append(fleet._replace(**change))
        return self._replace(fleets=tuple(fleets))
