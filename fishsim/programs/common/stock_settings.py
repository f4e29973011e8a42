"""The settings by which `refpoints` and `project` take a stock and its curve."""

import numpy as np

from fishsim.errors import Notes
from fishsim.models.population.stock import Stock
from fishsim.programs.common.curve_settings import DETERMINISTIC_SETTINGS, WHAT_IT_GIVES
from fishsim.programs.common.environment.settings import ENVIRONMENT, SCENARIO_SETTINGS
from fishsim.readers.declarations import CURVE, Setting, Settings
from fishsim.readers.stocks.stock import STOCK_SETTINGS

STOCK_AND_CURVE = (
    Setting("recruitment", CURVE, "A saved fit, or a formula in SPOP that gives numbers of recruits.", common=True),
    *DETERMINISTIC_SETTINGS,
    *WHAT_IT_GIVES,
    ENVIRONMENT,
    *SCENARIO_SETTINGS,
    *STOCK_SETTINGS,
)


def note_unused_numbers(section: Settings, stock: Stock, notes: Notes) -> None:
    """For a result that does not start from today."""
    if "number" in section:
        section.note_no_effect("on a steady state", "number")
    elif not np.isnan(stock.number).all():
        notes.note(None, "the stock's number at each age is not used in a steady state")
