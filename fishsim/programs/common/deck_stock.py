"""A saved stock as ISOE and QUOTAE take it, with a note of what they simplify."""

import numpy as np

from fishsim.errors import InputError, Notes
from fishsim.models.assessment.assessed import AssessedStock
from fishsim.models.population.stock import Stock
from fishsim.models.quota import from_stock as decks
from fishsim.readers.settings import Node, Section
from fishsim.readers.source import Source
from fishsim.readers.stocks.stock import note_unused_years, read_assessed


def read_stock_for_deck(source: Source, program: str, notes: Notes) -> AssessedStock:
    section = Section({"stock": Node(source.name, source.place, notes, held=source)}, source.place)
    assessed = read_assessed(section, notes)
    note_unused_years(assessed, section, notes)
    stock = assessed.stock
    row = decks.first_deck_row(stock)
    if len(stock.ages) - row < 2 or not (stock.weight[row:] > 0).all() or stock.maturity.max() > 1:
        raise InputError(
            source.place,
            f"{program} needs two ages from 1 up, each with a weight above 0 and maturity up to 1",
        )
    return assessed


def simplifications(stock: Stock, program: str) -> str:
    row = decks.first_deck_row(stock)
    is_quotae = program == "QUOTAE"
    simpler = ["fishing starts at once at the age of recruitment (knife-edge), in place of the stock's selectivity"]
    if np.ptp(stock.m[row:]) > 1e-12:
        spread = f"{stock.m[row:].min():.3g} to {stock.m[row:].max():.3g}"
        folded = ", with each age's difference from it folded into its growth" if is_quotae else ""
        simpler.append(f"a single M of {decks.single_m(stock):.3g} stands for {spread}{folded}")
    else:
        simpler.append(f"a single M, {decks.single_m(stock):.3g}, serves for all ages and years")
    if row:
        simpler.append("age 0 is left out, unfished" + (", and its spawners with it" if stock.maturity[0] else ""))
    if (stock.landed_fraction < 1).any():
        simpler.append("discards count as yield")
    if is_quotae and stock.f_before_spawning.any():
        simpler.append("spawners are counted before the year's fishing")
    if stock.maturity_curve and not (stock.yearling_maturity and is_quotae):
        simpler.append("maturity is that of the last years, whatever the biomass")
    if stock.plus_group and not is_quotae:
        simpler.append("the plus group is drawn out into further ages")
    if is_quotae and stock.ages[0] > 1:
        simpler.append(f"recruits of age {stock.ages[0]} arrive a year after spawning")
    if is_quotae and stock.later_biology:
        simpler.append("the biology that is given for years after the catch is not used")
    return f"{program} simplifies this stock: {'; '.join(simpler)}"
