"""Fisheries yield, quota and recruitment models. Start with `help(fishsim.run)`.

Only the names in `__all__` are public.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from fishsim.errors import ComputationError, FishsimWarning, InputError
from fishsim.version import __version__

if TYPE_CHECKING:
    from fishsim import estimators
    from fishsim.api import check, convert, diff, examples, isoe, quotae, run, settings
    from fishsim.models.population.isoe import IsoeResult
    from fishsim.models.quota.quotae import QuotaResult
    from fishsim.programs.diff.comparison import Comparison
    from fishsim.result import Result

__all__ = [
    "Comparison",
    "ComputationError",
    "FishsimWarning",
    "InputError",
    "IsoeResult",
    "QuotaResult",
    "Result",
    "__version__",
    "check",
    "convert",
    "diff",
    "estimators",
    "examples",
    "isoe",
    "quotae",
    "run",
    "settings",
]


def __getattr__(name: str) -> Any:
    """Load the API on first use, so that a command starts with only the modules that it needs."""
    if name not in __all__:
        raise AttributeError(f"module 'fishsim' has no attribute {name!r}")
    return import_module("fishsim.estimators") if name == "estimators" else getattr(import_module("fishsim.api"), name)


def __dir__() -> list[str]:
    return __all__
