"""The commonest command, a deck with no option but its curve, run with the least start-up.

Building click's commands and numpy's help texts takes an eighth of such a run. Any other command goes through click.
"""

import sys
from types import ModuleType

_NUMPY_DOCSTRINGS = ("numpy._core._add_newdocs", "numpy._core._add_newdocs_scalars")


def plain_deck_job(arguments: list[str]) -> tuple[str, str, dict[str, str]] | None:
    """The program, the input and the options, if the arguments of `fishsim` ask for no more than that."""
    match arguments:
        case ["run", "isoe" | "quotae" as program, deck] if _is_value(deck):
            return program, deck, {}
        case ["run", "quotae", deck, "--recruitment", curve] if _is_value(deck) and _is_value(curve):
            return "quotae", deck, {"recruitment": curve}
    return None


def _is_value(argument: str) -> bool:
    """On Windows it is click that expands wildcards and variables."""
    return argument != "" and not argument.startswith(("-", "~")) and not set(argument) & set("*?[%$")


def run_plain_deck(program: str, deck: str, options: dict[str, str]) -> None:
    if "numpy" not in sys.modules:
        sys.modules.update({name: ModuleType(name) for name in _NUMPY_DOCSTRINGS})
    from fishsim.cli.console import reporting
    from fishsim.cli.delivery import deliver
    from fishsim.programs.jobs import run_program

    with reporting() as notes:
        deliver(run_program(program, deck, options, notes), False, {}, notes)
    sys.exit(0)
