"""The survivors, as a stock that other programs read."""

from fishsim.errors import InputError, Notes, Place
from fishsim.programs.vpa.analysis import Analysis
from fishsim.programs.vpa.settings import NOTHING_TO_SAVE
from fishsim.writers.saved import saved_stock


def survivors_file(analysis: Analysis, notes: Notes) -> str:
    if not analysis.has_biomass:
        raise InputError(Place("option --save"), NOTHING_TO_SAVE)
    return saved_stock(analysis.stock)
