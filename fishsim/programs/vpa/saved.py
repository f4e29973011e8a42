"""The survivors, as a stock that other programs read."""

from fishsim.errors import InputError, Notes, Place
from fishsim.programs.vpa.analysis import Analysis
from fishsim.programs.vpa.inputs import VpaInput
from fishsim.writers.saved import saved_stock

_NO_BIOMASS = "a stock needs weights and maturity; give --weights and --maturity"


def check_saving(inputs: VpaInput) -> None:
    biology = inputs.data.biology
    if "weights" not in biology or not biology.keys() & {"maturity", "fecundity"}:
        raise InputError(Place("option --save"), _NO_BIOMASS)


def survivors_file(analysis: Analysis, notes: Notes) -> str:
    if not analysis.has_biomass:
        raise InputError(Place("option --save"), _NO_BIOMASS)
    return saved_stock(analysis.stock)
