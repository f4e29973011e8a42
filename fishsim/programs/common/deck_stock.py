"""A saved stock as ISOE and QUOTAE take it, with a warning of what they simplify."""

import numpy as np

from fishsim.errors import InputError, Notes
from fishsim.models.population.stock import Stock
from fishsim.models.quota import from_stock as decks
from fishsim.readers.settings import Node, Section
from fishsim.readers.source import Source
from fishsim.readers.stocks.stock import read_stock


def read_stock_for_deck(source: Source, program: str, notes: Notes) -> Stock:
    stock = read_stock(Section({"stock": Node(source.name, source.place, notes, held=source)}, source.place), notes)
    row = decks.first_deck_row(stock)
    if len(stock.ages) - row < 2 or not (stock.weight[row:] > 0).all() or stock.maturity.max() > 1:
        raise InputError(
            source.place,
            f"{program} needs two ages from 1 up, each with a weight above 0 and maturity up to 1",
        )
    return stock


def simplifications(stock: Stock, program: str) -> str:
    row = decks.first_deck_row(stock)
    simpler = ["fishing starts at once at the age of recruitment (knife-edge), in place of the stock's selectivity"]
    if np.ptp(stock.m[row:]) > 1e-12:
        spread = f"{stock.m[row:].min():.3g} to {stock.m[row:].max():.3g}"
        folded = ", with each age's difference from it folded into its growth" * (program == "QUOTAE")
        simpler.append(f"a single M of {decks.single_m(stock):.3g} stands for {spread}{folded}")
    else:
        simpler.append(f"a single M, {decks.single_m(stock):.3g}, serves for all ages and years")
    simpler += ["age 0 is left out, unfished" + ", and its spawners with it" * bool(stock.maturity[0])] * row
    simpler += ["discards count as yield"] * bool((stock.landed_fraction < 1).any())
    simpler += ["spawners are counted before the year's fishing"] * bool(
        stock.f_before_spawning.any() and program == "QUOTAE"
    )
    if stock.maturity_curve and not (stock.yearling_maturity and program == "QUOTAE"):
        simpler.append("maturity is that of the last years, whatever the biomass")
    simpler += ["the plus group is drawn out into further ages"] * (stock.plus_group and program == "ISOE")
    simpler += [f"recruits of age {stock.ages[0]} arrive a year after spawning"] * bool(
        stock.ages[0] > 1 and program == "QUOTAE"
    )
    return f"{program} simplifies this stock: {'; '.join(simpler)}"
