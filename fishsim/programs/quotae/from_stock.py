"""A saved stock as the input of ISOE or QUOTAE, with a warning of what they simplify."""

import numpy as np

from fishsim.errors import InputError, Notes, Place
from fishsim.models.fitting.expression import Expression
from fishsim.models.population.isoe import IsoeDeck
from fishsim.models.population.recruitment import Curve
from fishsim.models.population.stock import Stock
from fishsim.models.quota import from_stock as decks
from fishsim.programs.quotae.checks import QuotaRecords
from fishsim.readers.fields import Record
from fishsim.readers.settings import Node, Section
from fishsim.readers.source import Source
from fishsim.readers.stocks.stock import read_stock


def _stock(source: Source, program: str, notes: Notes) -> Stock:
    stock = read_stock(Section({}, source.place), source, notes)
    row = decks.first_deck_row(stock)
    if len(stock.ages) - row < 2 or not (stock.weight[row:] > 0).all() or stock.maturity.max() > 1:
        raise InputError(
            source.place,
            f"{program} needs two ages from 1 up, each with a weight above 0 and maturity up to 1",
        )
    simpler = ["fishing starts at once at the age of recruitment (knife-edge), in place of the stock's selectivity"]
    if np.ptp(stock.m[row:]) > 1e-12:
        spread = f"{stock.m[row:].min():.3g} to {stock.m[row:].max():.3g}"
        folded = ", with each age's difference from it folded into its growth" * (program == "QUOTAE")
        simpler.append(f"a single M of {decks.single_m(stock):.3g} stands for {spread}{folded}")
    else:
        simpler.append(f"a single M, {decks.single_m(stock):.3g}, serves for all ages and years")
    simpler += ["age 0 is left out, unfished"] * row
    simpler += ["discards count as yield"] * bool((stock.landed_fraction < 1).any())
    simpler += ["spawners are counted before the year's fishing"] * bool(stock.f_before_spawning.any())
    simpler += ["the plus group is drawn out into further ages"] * (stock.plus_group and program == "ISOE")
    simpler += [f"recruits of age {stock.ages[0]} arrive a year after spawning"] * bool(
        stock.ages[0] > 1 and program == "QUOTAE"
    )
    notes.warn(source.place, f"{program} simplifies this stock: {'; '.join(simpler)}")
    return stock


def isoe_deck_of(source: Source, notes: Notes) -> IsoeDeck:
    stock = _stock(source, "ISOE", notes)
    return IsoeDeck((decks.isoe_run(stock),), units="weight units")


def add_stock(records: QuotaRecords, source: Source, notes: Notes) -> tuple[Stock, dict[str, float]]:
    """Give the records the stock's ages, and return it with the settings that its runs start from."""
    stock = _stock(source, "QUOTAE", notes)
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
