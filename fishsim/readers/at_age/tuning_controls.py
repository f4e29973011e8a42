"""The controls of XSA and ADAPT, as settings or a saved stock give them."""

from typing import Any

from fishsim import limits
from fishsim.models.assessment.adapt import AdaptControls
from fishsim.models.assessment.xsa import XsaControls
from fishsim.readers.at_age.settings import values_for
from fishsim.readers.fields import Range
from fishsim.readers.settings import Node

_AGE, _COUNT = Range(-1, limits.AGE), Range(1, limits.YEARS)
_BOUNDS = {
    **{"min_nse": Range(0, 100), "fse": Range(1e-6, 1e6), "rage": _AGE, "qage": _AGE, "tspower": Range(0, 100)},
    **{"shk_yrs": _COUNT, "shk_ages": _COUNT, "tsrange": Range(2, limits.YEARS)},
    **{"tol": Range(0, 1), "maxit": Range(1, 100_000)},
}
_SMALLEST_TOLERANCE = 1e-13  # below which a step is rounding noise


def read_controls(
    method: str, node: Node | None, ages: range, defaults: XsaControls | AdaptControls | None = None
) -> XsaControls | AdaptControls:
    """FLXSA's names may keep their dots."""
    defaults = defaults or (XsaControls() if method == "xsa" else AdaptControls())
    if node is None:
        return defaults
    if isinstance(node.value, dict):
        node = node._replace(value={key.replace(".", "_"): entry for key, entry in node.value.items()})
    stated: dict[str, Any] = {}
    for name, value in node.section(defaults._fields).items():
        kind = type(getattr(defaults, name))
        if name == "objective":
            stated[name] = value.choice(("least-squares", "likelihood"))
        elif name == "flat_from":
            stated[name] = -1 if value.value == "-1" else value.whole(Range(ages[0], ages[-1]))
        elif name == "selectivity":
            stated[name] = tuple(values_for(value, ages, "age", Range(1e-9, 1000)).tolist())
        else:
            stated[name] = (
                value.flag() if kind is bool else (value.whole if kind is int else value.number)(_BOUNDS[name])
            )
    stated["tol"] = max(stated.get("tol", defaults.tol), _SMALLEST_TOLERANCE)
    return defaults._replace(**stated)
