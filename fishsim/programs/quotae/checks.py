"""What a QUOTAE input must satisfy as a whole, whether it came from cards or YAML."""

from typing import TYPE_CHECKING, Protocol

import numpy as np

from fishsim import limits
from fishsim.errors import InputError, Notes, Place
from fishsim.models.population.maturity import YearlingMaturity
from fishsim.models.population.recruitment import DEFAULT_CURVE, PRORATED, PUBLISHED, Curve, published_curve
from fishsim.models.quota.inputs import AgeGroup, Environment, QuotaBasis, QuotaDeck, QuotaRun
from fishsim.programs.common.curve_settings import as_stated
from fishsim.programs.quotae.idle import note_unused_ages, note_unused_series
from fishsim.readers.declarations import Settings
from fishsim.readers.fields import Range, Record, check_steps, doubt_idle_step
from fishsim.readers.stocks.curve import read_curve

if TYPE_CHECKING:
    from fishsim.models.simulation.climate import Climate
    from fishsim.programs.common.joining import Joined

_HALF_UNIT = 0.0005  # growth ratios are punched to three decimals


class QuotaRecords:
    """An input as read, each value still with its place."""

    def __init__(self, title: str | None = None, units: str | None = None) -> None:
        self.title, self.units = title, units
        self.runs: list[Record] = []
        self.ages: dict[int, Record] = {}
        self.environment = Environment()
        self.curve: Curve | None = None
        self.curve_place: Place | None = None
        self.yearling_maturity = YearlingMaturity()
        self.joined: Joined | None = None  # the saved stock, with its curve, if the ages come from one
        self.climate: Climate | None = None  # if the series come from outside the deck

    def take_curve(self, section: Settings, is_stochastic: bool, outside: "SeriesFromOutside | None" = None) -> None:
        """Let the settings replace the curve, or say what it gives."""
        if outside:
            outside.before_curve(self)
        if "recruitment" in section:
            self.curve = read_curve(section["recruitment"], self.environment)
            self.curve_place = section["recruitment"].place
        stated = sorted(section.keys() & {"bias_correct", "predicts", "recruits_in"})
        if "stock" not in section:
            section.note_no_effect("without a saved stock, since QUOTAE's own recruits are biomass", "recruits_in")
        if self.curve or (stated and "stock" not in section):
            self.curve = as_stated(self.curve or published_curve(DEFAULT_CURVE), section, is_stochastic)
        elif stated:
            section[stated[0]].fail("this goes with a curve; give one with --recruitment")
        if outside:
            outside.after_curve(self)

    def mean_environment(self) -> dict[str, float]:
        """The curve's own means, or else those of the series."""
        means = {name: float(np.mean(series.rows)) for name, series in self.environment.by_variable().items()}
        return means | dict(self.curve.mean_environment if self.curve else {})


class SeriesFromOutside(Protocol):
    """A source of environmental series other than the deck."""

    def before_curve(self, records: QuotaRecords) -> None: ...

    def after_curve(self, records: QuotaRecords) -> None: ...


def check_rule(record: Record) -> None:
    check_steps(record, "quota_proportion", Range(0, 1e6))
    if record["upper_quota_level"] < record["lower_quota_level"]:
        span = (record["quota_proportion_count"] - 1) * record["quota_proportion_step"]
        if record["first_quota_proportion"] + min(span, 0) < record["lower_quota_proportion"]:
            lower = f"{record['lower_quota_level']:.10g}"
            problem = f"below the lower quota level (QAL), {lower}, which would make some quotas negative"
            record.fail("upper_quota_level", f"{record['upper_quota_level']:.10g} is {problem}")


def assemble(records: QuotaRecords, notes: Notes, needs_series: bool = True, series_in_order: bool = True) -> QuotaDeck:
    """The checked input. Without `needs_series`, a curve that lacks its series only earns a warning."""
    curve = records.curve or published_curve(DEFAULT_CURVE)
    for age, record in records.ages.items():
        if record["annual_growth"] == 0 and age < max(records.ages):
            record.fail("annual_growth", "must be above 0; only the last age may have 0, to be no plus group")
        if not records.joined:
            _doubt_growth(age, record, notes)
    if not records.joined:
        _doubt_spawning(records.ages, notes)
    deck = QuotaDeck(
        tuple(AgeGroup(age, **record) for age, record in records.ages.items()),
        tuple(QuotaRun(**record) for record in records.runs),
        curve,
        records.environment,
        records.yearling_maturity,
        records.title,
        records.units,
        records.joined.settled if records.joined else {},
    )
    _check_size(deck, records)
    for run, record in zip(deck.runs, records.runs, strict=True):
        _check_run(run, record, records, notes)
    if not any(group.biomass for group in deck.ages):
        notes.warn(
            next(iter(records.ages.values())).places["biomass"],
            "the starting biomass is 0 at every age; give some age a biomass",
        )
    if not records.joined:
        _check_curve(deck, records, notes)
        note_unused_ages(deck, records.ages, notes)
    if (records.curve or needs_series) and not records.climate:
        note_unused_series(deck, series_in_order, notes)
    problem = _missing_series(records, curve)
    if problem and needs_series:
        raise problem
    if problem:
        notes.warn(problem.place, problem.problem)
    elif curve.series and series_in_order:
        _check_series_use(deck, records, notes)
    return deck


def _check_curve(deck: QuotaDeck, records: QuotaRecords, notes: Notes) -> None:
    curve, doubts = deck.curve, []
    if curve.by_steepness:
        problem = "steepness needs the unfished spawning biomass for each unit of recruits"
        raise InputError(records.curve_place or Place("recruitment"), f"{problem}; give the curve spawners_per_recruit")
    if curve.recruits_in == "numbers":
        doubts.append("the curve gives recruits in numbers, but here they are taken as biomass")
    if curve.lag not in (None, 1):
        doubts.append(f"the curve was fitted with a lag of {curve.lag} years, but here recruits arrive after one")
    if deck.units or not curve.name:
        from fishsim.programs.common.curve_doubts import shape_doubts, units_doubts

        size, typical = sum(group.biomass for group in deck.ages), records.mean_environment()
        doubts += units_doubts(curve, deck.units)
        doubts += [] if curve.name else shape_doubts(curve._replace(mean_environment=typical), size, 1000 * size)
    for doubt in doubts:
        notes.warn(records.curve_place, doubt)


def _doubt_spawning(ages: dict[int, Record], notes: Notes) -> None:
    name = "proportion_spawning"
    proportions = [record[name] for record in ages.values()]
    if 0 < max(proportions) <= 0.1 or any(0 < proportion <= 0.01 for proportion in proportions):
        from fishsim.readers.cards.maturity import Share, doubt_maturity

        doubt_maturity({age: Share(record[name], record.places[name]) for age, record in ages.items()}, False, notes)


def _doubt_growth(age: int, record: Record, notes: Notes) -> None:
    annual, half = record["annual_growth"], record["growth_to_capture"]
    if annual - _HALF_UNIT > (half + _HALF_UNIT) ** 2:
        notes.warn(
            record.places["annual_growth"],
            f"annual growth at age {age}, {annual:g}, is above the square of its half-year growth "
            f"({half:g} squared is {half**2:.3f}), so fish would grow faster as they age; check both ratios",
        )
    elif half > max(annual, 1) + _HALF_UNIT:
        doubt = f"growth to capture at age {age}, {half:g}, is above the whole year's, {annual:g}; check both ratios"
        notes.warn(record.places["growth_to_capture"], doubt)


def _check_size(deck: QuotaDeck, records: QuotaRecords) -> None:
    policies = work = rows = 0
    for run, record in zip(deck.runs, records.runs, strict=True):
        policies += run.policy_count
        work += run.policy_count * run.years * (run.last_age - run.first_age + 1)
        rows += run.policy_count * run.years if run.annual_output else 0
        for name, size, limit, what in (
            ("quota_proportion_count", policies, limits.GRID_CELLS, "policies"),
            ("quota_proportion_count", work, limits.STOCK_AGE_YEARS, "policies x years x ages"),
            ("annual_output", rows, limits.ANNUAL_ROWS, "rows of annual output"),
        ):
            if size > limit:  # a card's place is slow to find
                limits.enforce(record.places[name], size, limit, what)


def _check_run(run: QuotaRun, record: Record, records: QuotaRecords, notes: Notes) -> None:
    for name in ("first_age", "last_age"):
        if record[name] not in records.ages:
            listed_ages = f"{min(records.ages)} to {max(records.ages)}"
            record.fail(name, f"there is no biology for age {record[name]}; it is given for ages {listed_ages}")
    doubt_idle_step(record, "quota_proportion", notes)
    step = run.quota_proportion_step
    last = run.first_quota_proportion + step * (run.quota_proportion_count - 1)
    if step >= 1 and last > max(run.first_quota_proportion, 1):
        doubt = f"a step of {step:g} takes the quota proportion to {last:g}, where 1 is the whole stock"
        notes.warn(record.places["quota_proportion_step"], f"{doubt}; for {step:g}%, type {step / 100:g}")
    oldest = records.ages[run.last_age]
    if (kept := oldest["annual_growth"] * np.exp(-run.natural_mortality)) >= 1 and run.last_age > run.first_age:
        doubt = f"the plus group grows for ever: its growth of {oldest['annual_growth']:g} times exp(-M) is {kept:.3g}"
        advice = f"give age {run.last_age} an annual growth near 1, and below {np.exp(run.natural_mortality):.3g}"
        notes.warn(oldest.places["annual_growth"], f"{doubt}; {advice}")
    has_yearlings = run.first_age <= 1 <= run.last_age
    if run.quota_basis == QuotaBasis.AGES_1_AND_2:
        if run.last_age < 2:
            record.fail("quota_basis", f"the quota is based on ages 1 and 2, but the last age is {run.last_age}")
        if not has_yearlings:
            doubt = f"the quota is based on ages 1 and 2, but the first age is {run.first_age}"
            notes.warn(record.places["quota_basis"], f"{doubt}; start at age 1, or choose another basis")
    if run.density_dependent_maturity and not has_yearlings:
        notes.note(record.places["density_dependent_maturity"], "this has no effect, since there is no age 1")
    if run.first_age == run.last_age:
        notes.warn(
            record.places["last_age"],
            "with a single age, each year's recruits replace the survivors; give a later last age",
        )
    if run.upper_quota_level < run.lower_quota_level:
        notes.warn(
            record.places["upper_quota_level"],
            "this is below the lower quota level; exchange the two, or raise this one",
        )


def _missing_series(records: QuotaRecords, curve: Curve) -> InputError | None:
    available = set(records.environment.by_variable())
    missing = sorted(curve.series - available)
    if not missing:
        return None
    usable = [name for name in PUBLISHED if published_curve(name).series <= available]
    which = f"the {'' if records.curve else 'default '}recruitment curve {curve.name}".rstrip()
    return InputError(
        records.runs[0].places["prorated_series" if missing[-1] in PRORATED else "annual_series"],
        f"{which} needs the environmental series {', '.join(missing)}, which this input lacks. Add them, or "
        f"give --recruitment a formula, a saved fit or one of {', '.join(usable)}",
    )


def _check_series_use(deck: QuotaDeck, records: QuotaRecords, notes: Notes) -> None:
    length = min(len(deck.environment.by_variable()[name].rows) for name in deck.curve.series)
    start = deck.runs[0].first_year
    for number, (run, record) in enumerate(zip(deck.runs, records.runs, strict=True), 1):
        if run.years > length:
            record.fail("years", f"run {number} has {run.years} years, but the environmental series have {length}")
        if run.first_year != start:
            notes.warn(
                record.places["first_year"],
                f"the environmental series still start with {start}'s values; give every run that first year",
            )
        if not run.prorated_series and deck.curve.series & set(PRORATED):
            notes.warn(
                record.places["prorated_series"],
                "with 0, the curve reads its prorated series as zeros; give their count to use them",
            )
