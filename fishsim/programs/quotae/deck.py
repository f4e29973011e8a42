"""QUOTAE's cards: their layouts, and the one place that reads and punches them."""

import math
import re
from contextlib import suppress

from fishsim import limits
from fishsim.errors import InputError, Notes, Place, Reading
from fishsim.models.population.maturity import YearlingMaturity
from fishsim.models.population.recruitment import DEFAULT_CURVE, PRORATED, Curve
from fishsim.models.quota.inputs import Environment, EnvironmentalSeries, QuotaDeck
from fishsim.programs.quotae.checks import QuotaRecords, check_rule
from fishsim.programs.quotae.lost_points import doubt_age_card, doubt_quota_card
from fishsim.readers.cards.deck import read_deck
from fishsim.readers.cards.layout import (
    CARD_COLUMNS,
    SEQUENCE_COLUMN,
    Card,
    Layout,
    doubt_missing_point,
    doubt_unusual,
    lacks_point,
    punch,
)
from fishsim.readers.cards.reader import LOOKALIKES, CardReader
from fishsim.readers.fields import (
    MORTALITY,
    NOT_NEGATIVE,
    POSITIVE,
    PROPORTION,
    YEAR,
    Field,
    Range,
    Record,
    check_age_order,
    coded,
)
from fishsim.readers.source import Source
from fishsim.readers.stocks.curve import curve_from_text, curve_text

_AGE = Range(1, limits.AGE)
_GROWTH = Range(above=0, most=1e6)
_BIOMASS = Range(0, 1e30)
_SHARE = Range(0, 1e6)

JOB = Layout("job card", (Field("KL", "runs", "number of runs", 2, bounds=Range(1, limits.RUNS)),))
CONTROL = Layout(
    "control card",
    (
        Field("ITO", "first_year", "first year", 4, bounds=YEAR),
        Field("NYRS", "years", "number of years", 4, bounds=Range(1, limits.YEARS)),
        Field("IBT", "first_age", "first age", 4, bounds=_AGE),
        Field("IET", "last_age_at_recruitment", "last age at recruitment", 4, bounds=_AGE),
        Field("MAXA", "last_age", "last age", 4, bounds=_AGE),
        coded("IRUN", "annual_output", "annual tables", 4, "none", "spawning_biomass", "all"),
        coded("ILOGI", "density_dependent_maturity", "density-dependent maturity at age 1", 4, "false", "true"),
        Field("IENV", "annual_series", "number of annual series", 4, bounds=Range(0, 6)),
        Field("IPRO", "prorated_series", "number of prorated series", 4, bounds=Range(0, len(PRORATED))),
        coded(
            "IQSET",
            "quota_basis",
            "basis of the quota",
            4,
            "spawning_biomass",
            "total_biomass",
            "ages_1_and_2",
        ),
    ),
    check=check_age_order,
)
RULE = Layout(
    "quota card",
    (
        Field("RMAX", "maximum_recruitment", "maximum recruitment", 8, 0, POSITIVE),
        Field("QAL", "lower_quota_level", "lower quota level", 8, 0, NOT_NEGATIVE),
        Field("QBL", "upper_quota_level", "upper quota level", 8, 0, NOT_NEGATIVE),
        Field("M", "natural_mortality", "natural mortality", 4, 2, MORTALITY, (0.01, 3)),
        Field("SLP", "sublegal_proportion", "sublegal proportion", 4, 2, PROPORTION),
        Field("QA", "lower_quota_proportion", "lower quota proportion", 4, 2, _SHARE, (0, 1)),
        Field("QMIN", "first_quota_proportion", "first upper quota proportion", 4, 2, _SHARE, (0, 1)),
        Field("QINC", "quota_proportion_step", "step in quota proportion", 4, 2),
        Field("NQ", "quota_proportion_count", "number of quota proportions", 4, bounds=Range(1)),
    ),
    check=check_rule,
)
AGE = Layout(
    "age card",
    (
        Field("BPOP", "biomass", "starting biomass", 6, 0, _BIOMASS),
        Field("PS", "proportion_spawning", "proportion spawning", 6, 4, PROPORTION, (1e-3, 1)),
        Field("G", "annual_growth", "annual growth", 6, 4, _SHARE, (0.8, 20)),
        Field("GH", "growth_to_capture", "growth to capture", 6, 4, _GROWTH, (0.8, 20)),
    ),
)
GROWTH_RATIOS = AGE.fields[2:]
PRORATED_CARD = Layout(
    "prorated card",
    tuple(
        Field(f"MONTH{month}", f"month {month}", f"value for spawners aged {ages}", 5, 0)
        for month, ages in enumerate(("3 and up", "2", "1"), 1)
    ),
    skip=35,
)


def annual_card(series: int) -> Layout:
    numbers = range(1, series + 1)
    return Layout(
        "environment card",
        tuple(Field(f"ENV({n})", f"series {n}", f"annual series {n}", 8, 2) for n in numbers),
    )


def read_quotae_cards(source: Source, notes: Notes) -> QuotaRecords:
    return read_deck(source, _parse, notes)


def _parse(cards: CardReader) -> QuotaRecords:
    records = QuotaRecords()
    if card := cards.take_if(r"\s*R(EC)?\s*="):
        records.curve, records.curve_place = _recruitment_card(card), card.whole("REC, recruitment")
        cards.notes.readings.append(Reading(records.curve_place, card.text, curve_text(records.curve)))
    count = cards.read(JOB)["runs"]
    for number in range(1, count + 1):
        purpose = f"of run {number} of {count}"
        run = cards.read(CONTROL, purpose).include(cards.read(RULE, purpose))
        doubt_unusual(run, RULE.fields, cards.notes)
        _doubt_points_of_rule(run, cards.notes)
        doubt_quota_card(run, RULE, cards.notes)
        records.runs.append(run)
        if number == 1:
            records.ages = _ages(cards, run)
            records.environment = _environment(cards, run)
    return records


def _ages(cards: CardReader, run: Record) -> dict[int, Record]:
    ages = {}
    layout = AGE
    for age in range(run["first_age"], run["last_age"] + 1):
        ages[age] = cards.read(layout, f"for age {age}")
        doubt_unusual(ages[age], GROWTH_RATIOS, cards.notes)
        doubt_age_card(ages[age], AGE, cards.notes)
        if ages[age]["proportion_spawning"] > 0:
            # Fish do not stop spawning, so 143011.00 is now 14301 and 1.00, and not 143011 and .00.
            layout = AGE._replace(is_likely=lambda record: record["proportion_spawning"] > 0)
    return ages


def _doubt_points_of_rule(run: Record, notes: Notes) -> None:
    """In F4.2 a percentage is read rightly, but a whole 1 is read as 0.01."""
    for name in ("sublegal_proportion", "lower_quota_proportion", "first_quota_proportion"):
        if run[name] == 0.01 and "." in run.places["natural_mortality"].marked:
            doubt_missing_point(run, name, "though M on the same card has its point", notes)
    if 0.01 <= run["natural_mortality"] < 0.1:
        kept = math.exp(-run["natural_mortality"] * (run["last_age"] - run["first_age"]))
        if kept > 0.5:
            doubt_missing_point(run, "natural_mortality", f"so {kept:.0%} of recruits live to the last age", notes)


def _doubt_points_of_series(records: list[Record], name: str, notes: Notes) -> None:
    """A value without a point, in a series whose other values have one and are about 100 times its size."""
    bare = [record for record in records if lacks_point(record.places[name], record[name])]
    sizes = sorted(abs(record[name]) for record in records if "." in record.places[name].marked)
    if bare and sizes:
        typical = sizes[len(sizes) // 2]
        for record in bare:
            if abs(record[name]) < typical / 10:
                doubt_missing_point(record, name, f"while the rest of the series is near {typical:g} in size", notes)


def _recruitment_card(card: Card) -> Curve:
    text, place = card.text.translate(LOOKALIKES), card.whole("REC, recruitment")
    # A formula may reach column 80, so the end is a sequence number only if it stands apart.
    if len(text) <= CARD_COLUMNS and re.fullmatch(r" +[\w ]+", text[SEQUENCE_COLUMN - 1 :]):
        with suppress(InputError):
            return curve_from_text(text[:SEQUENCE_COLUMN], place, Environment())
    return curve_from_text(text, place, Environment())


def _environment(cards: CardReader, run: Record) -> Environment:
    def rows(layout: Layout) -> list[tuple[float, ...]]:
        years = range(run["first_year"], run["first_year"] + run["years"])
        records = [cards.read(layout, f"for {year}") for year in years]
        for field in layout.fields:
            if field.decimals:
                _doubt_points_of_series(records, field.name, cards.notes)
        return [tuple(record.values()) for record in records]

    annual = zip(*rows(annual_card(run["annual_series"])), strict=True) if run["annual_series"] else ()
    return Environment(
        tuple(EnvironmentalSeries("", tuple((value,) for value in series)) for series in annual),
        tuple(EnvironmentalSeries("", tuple(rows(PRORATED_CARD))) for _ in range(run["prorated_series"])),
    )


def quotae_cards(deck: QuotaDeck, source: Place, notes: Notes) -> str:
    """The deck as cards. Whatever would change a result on them is refused."""
    first = deck.runs[0]
    _refuse_what_cards_lack(deck, source)
    if deck.title or deck.units:
        notes.note(source, "cards have no place for a title or units, so the printout will have those of 1976")
    cards = [] if deck.curve.name == DEFAULT_CURVE else ["REC=" + curve_text(deck.curve).removeprefix("REC=")]
    cards.append(punch(JOB, {"runs": len(deck.runs)}, source))
    for number, run in enumerate(deck.runs, 1):
        cards += [punch(layout, run._asdict(), source._replace(where=f"run {number}")) for layout in (CONTROL, RULE)]
        if number == 1:
            cards += [punch(AGE, g._asdict(), source._replace(where=f"age {g.age}")) for g in deck.ages_of(run)]
            cards += _environment_cards(
                deck.environment, range(first.first_year, first.first_year + first.years), source
            )
    return "\n".join(cards) + "\n"


def _refuse_what_cards_lack(deck: QuotaDeck, source: Place) -> None:
    first = deck.runs[0]
    if deck.yearling_maturity != YearlingMaturity():
        raise InputError(source._replace(what="yearling_maturity"), "cards can hold only the 1976 curve")
    if (first.annual_series, first.prorated_series) != (
        len(deck.environment.annual),
        len(deck.environment.prorated),
    ):
        raise InputError(source._replace(where="run 1"), "on cards, the first run must count all the series")
    for number, run in enumerate(deck.runs, 1):
        place = source._replace(where=f"run {number}")
        if run.first_age < first.first_age or run.last_age > first.last_age:
            raise InputError(place, "on cards, a later run cannot have ages that the first run lacks")
        if deck.curve.series and run.years > first.years:
            raise InputError(place, "on cards, the series end with the first run, and this run is longer")


def _environment_cards(environment: Environment, years: range, source: Place) -> list[str]:
    def card(layout: Layout, values: tuple[float, ...], year: int) -> str:
        named = dict(zip((field.name for field in layout.fields), values, strict=True))
        return punch(layout, named, source._replace(where=f"environment of {year}"))

    cards = []
    for row, year in enumerate(years) if environment.annual else ():
        values = tuple(series.rows[row][0] for series in environment.annual)
        cards.append(card(annual_card(len(values)), values, year))
    for series in environment.prorated:
        for months, year in zip(series.rows, years, strict=False):
            label = f"{' '.join(series.name.split())[:24]} {year}".strip().ljust(PRORATED_CARD.skip)
            cards.append(label + card(PRORATED_CARD, months, year)[PRORATED_CARD.skip :])
    return cards
