"""The operating model: the true stock and its errors, which are the same for every rule."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from fishsim.arrays import Floats, Ints
from fishsim.models.population.recruitment import Curve
from fishsim.models.population.stock import Stock, StockDraws
from fishsim.models.simulation.climate import Climate
from fishsim.models.simulation.deviates import Deviates, ErrorModel, LastDeviation, Streams, draw_deviates
from fishsim.models.simulation.last_recruits import LastRecruits
from fishsim.models.simulation.rules.seen import LONGEST_MEMORY

if TYPE_CHECKING:
    from fishsim.models.simulation.survey_record import SurveyModel

LONGEST_LAG = 20  # of an assessment, in years


class OperatingModel(NamedTuple):
    stock: Stock
    curve: Curve  # numbers at the first age, `lag` years after spawning
    errors: ErrorModel
    years: int
    typical_recruits: float
    starts_steady: bool = False  # at each rule's F and the typical recruits, and not at the stock's numbers
    start_draws: StockDraws | None = None  # in place of the stock's numbers; each replicate starts from one
    biology_years: Mapping[str, Floats] = {}  # fields of the stock, [year, age], from which whole years are drawn
    fishery_years: Mapping[str, Floats] = {}
    environment: Mapping[str, Floats] = {}  # by variable and year, for series that are listed in order
    climate: Climate | None = None
    surveys: "SurveyModel | None" = None  # for rules that read them
    f_cv: float = 0.0  # advice error: the standard deviation of each year's new part of ln F
    f_phi: float = 0.0  # its autocorrelation
    ssb_cv: float = 0.0  # the standard deviation of ln(seen / true)
    assessment_lag: int = 0
    last_f_at_age: Floats | None = None  # of the year before the first, if that is known
    past_biomass: tuple[Floats, Floats] | None = None  # the assessment's SSB and total biomass, up to that year
    previous_catch: float = 0.0
    first_catch: float | None = None  # if the first year's is already set
    replayed: Mapping[str, Floats] = {}  # one replicate's logarithmic deviates, in place of random ones
    last_recruits: LastRecruits | None = None  # whose deviation the first years go on from
    survival_sigma: Floats | None = None  # for the short cut: process error in ln N, at each age after the first

    @property
    def years_before(self) -> int:
        """Those of the climate that recruits or a rule may look back to."""
        return max(self.curve.lag or 0, LONGEST_MEMORY + LONGEST_LAG)

    def drawn_climate(self) -> dict[str, Floats]:
        """By term, [year, replicate]."""
        if self.climate is None:
            return {}
        drawn = self.climate.drawn(Streams(self.errors, self.years), self.years_before)
        return {name: self.climate.courses[name].term.weighted(values) for name, values in drawn.items()}

    def curve_of(self, year: int) -> Curve:
        """In the environment that is expected of a year of spawning, counted from the first."""
        if self.climate is None:
            return self.curve
        return self.climate.curve_in(self.curve, self.climate.first_year + year)

    def draw(self) -> Deviates:
        """F is multiplied by exp(u), with u(t) = phi u(t - 1) + f_cv z(t), and the biomass seen by exp(ssb_cv z)."""
        if self.replayed:
            replayed = {name: np.exp(values)[:, None] for name, values in self.replayed.items()}
            return Deviates(
                recruitment=replayed["recruit_deviate"],
                f_error=replayed["f_error"],
                assessment_error=replayed["ssb_error"],
                climate=self.drawn_climate(),
            )
        streams = Streams(self.errors, self.years)
        start = None if self.start_draws is None else streams.picks("start", len(self.start_draws.numbers))
        deviates = draw_deviates(self.errors, self.years, np.dtype(np.float64), self._last_deviation(start))
        if self.f_cv:
            stationary_sigma = self.f_cv / np.sqrt(1 - self.f_phi**2)
            deviates = deviates._replace(f_error=np.exp(stationary_sigma * streams.normal("advice", self.f_phi)))
        if self.ssb_cv:
            deviates = deviates._replace(assessment_error=np.exp(self.ssb_cv * streams.normal("ssb")))
        return deviates._replace(
            start=start,
            climate=self.drawn_climate(),
            biology_year=_whole_years(streams, "biology", self.biology_years),
            fishery_year=_whole_years(streams, "fishery", self.fishery_years),
        )

    def _last_deviation(self, start: Ints | None) -> LastDeviation | None:
        """Each replicate has its own curve, and its own draw of the year class."""
        last = self.last_recruits
        if last is None:
            return None
        number = last.number * np.exp(0.0 if start is None else last.log_errors[start])
        curve = self.curve_of(-last.years_ago - (self.curve.lag or 0))

        def of_curve(parameters: Mapping[str, Floats]) -> Floats:
            expected = curve.recruits(last.parents, {**curve.mean_environment, **parameters})
            return np.asarray(np.log(number / np.maximum(expected, 1e-3 * last.number)))

        return LastDeviation(of_curve, last.years_ago)


def _whole_years(streams: Streams, stream: str, table: Mapping[str, Floats]) -> Ints | None:
    if not table:
        return None
    return streams.in_blocks(stream, length=len(next(iter(table.values()))), block=1)
