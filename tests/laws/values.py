"""Values to try for a setting, from its declaration and the scale of a case's stock."""

from fishsim.readers.declarations import Described

# Each of these would start processes or open a connection. tests/programs/common/test_workers.py holds them to the
# same result.
NOT_TRIED = ("workers", "scheduler")
_NEEDS_AN_EXAMPLE = ("a mapping", "a list", "a file", "files", "a column", "columns", "a curve", "column=value")


def is_described(setting):
    return isinstance(setting.default, Described)


def is_choice(setting):
    return setting.kind.words in ("a name", "true or false")


def is_wording(setting):
    """It changes the printout or the figures, and no number."""
    return setting.name in ("title", "units", "remarks")


def values_for(setting, case):
    """All that a choice may be. For other settings, likely values, of which many may be refused."""
    stock, kind = case.stock, setting.kind.words
    if case.examples.get(setting.name) is not None:
        return [case.examples[setting.name]]
    if is_choice(setting) or setting.choices:
        return list(setting.choices) or [True, False]
    if kind in _NEEDS_AN_EXAMPLE:
        return []
    if kind == "text":
        return ["other words"]
    if kind == "a month":
        return ["apr"]
    if kind in ("a range", "ranges"):
        ages, years = stock.ages, stock.years
        ends = [(years[2], years[-3]), (ages[1], ages[-3]), (ages[0], ages[-2]), (ages[1], ages[-1])]
        return [f"{first}-{last}" for first, last in ends]
    wholes = [2, 4, 1, stock.ages[1], stock.ages[-2], stock.years[-1] + 5, 30, -1]
    numbers = [0.35, 0.02, 0.9, 1.5, 25.0, 30.0, stock.biomass * 0.3, stock.biomass * 1.2, stock.biomass * 3]
    if setting.bounds.most is None or setting.bounds.most > 1e9:  # an amount
        numbers = numbers[-3:] + numbers[:-3]
    pool = wholes if "whole" in kind else numbers if "number" in kind or "by" in kind else numbers + wholes
    return [value for value in dict.fromkeys(pool) if not setting.bounds.complaint(value)]
