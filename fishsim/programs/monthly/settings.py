"""The settings of `monthly`. Those of a stock are in stocks.py."""

from fishsim import limits
from fishsim.programs.monthly.stocks import AMOUNT
from fishsim.readers.declarations import LIST, MAPPING, NUMBER, NUMBERS, TEXT, WHOLE, Described, Kind, Setting
from fishsim.readers.fields import Range

SETTINGS = (
    Setting("years", WHOLE, "How many years to simulate.", 10, Range(1, limits.YEARS), common=True),
    Setting("scenario", Kind("names", "NAME", None, "list"), "Run only this scenario.", Described("all"), common=True),
    Setting("stocks", MAPPING, "The stocks by name, each with the keys below."),
    Setting("fleets", MAPPING, "The fleets by name, each with the keys below."),
    Setting(
        "scenarios",
        MAPPING,
        "By name, the settings that differ, as STOCK.KEY or FLEET.KEY. Each combination under sweep is a case.",
    ),
    Setting(
        "first_month", Kind("a month", "MONTH"), "The month from which years, and so quotas, run.", Described("January")
    ),
    Setting("days_in_month", NUMBER, "The length of a month.", 365.25 / 12, Range(28, 31), "days"),
    Setting(
        "holds",
        NUMBERS,
        "The sizes of hold at which to list fishing power.",
        Described("those of the fleets"),
        AMOUNT,
        "tonnes",
    ),
    Setting("title", TEXT, "A heading for the output.", ""),
    Setting("remarks", LIST, "Lines to print under the heading."),
)
TABLES = ("scenarios",)  # which every result has
