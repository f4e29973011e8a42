"""The settings by which `refpoints` and `project` take a stock and its curve."""

from fishsim.programs.common.curve_settings import DETERMINISTIC_SETTINGS, WHAT_IT_GIVES
from fishsim.readers.declarations import CURVE, Setting
from fishsim.readers.stocks.stock import STOCK_SETTINGS

STOCK_AND_CURVE = (
    Setting("recruitment", CURVE, "A saved fit, or a formula in SPOP that gives numbers of recruits.", common=True),
    *DETERMINISTIC_SETTINGS,
    *WHAT_IT_GIVES,
    *STOCK_SETTINGS,
)
