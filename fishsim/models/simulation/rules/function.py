"""A harvest rule that is a Python function of arrays."""

import inspect
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from fishsim.arrays import Floats, Real
from fishsim.errors import ComputationError
from fishsim.models.simulation.rules.own import OwnRule
from fishsim.models.simulation.rules.seen import Seen

_EXAMPLE = '{"f": ...} or {"catch": ...}'


@dataclass(frozen=True)
class Known:
    """What a function is handed: copies, which lead to nothing that the managers could not know."""

    year: int
    ssb: Floats  # by replicate, as are the next two
    total_biomass: Floats
    last_catch: Floats
    environment: Mapping[str, Floats]  # [value, replicate], oldest first, as are the surveys
    surveys: Mapping[str, Floats]


def parameter_names(function: Callable[..., Any]) -> dict[str, bool]:
    """Its arguments after the first, each with whether it needs a value."""
    try:
        _, *others = inspect.signature(function).parameters.values()
    except ValueError:  # it has no signature to read, or no argument
        return {}
    named = [one for one in others if one.kind in (one.POSITIONAL_OR_KEYWORD, one.KEYWORD_ONLY)]
    return {one.name: one.default is one.empty for one in named}


def call(function: Callable[..., Any], text: str, known: Known, parameters: Mapping[str, float]) -> tuple[str, Any]:
    """Whether it gives `f` or `catch`, and the value."""
    try:
        with np.errstate(all="ignore"):
            answer = function(known, **parameters)
    except Exception as error:  # whatever the user's code raised
        held = f"; seen.environment has {list(known.environment)}, and seen.surveys has {list(known.surveys)}"
        problem = f"in {known.year} the rule {text} raised {type(error).__name__}: {error}"
        raise ComputationError(problem + (held if isinstance(error, KeyError) else "")) from error
    if not isinstance(answer, Mapping) or list(answer) not in (["f"], ["catch"]):
        gave = f"the keys {list(answer)}" if isinstance(answer, Mapping) else f"a {type(answer).__name__}"
        raise ComputationError(f"in {known.year} the rule {text} gave {gave}, and must give {_EXAMPLE}")
    return next(iter(answer.items()))


class FunctionRule(OwnRule):
    """It is stepped alone, so that its arrays have one axis."""

    kind = "function"
    reads_last_catch = True
    watches_series = True
    watches_surveys = True

    def __init__(
        self, text: str, sets_f: bool, function: Callable[..., Any], names: Sequence[str], given: Mapping[str, Real]
    ) -> None:
        self.function = function
        super().__init__(text, sets_f, names, **given)

    @property
    def needs_double_precision(self) -> bool:
        return True

    @property
    def family(self) -> Hashable:
        return id(self.function)

    def what_it_saw(self, seen: Seen) -> Iterable[tuple[str, Real]]:
        """All that it could have used, with the latest value of each series."""
        yield from ((name, getattr(seen, name)) for name in ("ssb", "total_biomass", "last_catch"))
        for name, values in (*seen.environment.items(), *seen.surveys.items()):
            if len(values):
                yield f"the latest {name}", values[-1][:, None]

    def value_for(self, seen: Seen) -> Floats:
        """[replicate, 1]."""
        shape = seen.last_catch.shape
        totals = (seen.ssb, seen.total_biomass, seen.last_catch)
        ssb, biomass, last_catch = (np.broadcast_to(values, shape)[:, 0].copy() for values in totals)
        environment = {name: values.copy() for name, values in seen.environment.items()}
        known = Known(seen.year, ssb, biomass, last_catch, environment, dict(seen.surveys))
        what, value = call(self.function, self.text, known, {name: self.value(name) for name in self.names})
        if (what == "f") != self.sets_f:
            problem = f"in {seen.year_words} the rule {self.text} gave {what}, which it did not at first"
            raise ComputationError(f"{problem}; one rule gives an F in every year, or a catch")
        try:
            return np.broadcast_to(np.asarray(value, dtype=float), shape[:1])[:, None]
        except (TypeError, ValueError):
            wanted = f"one number, or an array like seen.ssb, which has {shape[0]}"
            raise ComputationError(f"in {seen.year_words} the rule {self.text} must give {wanted}") from None
