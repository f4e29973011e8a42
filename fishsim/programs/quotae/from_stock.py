"""A saved stock and its curve as the input of QUOTAE."""

from collections.abc import Mapping

import numpy as np

from fishsim.errors import InputError, Notes, Place
from fishsim.models.assessment.assessed import AssessedStock
from fishsim.models.fitting.expression import Expression
from fishsim.models.population.recruitment import Curve
from fishsim.models.population.stock import Stock
from fishsim.models.quota import from_stock as decks
from fishsim.programs.common.deck_stock import read_stock_for_deck, simplifications
from fishsim.programs.common.joining import doubt_assumed_recruits, join
from fishsim.programs.quotae.checks import QuotaRecords
from fishsim.readers.fields import Record
from fishsim.readers.source import Source

_WORTH_A_WARNING = 0.05


def add_stock(records: QuotaRecords, source: Source, notes: Notes) -> tuple[AssessedStock, dict[str, float]]:
    """Give the records the stock's ages, and return it with the settings that its runs start from."""
    assessed = read_stock_for_deck(source, "QUOTAE", notes)
    stock = assessed.stock
    if np.isnan(stock.number).any():
        raise InputError(source.place, "QUOTAE needs the stock's number at each age")
    _set_ages(records, stock, source.place)
    records.title = records.title or stock.title
    records.units = records.units or stock.units or "the stock's units"
    records.yearling_maturity = stock.yearling_maturity or records.yearling_maturity
    return assessed, {
        "first_year": stock.year,
        "years": 50,
        "last_age_at_recruitment": min(min(records.ages) + decks.ENTRY_AGES - 1, max(records.ages)),
        "density_dependent_maturity": int(stock.yearling_maturity is not None),
        "natural_mortality": decks.single_m(stock),
        "first_quota_proportion": 0.0,
        "quota_proportion_step": 0.05,
        "quota_proportion_count": 13,
    }


def _set_ages(records: QuotaRecords, stock: Stock, place: Place) -> None:
    for age, *values in decks.age_groups(stock):
        record = records.ages[age] = Record(lambda name, age=age: Place(place.source, f"age {age}", name))  # type: ignore[misc]
        record.update(
            zip(("biomass", "proportion_spawning", "annual_growth", "growth_to_capture"), values, strict=True)
        )


def join_to_stock(records: QuotaRecords, assessed: AssessedStock, place: Place, notes: Notes) -> None:
    """Put the curve in QUOTAE's terms: the weight of the recruits as they reach its first age."""
    stock = assessed.stock
    if records.curve is None:
        if stock.recruits is None:
            raise InputError(place, "the stock gives no recruitment; name a curve with --recruitment")
        notes.warn(place, "with no --recruitment, recruits are constant at the stock's mean however few spawn")
        doubt_assumed_recruits(stock, place, notes)
        curve = Curve(Expression(stock.recruits), recruits_in="numbers", recruit_age=int(stock.ages[0]))
        joined = join(stock._replace(assumed_ages=0), None, curve, place, Notes())
    else:
        curve = records.curve._replace(mean_environment=records.mean_environment())
        joined = join(
            stock,
            assessed.history,
            curve,
            records.curve_place or place,
            notes,
            was_biomass=True,
            climate=records.climate,
        )
    in_weight = joined.original.times(joined.factor * decks.recruit_weight(stock))
    records.curve = in_weight._replace(lag=None, recruits_in="biomass")
    records.joined = joined
    _set_ages(records, joined.stock, place)
    notes.note(place, f"{simplifications(stock, 'QUOTAE')}. Of recruitment: {'; '.join(joined.lines)}")
    losses = decks.conversion_losses(joined.stock, joined.curve.in_typical_year)
    if words := _losses_in_words({loss.age_at_recruitment: loss for loss in losses}):
        notes.warn(place, f"{words}; use mse, which keeps the whole stock")


def _losses_in_words(losses: Mapping[int, decks.Loss]) -> str:
    parts = []
    for field, what in (("yield_ratio", "the best steady yield"), ("spawner_ratio", "the spawners at its best yield")):
        errors = {age: getattr(loss, field) - 1 for age, loss in losses.items()}
        large = [
            f"{error:+.0%} from age {age}" for age, error in errors.items() if _WORTH_A_WARNING < abs(error) < np.inf
        ]
        if large:
            parts.append(f"{what} by {', '.join(large)}")
    return f"on this stock QUOTAE misstates {', and '.join(parts)}" if parts else ""
