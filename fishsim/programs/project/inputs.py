"""The input of `project`: a stock, its recruits, and the options to try."""

import math
from itertools import product
from typing import NamedTuple

import numpy as np

from fishsim import limits
from fishsim.answers import amount
from fishsim.arrays import Floats
from fishsim.errors import InputError, Notes, listing
from fishsim.models.assessment.assessed import AssessedStock, Intervals
from fishsim.models.population.history import History
from fishsim.models.population.recruitment import Curve
from fishsim.models.population.stock import Stock, StockDraws
from fishsim.models.simulation.climate import Climate
from fishsim.models.simulation.drifting_forecast import DriftingForecast
from fishsim.models.simulation.future_recruits import RecruitScatter
from fishsim.programs.common.environment.outlook import Outlook, with_calendar
from fishsim.programs.common.environment.words import tell_of_environment
from fishsim.programs.common.joining import Joined, doubt_assumed_recruits, join, read_steady_curve, starting_draws
from fishsim.programs.common.start_error import with_start_error
from fishsim.programs.project.points import GivenPoints
from fishsim.programs.project.recruits import doubt_mean, read_scatter, with_mean_of, years_of_mean
from fishsim.programs.project.sams_conventions import model_years, read_forecast
from fishsim.programs.project.scenarios import AdviceInput, read_advice
from fishsim.programs.project.settings import ADVICE_SETTINGS, OWN_CONVENTIONS, SETTINGS
from fishsim.programs.project.targets import KINDS, Target, TargetReader
from fishsim.readers.declarations import Settings, read_settings
from fishsim.readers.source import Source
from fishsim.readers.stocks.stock import note_unused_years, read_assessed

_STATUS_QUO_MULTIPLES = (0, 0.5, 0.75, 1, 1.25, 1.5)
_USUAL_YEARS = 3
_YEARS_OF_ADVICE = 2
_MOST_ROWS = 200_000
_MOST_DRAWN = 1_000_000_000
_MOST_ROWS_AT_AGE = 5_000_000
_FEWEST_DRAWS = 2000  # a stock's own are used over again to make so many, each time with other recruits
_USUAL_PERCENTILES = (5.0, 50.0, 95.0)
_ENDS_OF_INTERVAL = (2.5, 97.5)


class Drifting(NamedTuple):
    forecast: DriftingForecast
    biology_years: range
    recruitment_years: range


class ProjectInput(NamedTuple):
    stock: Stock
    history: History | None
    intervals: Intervals
    options: list[list[Target]]  # [option][year]; with advice, the analysis fills them in
    advice: AdviceInput | None
    recruits: list[float]  # at the first age, for the years after the first; the last goes on
    stated_recruits: list[float]  # as they were given, at the stock's age of recruits
    years_of_mean: range | None  # if any year class that has not been seen has the geometric mean of some
    recent_over_mean: float  # the last year classes' ratio to that mean, if chance does not explain it; else 1
    joined: Joined | None
    outlook: Outlook | None
    climate: Climate | None  # one of its scenarios
    draws: StockDraws | None
    draw_count: int
    scatter: RecruitScatter | None
    survival_sd: Floats | None  # the process error in ln N, by age, of a method that has any
    drifting: Drifting | None  # under SAM's conventions
    percentiles: list[float]
    seed: int
    limit: float  # of spawning biomass; NaN if there is none
    f_limit: float

    def curve_for(self, year: int) -> Curve:
        """For the recruits of this year, counted from 0, in the environment that is expected when they are spawned."""
        assert self.joined is not None
        if self.climate is None:
            return self.joined.curve
        return self.climate.curve_in(self.joined.curve, self.climate.first_year + year - self.joined.lag)


def read_project_input(source: Source, options: Settings, notes: Notes) -> ProjectInput:
    section = read_settings(source, options, "project", "stock", notes)
    _drop_overridden(section, options)
    _check_company(section)
    saved = with_start_error(read_assessed(section, notes), section)
    history = saved.history
    is_drifting = section.value("conventions") != OWN_CONVENTIONS
    if not section.flag("advice"):
        note_unused_years(saved, section, notes)
    stock = _starting_stock(section, saved)
    mean_years = None
    if is_drifting:
        stock = stock._replace(year=model_years(section, saved)[-1])
    elif "recruitment" not in section and ("recruits" not in section or _keeps_assumed_recruits(stock)):
        mean_years = years_of_mean(section, saved.stock, history)
    if mean_years and history and "recruitment_years" in section:
        stock = with_mean_of(mean_years, stock, history)
    joined = None
    curve, outlook = _curve(section, stock.year, has_draws=saved.draws is not None)
    if not history:
        stock = with_calendar(stock, outlook, section)
    if curve:
        past = outlook.as_observed if outlook else None
        joined = join(stock, history, curve, section["recruitment"].place, notes, climate=past)
        stock = joined.stock
    stated_recruits = section.value("recruits", [])
    if stated_recruits:
        _doubt_replaced_estimates(section, stock, notes)
    stock, recruits = _at_first_age(stock, stated_recruits)
    recent_over_mean = 1.0
    if not (joined or is_drifting):
        _tell_of_typical_recruits(section, stock, notes)
        if mean_years and history:
            recent_over_mean = doubt_mean(mean_years, stock, history, section, notes)
    section.note_no_effect("here, since recruits depend on SSB and not on eggs", "fecundity")

    draws = starting_draws(saved, stock)
    reader = TargetReader(
        stock, history, joined.curve.in_typical_year if joined else None, GivenPoints(section, stock, notes)
    )
    advice = read_advice(section, saved, reader, notes) if section.flag("advice") else None
    choices = [] if advice else _options(section, reader, draws, is_drifting)
    if curve and outlook:
        years = outlook.years(len(choices[0]) if choices else _YEARS_OF_ADVICE)
        _check_environment(section, outlook, curve, years, draws is not None, notes)
    scatter = None
    if draws and not is_drifting:
        scatter = read_scatter(section, stock, history, draws, joined, outlook, mean_years, notes)
    errors = saved.method.forecast_errors() if saved.method else None
    extra_percentiles = [*section.value("percentiles", []), *(_ENDS_OF_INTERVAL if advice else ())] if draws else []
    return ProjectInput(
        stock=stock,
        history=history,
        intervals=saved.intervals,
        options=choices,
        advice=advice,
        recruits=recruits or [stock.number[0] if stock.recruits is None else stock.recruits],
        stated_recruits=stated_recruits,
        years_of_mean=mean_years,
        recent_over_mean=recent_over_mean,
        joined=joined,
        outlook=outlook,
        climate=outlook.climates[0] if outlook else None,
        draws=draws,
        draw_count=_draw_count(
            draws,
            choices,
            len(stock.ages),
            has_later_errors=bool(scatter or errors or (outlook and outlook.climates[0].is_random)),
        ),
        scatter=scatter,
        survival_sd=errors[0] if errors else None,
        drifting=Drifting(*read_forecast(section, saved, len(choices[0]))) if is_drifting else None,
        percentiles=sorted({*_USUAL_PERCENTILES, *extra_percentiles}),
        seed=section.value("seed") if draws else 0,
        limit=section.value("limit", advice.points.get("blim", np.nan) if advice else np.nan),
        f_limit=section.value("f_limit", np.nan),
    )


def _check_company(section: Settings) -> None:
    for key in section.keys() & {"recruits", "recruitment_years"}:
        if "recruitment" in section:
            section.one_of(key, "recruitment")
    if not section.flag("advice"):
        for key in (setting.name for setting in ADVICE_SETTINGS if setting.name in section):
            if key != "tac_of" or section.value(key) != "catch":
                section[key].fail("this goes with --advice")


def _keeps_assumed_recruits(stock: Stock) -> bool:
    """Whether the first year has some that stated recruits do not replace."""
    return bool(stock.assumed_ages) and stock.recruit_age is None


def _check_environment(
    section: Settings, outlook: Outlook, curve: Curve, years: range, has_draws: bool, notes: Notes
) -> None:
    if section.flag("advice") and len(outlook.climates) > 1:
        names = listing(climate.name for climate in outlook.climates)
        problem = f"an advice sheet is for one climate, and there are {len(outlook.climates)} scenarios ({names})"
        section["advice"].fail(f"{problem}; give one shift or trend, or choose with --environment-scenario")
    outlook.check_covers(years)
    if outlook.has_scenarios:
        notes.note(None, "a named F, such as fmsy, is not moved by a scenario; refpoints gives each one's own")
    tell_of_environment(outlook, curve, years, has_draws, notes)


def _curve(section: Settings, first_year: int, has_draws: bool) -> tuple[Curve | None, Outlook | None]:
    """With draws, sigma and predicts shape the percentiles, even where they leave the curve as it is."""
    if not has_draws or section.flag("bias_correct"):
        return read_steady_curve(section, first_year)
    apart = ("sigma", "predicts") if "recruitment" in section else ("sigma",)
    rest = {key: node for key, node in section.items() if key not in apart}
    curve, outlook = read_steady_curve(Settings(rest, section.place, section.declared.values()), first_year)
    return curve and curve._replace(predicts=section.value("predicts", curve.predicts)), outlook


def _tell_of_typical_recruits(section: Settings, stock: Stock, notes: Notes) -> None:
    doubt_assumed_recruits(stock, section.place, notes)
    if "recruits" not in section and stock.recruits is None:
        notes.note(section.place, f"with no --recruits, every year has the {stock.number[0]:g} of the first")


def _options(
    section: Settings, reader: TargetReader, draws: StockDraws | None, is_drifting: bool
) -> list[list[Target]]:
    """Every combination of the choices for each year. The last year's goes on."""
    if "plan" in section:
        if section.keys() & set(KINDS):
            section["plan"].fail("give either a plan, or f and catch")
        kinds = [kind for kind in KINDS if not (is_drifting and kind == "spawning_biomass")]
        written = [node.section(kinds) for node in section["plan"].items()]
        steps = [Settings(step, step.place, SETTINGS) for step in written]
        usual_years = len(steps)
    else:
        steps = [section]
        usual_years = _USUAL_YEARS
    choices = [reader.all_of(step) or _multiples_of_status_quo(step, reader.stock) for step in steps]
    years = section.value("years", usual_years, least=len(steps))
    _check_size(section, reader.stock, draws, math.prod(map(len, choices)), years)
    options = [[*path] + [path[-1]] * (years - len(path)) for path in product(*choices)]
    if reader.history is None or is_drifting:
        return options
    last_f = float(reader.history.mean_f()[-1])
    return [[_as_f(first, last_f), *later] for first, *later in options]


def _as_f(target: Target, last_f: float) -> Target:
    return target._replace(value=target.value * last_f, kind="f") if target.kind == "f_multiplier" else target


def _multiples_of_status_quo(step: Settings, stock: Stock) -> list[Target]:
    if stock.status_quo_f is None:
        raise InputError(step.place, "give the options to try, with --f or --catch")
    return [Target(multiple * stock.status_quo_f, "f") for multiple in _STATUS_QUO_MULTIPLES]


def _check_size(section: Settings, stock: Stock, draws: StockDraws | None, options: int, years: int) -> None:
    keys = ("plan", "years", *KINDS)
    rows = {"options": options, "years": years}
    ages = {"ages": len(stock.ages)}
    section.limit_job({"years": years}, limits.YEARS, "years to project", ["plan"])
    section.limit_job(rows, _MOST_ROWS, "options x years", keys)
    section.limit_job(rows | ages, _MOST_ROWS_AT_AGE, "rows of numbers at age", keys)
    if draws:
        drawn = {"years": years, "draws": len(draws.numbers), **ages}
        section.limit_job(drawn, limits.VALUES_AT_AGE, "years x draws x ages", ["years", "plan"])
        section.limit_job(rows | drawn, _MOST_DRAWN, "options x years x draws x ages", keys)


def _draw_count(draws: StockDraws | None, options: list[list[Target]], ages: int, has_later_errors: bool) -> int:
    """A very large job uses the stock's draws fewer times."""
    if draws is None:
        return 0
    own = len(draws.numbers)
    if not has_later_errors:
        return own
    size = max(sum(map(len, options)), 1) * own * ages
    return own * max(1, min(math.ceil(_FEWEST_DRAWS / own), limits.VALUES_AT_AGE // size))


def _drop_overridden(section: Settings, options: Settings) -> None:
    """An option replaces the file's settings that it could not stand beside."""
    rivals = set()
    if options.keys() & set(KINDS):
        rivals |= {*KINDS, "plan"}
    for keys in (
        ("recruits", "recruitment"),
        ("recruitment_years", "recruitment"),
        ("intermediate_f", "intermediate_catch"),
    ):
        if options.keys() & set(keys):
            rivals |= set(keys)
    for key in rivals - options.keys():
        section.pop(key, None)


def _starting_stock(section: Settings, saved: AssessedStock) -> Stock:
    stock = saved.stock
    if saved.draws is None:
        for key in sorted(section.keys() & {"limit", "f_limit"}):
            advice = "leave out --number" if "number" in section else "save one from sam, or from vpa with --bootstrap"
            section[key].fail(f"a probability needs a stock with draws; {advice}, or give --start-cv")
    if np.isnan(stock.number).any():
        raise InputError(section.place_of("stock"), "a projection needs the column number: the stock at each age")
    if "first_recruits" in section:
        stock = stock._replace(number=np.r_[section.value("first_recruits"), stock.number[1:]], assumed_ages=0)
    return stock._replace(year=section.value("first_year", stock.year))


def _doubt_replaced_estimates(section: Settings, stock: Stock, notes: Notes) -> None:
    """The recruits of the next few years are in the stock already, if it recruits above its first age."""
    first_age = int(stock.ages[0])
    estimated = range(first_age + stock.assumed_ages, stock.recruit_age or first_age)
    if estimated:
        sizes = listing(f"{amount(stock.number[age - first_age])} at age {age}" for age in estimated)
        doubt = f"this replaces what the assessment estimated for {stock.year}: {sizes}"
        notes.warn(section["recruits"].place, f"{doubt}; to keep that, give --recruitment REC=NUMBER instead")


def _at_first_age(stock: Stock, recruits: list[float]) -> tuple[Stock, list[float]]:
    """Stated recruits, at the first age. If the stock recruits older than that, the first few are in it already."""
    if not recruits or stock.recruit_age is None:
        return stock, recruits
    ahead = stock.recruit_age - int(stock.ages[0])
    at_first_age = [number / stock.survival_to(stock.recruit_age) for number in recruits + recruits[-1:] * ahead]
    numbers = stock.number.copy()
    for row in range(ahead):
        numbers[row] = at_first_age[ahead - 1 - row] * stock.survival_to(int(stock.ages[row]))
    return stock._replace(number=numbers, assumed_ages=0), at_first_age[ahead:]
