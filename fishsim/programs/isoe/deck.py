"""ISOE's cards: their layouts, and the one place that reads, checks and punches them."""

import math
from dataclasses import fields

import numpy as np

from fishsim import limits
from fishsim.errors import InputError, Notes, Place, in_runs
from fishsim.models.population.growth import GrowthEquation, WeightsAtAge
from fishsim.models.population.isoe import IsoeDeck, IsoeRun
from fishsim.programs.isoe.lost_points import doubt_lost_points
from fishsim.readers.cards.deck import read_deck
from fishsim.readers.cards.layout import CARD_COLUMNS, Layout, doubt_missing_point, doubt_unusual, punch
from fishsim.readers.cards.reader import CardReader
from fishsim.readers.fields import (
    MORTALITY,
    NOT_NEGATIVE,
    PROPORTION,
    Field,
    Range,
    Record,
    check_age_order,
    check_steps,
    coded,
    doubt_idle_step,
)
from fishsim.readers.source import Source
from fishsim.readers.stocks.growth import GROWTH_FIELDS

LAST_SPAWNING_AGE = 10  # older fish all spawn
LISTED_WEIGHTS = 15
_AGE = Range(1, limits.AGE)


def check_control(record: Record) -> None:
    check_age_order(record)
    check_steps(record, "natural_mortality", MORTALITY)
    check_steps(record, "exploitation_rate", Range(least=0, below=1))


JOB = Layout(
    "job card",
    (
        Field("NRUNS", "runs", "number of runs", 2, bounds=NOT_NEGATIVE),
        coded("KARD", "punch", "punch the matrices", 2, "false", "true"),
    ),
    required=1,
)
CONTROL = Layout(
    "control card",
    (
        coded("IBERT", "has_equation", "1 for a growth equation, 0 for weights", 3, "false", "true"),
        Field("MAXA", "last_age", "last age", 3, bounds=_AGE),
        Field("IBT", "first_age", "first age", 3, bounds=_AGE),
        Field("IET", "last_age_at_recruitment", "last age at recruitment", 3, bounds=_AGE),
        Field("XMS", "first_natural_mortality", "first natural mortality", 5, 3, MORTALITY, (0.01, 3)),
        Field("XMI", "natural_mortality_step", "step in natural mortality", 5, 3),
        Field("NM", "natural_mortality_count", "number of natural mortalities", 3, bounds=Range(1)),
        Field("EINC", "exploitation_rate_step", "step in exploitation rate", 5, 3, NOT_NEGATIVE),
        Field("NE", "exploitation_rate_count", "number of exploitation rates", 3, bounds=Range(1)),
    ),
    check=check_control,
)
EQUATION = Layout("growth card", GROWTH_FIELDS)


def weight_field(age: int) -> Field:
    return Field(f"WT({age})", f"weight {age}", f"weight at age {age}", 6, 2, NOT_NEGATIVE)


def spawning_field(age: int) -> Field:
    return Field(f"PS({age})", f"spawning {age}", f"proportion spawning at age {age}", 6, 4, PROPORTION, (1e-3, 1))


def _weight_cards(last_age: int) -> list[Layout]:
    return [
        Layout("weight card", tuple(map(weight_field, ages)), required=sum(age <= last_age + 1 for age in ages))
        for ages in (range(1, 11), range(11, LISTED_WEIGHTS + 1))
    ]


def _spawning_card(has_equation: bool, first_age: int, last_age: int) -> Layout:
    ages = range(first_age if has_equation else 1, LAST_SPAWNING_AGE + 1)
    return Layout("spawning card", tuple(map(spawning_field, ages)), required=sum(a <= last_age for a in ages))


def read_isoe_cards(source: Source, notes: Notes) -> IsoeDeck:
    return read_deck(source, _parse, notes)


def _parse(cards: CardReader) -> IsoeDeck:
    job = cards.read(JOB)
    if job["runs"] == 0:
        cards.notes.note(job.places["runs"], "0 is taken as one run, as in 1976")
    count = max(job["runs"], 1)
    limits.enforce(job.places["runs"], count, limits.RUNS, "runs")
    runs: list[IsoeRun] = []
    for number in range(1, count + 1):
        purpose = f"of run {number} of {count}"
        title = cards.title(f"the first title {purpose}"), cards.title(f"the second title {purpose}")
        control = cards.read(CONTROL, purpose)
        growth = Record()
        for layout in [EQUATION] if control["has_equation"] else _weight_cards(control["last_age"]):
            growth.include(cards.read(layout, purpose))
        layout = _spawning_card(control["has_equation"], control["first_age"], control["last_age"])
        spawning = cards.read(layout, purpose)
        add_run(runs, title, control, growth, spawning, cards.notes)
        growth_card = EQUATION if control["has_equation"] else _weight_cards(control["last_age"])[0]
        doubt_lost_points((control, CONTROL), (growth, growth_card), (spawning, layout), cards.notes)
    return IsoeDeck(tuple(runs), bool(job["punch"]))


def add_run(
    runs: list[IsoeRun],
    title: tuple[str, str],
    control: Record,
    growth: Record,
    spawning: Record,
    notes: Notes,
) -> None:
    """Check what the records of a run, from cards or YAML, say together, and add the run."""
    ages = range(control["first_age"], control["last_age"] + 1)
    doubt_unusual(control, CONTROL.fields, notes)
    _doubt_grids(control, notes)
    _doubt_spawning(spawning, ages, notes)
    doubt_idle_step(control, "natural_mortality", notes)
    doubt_idle_step(control, "exploitation_rate", notes)
    proportions = tuple(spawning.get(f"spawning {age}", 1.0) for age in ages)
    for age, younger, older in zip(ages[1:], proportions, proportions[1:], strict=False):
        if older == 0 < younger:
            notes.warn(
                spawning.places[f"spawning {age}"],
                f"no fish spawn at age {age}, though younger ones do; type its proportion, such as 1.",
            )
    size = _equation(growth, ages, notes) if "k" in growth else _weights(growth, ages, notes)
    _note_other_ages(spawning, ages, notes)
    if isinstance(size, WeightsAtAge):
        _note_other_ages(growth, range(size.first_age, size.first_age + len(size.weights)), notes)
    settings = {field.name: control[field.name] for field in fields(IsoeRun) if field.name in control}
    runs.append(IsoeRun(title, size, proportions, **settings))
    cells = sum(
        run.natural_mortality_count
        * max(run.exploitation_rate_count * (run.last_age_at_recruitment - run.first_age + 1), len(run.ages))
        for run in runs
    )
    limits.enforce(control.places["exploitation_rate_count"], cells, limits.GRID_CELLS, "grid cells")


def _note_other_ages(record: Record, ages: range, notes: Notes) -> None:
    """A card has fields for ages that a run may lack. Filling them with 0 or 1 calls for no remark."""
    spare = {int(name.split()[1]): name for name, value in record.items() if value not in (0, 1)}
    spare = {age: name for age, name in spare.items() if age not in ages}
    if spare:
        remark = f"this is not used, since the run has no fish of age {in_runs(spare)}"
        notes.note(record.places[spare[min(spare)]], remark)


def _doubt_grids(control: Record, notes: Notes) -> None:
    """F5.3 reads a percentage as a tenth of what was meant, which only its consequences show."""
    first_m, m_step = control["first_natural_mortality"], control["natural_mortality_step"]
    kept = math.exp(-first_m * (control["last_age"] - control["first_age"]))
    if 0.01 <= first_m < 0.1 and kept > 1 / 3:
        doubt_missing_point(
            control, "first_natural_mortality", f"so {kept:.0%} of recruits live to the last age", notes
        )
    if control["natural_mortality_count"] > 1:
        last_m = first_m + m_step * (control["natural_mortality_count"] - 1)
        if 0 < abs(m_step) < min(first_m / 20, 0.0101):
            doubt_missing_point(control, "natural_mortality_step", f"which hardly changes an M of {first_m:g}", notes)
        elif m_step >= 1 and first_m <= 3 < last_m:
            doubt = f"a step of {m_step:g} takes M to {last_m:g} a year; for {m_step:g}%, type {m_step / 100:g}"
            notes.warn(control.places["natural_mortality_step"], doubt)
    last_rate = control["exploitation_rate_step"] * (control["exploitation_rate_count"] - 1)
    if 0 < last_rate < 0.1:
        doubt_missing_point(control, "exploitation_rate_step", f"so the highest rate is only {last_rate:g}", notes)


def _doubt_spawning(record: Record, ages: range, notes: Notes) -> None:
    names = {age: f"spawning {age}" for age in ages if f"spawning {age}" in record}
    names = {age: name for age, name in names.items() if age <= LAST_SPAWNING_AGE or record[name] < 1}
    proportions = [record[name] for name in names.values()]
    if 0 < max(proportions, default=0) <= 0.1 or any(0 < proportion <= 0.01 for proportion in proportions):
        from fishsim.readers.cards.maturity import Share, doubt_maturity

        shares = {age: Share(record[name], record.places[name]) for age, name in names.items()}
        doubt_maturity(shares, ages[-1] not in shares, notes)


def _equation(record: Record, ages: range, notes: Notes) -> GrowthEquation:
    doubt_unusual(record, EQUATION.fields, notes)
    if 0 < abs(record["t0"]) < 0.001:
        doubt_missing_point(record, "t0", "which is as good as 0", notes)
    if record["weight_coefficient"] < 1e-10:
        doubt_missing_point(record, "weight_coefficient", "so fish weigh next to nothing", notes)
    length = record["asymptotic_length"]
    if length < 20 and record["weight_coefficient"] * length**3 < 0.05:
        doubt_missing_point(record, "asymptotic_length", "so fish weigh next to nothing", notes)
    if record["t0"] >= ages[0]:
        record.fail("t0", f"{record['t0']:g} leaves fish no length at the first age, {ages[0]}")
    return GrowthEquation(**record)


def _weights(record: Record, ages: range, notes: Notes) -> WeightsAtAge:
    listed = {int(name.split()[1]): weight for name, weight in record.items()}
    oldest = max(listed)
    # Growth past the list is the ratio of its last two weights.
    first = min(ages[0], oldest - 1) if ages[-1] >= oldest else ages[0]
    for age in range(first, min(ages[-1], oldest) + 1):
        if age not in listed:
            record.fail(f"weight {oldest}", f"a weight is needed for age {age} too")
        if listed[age] <= 0:
            record.fail(f"weight {age}", "a weight above 0 is needed at this age")
    for age in range(first + 1, min(ages[-1] + 1, oldest) + 1):
        if listed.setdefault(age, 0.0) == 0:
            doubt = f"without a weight at age {age}, fish caught at age {age - 1} weigh nothing; add that weight"
            notes.warn(record.places[f"weight {age if f'weight {age}' in record else age - 1}"], doubt)
        elif listed[age] < listed[age - 1]:
            doubt = f"fish weigh less than at age {age - 1}"
            if listed[age] > listed[age - 1] / 10 or not doubt_missing_point(
                record, f"weight {age}", f"so {doubt}", notes
            ):
                notes.warn(record.places[f"weight {age}"], doubt)
        elif listed[age] > 50 * listed[age - 1] > 0:
            growth = listed[age] / listed[age - 1]
            doubt_missing_point(record, f"weight {age - 1}", f"so fish grow {growth:.0f}-fold in a year", notes)
    return WeightsAtAge(first, tuple(listed[age] for age in range(first, min(ages[-1] + 1, oldest) + 1)))


def isoe_cards(deck: IsoeDeck, source: Place, notes: Notes) -> str:
    """The deck as cards. Whatever would change a result on them is refused."""
    if deck.units:
        notes.note(source, "cards have no place for units, so the printout will have those of 1976")
    cards = [punch(JOB, {"runs": len(deck.runs), "punch": deck.punch}, source)]
    for number, run in enumerate(deck.runs, 1):
        place = source._replace(where=f"run {number}")
        if max(map(len, run.title)) > CARD_COLUMNS:
            raise InputError(place._replace(what="title"), f"a line will not fit a card's {CARD_COLUMNS} columns")
        if any(run.f_before_spawning):
            raise InputError(place._replace(what="f_before_spawning"), "cards have no place for this")
        has_equation = isinstance(run.growth, GrowthEquation)
        cards += [*run.title, punch(CONTROL, {**vars(run), "has_equation": has_equation}, place)]
        if isinstance(run.growth, GrowthEquation):
            cards.append(punch(EQUATION, run.growth._asdict(), place))
        else:
            weights = _weights_to_punch(run, run.growth, place)
            cards += [punch(layout, weights, place) for layout in _weight_cards(run.last_age)]
        spawning = dict(zip(run.ages.tolist(), run.proportion_spawning, strict=True))
        if any(share != 1 for age, share in spawning.items() if age > LAST_SPAWNING_AGE):
            problem = f"on cards, all fish older than {LAST_SPAWNING_AGE} spawn"
            raise InputError(place._replace(what="proportion_spawning"), problem)
        shares = {f"spawning {a}": spawning.get(a, float(a > run.last_age)) for a in range(LAST_SPAWNING_AGE + 1)}
        cards.append(punch(_spawning_card(has_equation, run.first_age, run.last_age), shares, place))
    return "\n".join(cards) + "\n"


def _weights_to_punch(run: IsoeRun, growth: WeightsAtAge, place: Place) -> dict[str, float]:
    if growth.catch_weights or growth.first_age + len(growth.weights) - 1 > LISTED_WEIGHTS:
        problem = f"cards hold one weight for each age up to {LISTED_WEIGHTS}, and no more"
        raise InputError(place._replace(what="weights"), problem)
    needed = np.arange(growth.first_age, min(run.last_age + 1, LISTED_WEIGHTS) + 1)
    weights = dict(zip(needed.tolist(), growth.weight(needed).tolist(), strict=True))
    return {f"weight {age}": weights.get(age, 0.0) for age in range(1, LISTED_WEIGHTS + 1)}
