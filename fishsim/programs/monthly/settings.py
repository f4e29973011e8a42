"""The settings of `monthly`. Those of a stock are in stocks.py."""

from fishsim import limits
from fishsim.programs.monthly.stocks import AMOUNT
from fishsim.readers.declarations import LIST, MAPPING, NUMBER, NUMBERS, TEXT, WHOLE, Described, Kind, Setting
from fishsim.readers.fields import Range

SETTINGS = (
    Setting("years", WHOLE, "How many years to simulate.", 10, Range(1, limits.YEARS), common=True),
    Setting("scenario", Kind("names", "NAME", None, "list"), "Run only this scenario.", Described("all"), common=True),
    Setting("stocks", MAPPING, "The stocks, by name. The manual's page on monthly lists their keys."),
    Setting("fleets", MAPPING, "The fleets, by name, each with its boats, days and other keys."),
    Setting(
        "scenarios",
        MAPPING,
        "The scenarios, by name. Each changes some keys of a stock or fleet, as in sprat.quota: 5000. "
        "Its sweep lists values to try in every combination.",
    ),
    Setting(
        "first_month",
        Kind("a month", "MONTH"),
        "The month in which each year, and its quota, starts.",
        Described("January"),
    ),
    Setting("days_in_month", NUMBER, "The length of a month.", 365.25 / 12, Range(28, 31), "days"),
    Setting(
        "holds",
        NUMBERS,
        "The sizes of hold to show in the table of fishing power.",
        Described("those of the fleets"),
        AMOUNT,
        "tonnes",
    ),
    Setting("title", TEXT, "A heading for the output.", ""),
    Setting("remarks", LIST, "Lines to print under the heading."),
)
TABLES = ("scenarios",)  # which every result has
