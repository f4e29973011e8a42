"""A model's structure, in words."""

from collections.abc import Iterable

from fishsim.models.assessment.sam.meanings import ages_words, runs_of
from fishsim.models.assessment.sam.model import Model
from fishsim.models.assessment.sam.observations import WITH_POWER
from fishsim.models.assessment.sam.structure import NONE, Fleet, Keys

_RECRUITMENT = {
    "random-walk": "a random walk",
    "ricker": "about a Ricker curve",
    "beverton-holt": "about a Beverton-Holt curve",
    "hockey-stick": "about a hockey stick",
    "mean": "about a mean",
}
_STEPS = {
    "none": "are independent across ages",
    "equal": "are equally correlated between all ages",
    "ar": "are more correlated between nearer ages",
    "parallel": "have a correlation of 0.99 between all ages",
}
_ERRORS = {"none": "independent", "ar": "more correlated between nearer ages", "unstructured": "freely correlated"}


def structure_words(model: Model) -> dict[str, str]:
    """By part: F, the numbers, the catch and each survey."""
    structure, ages = model.structure, model.history.ages
    columns = range(len(ages))

    def sharing(what: str, keys: Keys, own: Iterable[int] = columns) -> str:
        groups: dict[int, list[int]] = {}
        for column in own:
            if keys[column] != NONE:
                groups.setdefault(keys[column], []).append(ages[column])
        if len(groups) == 1:
            return f"one {what}"
        if all(len(group) == 1 for group in groups.values()):
            return f"one {what} for each age"
        *others, last = (runs_of(group).replace(", ", " with ") for group in groups.values())
        return f"one {what} for each of the ages {', '.join(others)} and {last}"

    f = f"{sharing('F', structure.f_states)}; its yearly steps {_STEPS[structure.f_correlation]}"
    f += f", with {sharing('variance', structure.f_variances)}"
    if unfished := [age for age, key in zip(ages, structure.f_states, strict=True) if key == NONE]:
        f += f"; there is none at {ages_words(unfished)}"
    recruitment = _RECRUITMENT[structure.recruitment]
    if structure.recruitment == "mean" and structure.recruitment_breaks:
        recruitment += f" that changes after {', '.join(map(str, structure.recruitment_breaks))}"
    words = {"F": f, "Numbers": f"recruitment is {recruitment}; {sharing('process variance', structure.n_variances)}"}

    for number in dict.fromkeys(cell.fleet for cell in model.table.cells):
        cells = model.table.cells[model.table.of_fleet(number)]
        fleet, own = structure.fleets[number], [cell.column for cell in cells]
        parts = [_covers(fleet, [cell.age for cell in cells])]
        if number and len(cells) > 1 and any(fleet.catchabilities[column] != NONE for column in own):
            parts.append(sharing("catchability", fleet.catchabilities, own))
        if number and any(fleet.catchabilities[column] == NONE for column in own):
            parts.append("a catchability of 1 where it has no key")
        if number and fleet.follows in WITH_POWER and any(fleet.powers[column] != NONE for column in own):
            parts.append("it follows a power of abundance")
        if len(cells) > 1:
            parts.append(f"errors are {_ERRORS[fleet.correlation]}, with {sharing('variance', fleet.variances, own)}")
        if not number and structure.catch_scales:
            parts.append(
                f"it is scaled by an estimated factor in {runs_of(year for year, _ in structure.catch_scales)}"
            )
        if any(cell[0] == number for cell in model.weights):
            parts.append("its variances are given" if fleet.weights_are_variances else "its cells have weights")
        if any(cell.fleet == number for cell in structure.extra_variances):
            parts.append("some cells have an extra variance")
        words[cells[0].name if number else "Catch"] = "; ".join(parts)
    return words


def _covers(fleet: Fleet, ages: list[int | None]) -> str:
    if ages[0] is None:
        return f"an index of {fleet.follows.replace('_f', ' F').replace('_', ' ')}"
    return ages_words(age for age in ages if age is not None) + ("+" if fleet.plus_group else "")
