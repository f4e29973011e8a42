"""A saved stock and its curve as the input of QUOTAE."""

import numpy as np

from fishsim.errors import InputError, Notes, Place
from fishsim.models.fitting.expression import Expression
from fishsim.models.population.recruitment import Curve
from fishsim.models.population.stock import Stock
from fishsim.models.quota import from_stock as decks
from fishsim.programs.common.deck_stock import read_stock_for_deck
from fishsim.programs.quotae.checks import QuotaRecords
from fishsim.readers.fields import Record
from fishsim.readers.settings import Node
from fishsim.readers.source import Source


def add_stock(records: QuotaRecords, source: Source, notes: Notes) -> tuple[Stock, dict[str, float]]:
    """Give the records the stock's ages, and return it with the settings that its runs start from."""
    stock = read_stock_for_deck(source, "QUOTAE", notes)
    if np.isnan(stock.number).any():
        raise InputError(source.place, "QUOTAE needs the stock's number at each age")
    for age, *values in decks.age_groups(stock):
        record = records.ages[age] = Record(lambda name, age=age: Place(source.name, f"age {age}", name))  # type: ignore[misc]
        record.update(
            zip(("biomass", "proportion_spawning", "annual_growth", "growth_to_capture"), values, strict=True)
        )
    records.title, records.units = (
        records.title or stock.title,
        records.units or stock.units or "the stock's units",
    )
    records.yearling_maturity = stock.yearling_maturity or records.yearling_maturity
    records.is_derived = True
    return stock, {
        "first_year": stock.year,
        "years": 50,
        "last_age_at_recruitment": min(min(records.ages) + decks.ENTRY_AGES - 1, max(records.ages)),
        "density_dependent_maturity": int(stock.yearling_maturity is not None),
        "natural_mortality": decks.single_m(stock),
        "first_quota_proportion": 0.0,
        "quota_proportion_step": 0.05,
        "quota_proportion_count": 13,
    }


def curve_for_stock(curve: Curve | None, stock: Stock, node: Node) -> Curve:
    """`node` is where the curve was given, or the stock if there is none."""
    if curve is None:
        if stock.recruits is None:
            node.fail("the stock gives no recruitment; name a curve with --recruitment")
        node.notes.warn(
            node.place, "with no --recruitment, recruits are constant at the stock's mean however few spawn"
        )
        curve = Curve(Expression(stock.recruits), recruits_in="numbers")
    elif curve.recruits_in is None:
        node.notes.warn(
            node.place,
            "the curve's recruits are taken to be biomass; if not, fit it with --recruits-in numbers",
        )
    if curve.recruits_in != "numbers" and not stock.weight[0] > 0:
        node.fail("the curve gives recruits in weight, but the stock's recruits have none")
    return decks.as_recruit_biomass(curve, stock)
