"""Process and observation error: how large each is, and its seeded values in each year of each replicate."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from fishsim.arrays import AnyArray, Floats, Ints, Real

# Replicates are drawn in fixed groups, a year at a time, so that more of either leaves the rest unchanged.
_GROUP = 250
# Each source of error has its own stream of random numbers, so that adding one leaves the others unchanged.
_STREAMS = (
    "recruitment",
    "environment",
    "assessment",
    "catch",
    "curve",
    "advice",
    "ssb",
    "biology",
    "fishery",
    "start",
    "observation",
    "survival",
    "member",
)


class ErrorModel(NamedTuple):
    """The errors that `risk` and `mse` share, and how many replicates of them are drawn."""

    replicates: int
    seed: int
    sigma: float = 0.0  # the stationary standard deviation of ln recruitment about the curve
    rho: float = 0.0
    about_median: bool = False  # whether the curve is the median of recruitment, and not its mean
    residuals: tuple[float, ...] = ()  # if given, these are resampled in place of lognormal deviates
    environment_years: int = 0  # if not 0, this many observed years are resampled
    block: int = 5
    assessment_cv: float = 0.0
    catch_cv: float = 0.0
    draws: Mapping[str, tuple[float, ...]] = {}  # of the curve's parameters; each replicate has one
    stage: int = 0  # each stage has fresh replicates
    sigma_by_draw: tuple[float, ...] = ()  # in place of `sigma` and `rho`, where each draw has its own
    rho_by_draw: tuple[float, ...] = ()
    most_sigmas: float = np.inf  # at which a lognormal deviate is clipped
    has_random_climate: bool = False

    @property
    def is_deterministic(self) -> bool:
        of_recruits = (self.sigma, self.residuals, self.environment_years, self.draws, self.has_random_climate)
        return not any((*of_recruits, self.assessment_cv, self.catch_cv))

    def seed_of(self, stream: str, group: int) -> np.random.SeedSequence:
        """For one source of error in one group of replicates."""
        return np.random.SeedSequence(self.seed, spawn_key=(self.stage, _STREAMS.index(stream), group))


class Deviates(NamedTuple):
    """By [year, replicate]; None where there is no such error. Every rule meets the same ones."""

    recruitment: Floats | None = None  # multipliers, as are the errors
    environment_year: Ints | None = None
    assessment_error: Floats | None = None
    catch_error: Floats | None = None
    parameters: Mapping[str, Floats] = {}  # of the curve, by replicate
    # Only `mse` has the rest.
    f_error: Floats | None = None
    biology_year: Ints | None = None
    fishery_year: Ints | None = None
    start: Ints | None = None  # by replicate, which of the stock's bootstrap draws it starts from
    climate: Mapping[str, Floats] = {}  # by term, from the operating model's `years_before`


class LastDeviation(NamedTuple):
    """That of the newest year class, from which recruitment goes on."""

    of_curve: Callable[[Mapping[str, Floats]], Floats]  # ln(recruits / curve), from each replicate's parameters
    years_ago: int  # before the first year


class Streams(NamedTuple):
    """Independent random streams, by name. Each gives [year, replicate]."""

    errors: ErrorModel
    years: int

    def _drawn(self, stream: str, draw: Callable[[np.random.Generator], AnyArray]) -> AnyArray:
        """`draw` gives the columns of one group of replicates."""
        replicates = self.errors.replicates
        seeds = [self.errors.seed_of(stream, group) for group in range(-(-replicates // _GROUP))]
        return np.hstack([draw(np.random.default_rng(seed)) for seed in seeds])[:, :replicates]

    def normal(self, stream: str, rho: Real = 0.0) -> Floats:
        """Standard normal from the first year on: z(t) = rho z(t - 1) + sqrt(1 - rho^2) x a fresh deviate."""
        deviates = self._drawn(stream, lambda random: random.standard_normal((self.years, _GROUP)))
        if np.any(rho):
            for year in range(1, self.years):
                deviates[year] = rho * deviates[year - 1] + np.sqrt(1 - rho**2) * deviates[year]
        return deviates

    def error(self, stream: str, cv: float, precision: np.dtype[np.floating]) -> Floats | None:
        """Independent lognormal multipliers with a mean of 1 and this CV, which makes sigma^2 = ln(1 + CV^2)."""
        if not cv:
            return None
        sigma = np.sqrt(np.log1p(cv**2))
        return np.asarray(np.exp(sigma * self.normal(stream) - sigma**2 / 2), precision)

    def in_blocks(self, stream: str, length: int, block: int) -> Ints:
        """Runs of consecutive years that wrap round, so that every year is as likely as any other."""

        def draw(random: np.random.Generator) -> Ints:
            starts = random.integers(length, size=(-(-self.years // block), _GROUP))
            number, offset = np.divmod(np.arange(self.years), block)
            return ((starts[number] + offset[:, None]) % length).astype(np.int32)

        return self._drawn(stream, draw)

    def picks(self, stream: str, count: int) -> Ints:
        """For each replicate, one of so many things."""
        return np.asarray(self._drawn(stream, lambda random: random.integers(count, size=(1, _GROUP)))[0], int)


def draw_deviates(
    errors: ErrorModel, years: int, precision: np.dtype[np.floating], last: LastDeviation | None = None
) -> Deviates:
    """Seeded multipliers of recruitment, of the assessed biomass and of the catch, [year, replicate].

    Recruitment is multiplied by exp(e), with e(t) = rho e(t - 1) + sqrt(1 - rho^2) sigma z(t) and z standard normal;
    sigma^2/2 is taken off e unless the curve is the median. The two errors are lognormal with a mean of 1.
    With a `last` deviation, e goes on from that, and otherwise it starts afresh.
    """
    streams = Streams(errors, years)
    picks = None
    if errors.draws:
        picks = streams.picks("curve", len(next(iter(errors.draws.values()))))
    environment_year = None
    if errors.environment_years:
        environment_year = streams.in_blocks("environment", errors.environment_years, errors.block)
    parameters = {name: np.array(values)[picks] for name, values in errors.draws.items()}
    start = _Start(last.of_curve(parameters), last.years_ago) if last else None
    return Deviates(
        recruitment=_recruitment(streams, picks, precision, start),
        environment_year=environment_year,
        assessment_error=streams.error("assessment", errors.assessment_cv, precision),
        catch_error=streams.error("catch", errors.catch_cv, precision),
        parameters=parameters,
    )


class _Start(NamedTuple):
    deviation: Floats  # by replicate
    years_ago: int


def _recruitment(
    streams: Streams, picks: Ints | None, precision: np.dtype[np.floating], start: _Start | None
) -> Floats | None:
    errors = streams.errors
    if errors.residuals:
        return np.asarray(_resampled(streams, start), precision)
    sigma = np.array(errors.sigma_by_draw)[picks] if errors.sigma_by_draw else errors.sigma
    rho = np.array(errors.rho_by_draw)[picks] if errors.rho_by_draw else errors.rho
    if not np.any(sigma):
        return None
    centre = 0.0 if errors.about_median else -(sigma**2) / 2
    normal = streams.normal("recruitment", rho)
    if start is not None:
        # The first year's deviate gives way to its value given the last, and the change fades as any other does.
        kept = rho**start.years_ago
        first = kept * (start.deviation - centre) / np.maximum(sigma, 1e-12) + np.sqrt(1 - kept**2) * normal[0]
        normal += (first - normal[0]) * rho ** np.arange(streams.years)[:, None]
    return np.asarray(np.exp(sigma * np.clip(normal, -errors.most_sigmas, errors.most_sigmas) + centre), precision)


def _resampled(streams: Streams, start: _Start | None) -> Floats:
    """From a start, the first run is shifted by what is left of the gap between that and the residual before it."""
    errors = streams.errors
    ratios = np.exp(errors.residuals)
    if not errors.about_median:
        ratios /= ratios.mean()
    drawn = streams.in_blocks("recruitment", len(ratios), errors.block)
    if start is None:
        return np.asarray(ratios[drawn])
    logs = np.log(ratios[drawn])
    years = np.arange(streams.years)[:, None]
    before_run = np.log(ratios[(drawn[0] - start.years_ago) % len(ratios)])
    gap = start.deviation - np.where(years < errors.block, before_run, np.log(ratios).mean())
    return np.asarray(np.exp(logs + gap * errors.rho ** (years + start.years_ago)))
