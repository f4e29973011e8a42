"""Random histories: what chance does in each year of each replicate, whatever the policy."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fishsim.arrays import Floats, Ints, Real

# Replicates are drawn in fixed groups, a year at a time, so that more of either leaves the rest unchanged.
_GROUP = 250


class Chance(NamedTuple):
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
    draws: Mapping[str, tuple[float, ...]] = {}
    stage: int = 0  # each stage has fresh histories
    sigma_by_draw: tuple[float, ...] = ()  # in place of `sigma` and `rho`, where each draw has its own
    rho_by_draw: tuple[float, ...] = ()
    most_sigmas: float = np.inf  # at which a lognormal deviate is clipped

    @property
    def is_certain(self) -> bool:
        return not any(
            (self.sigma, self.residuals, self.environment_years, self.assessment_cv, self.catch_cv, self.draws)
        )


class Histories(NamedTuple):
    """By [year, replicate]; None where chance plays no part."""

    recruitment: Floats | None  # multipliers, as are the two errors
    environment_year: Ints | None
    assessment_error: Floats | None
    catch_error: Floats | None
    parameters: dict[str, Floats]  # by replicate


class Streams(NamedTuple):
    """Independent random streams, by number. Each gives [year, replicate]."""

    chance: Chance
    years: int

    def drawn(self, stream: int, draw: Callable[[np.random.Generator], NDArray[Any]]) -> NDArray[Any]:
        """`draw` gives the columns of one group of replicates."""
        chance = self.chance
        keys = ((chance.stage, stream, group) for group in range(-(-chance.replicates // _GROUP)))
        groups = [draw(np.random.default_rng(np.random.SeedSequence(chance.seed, spawn_key=key))) for key in keys]
        return np.hstack(groups)[:, : chance.replicates]

    def normal(self, stream: int, rho: Real = 0.0) -> Floats:
        """Standard normal from the first year on: z(t) = rho z(t - 1) + sqrt(1 - rho^2) x a fresh deviate."""
        deviates = self.drawn(stream, lambda random: random.standard_normal((self.years, _GROUP)))
        for year in range(1, self.years) if np.any(rho) else ():
            deviates[year] = rho * deviates[year - 1] + np.sqrt(1 - rho**2) * deviates[year]
        return deviates

    def error(self, stream: int, cv: float, kind: np.dtype[np.floating]) -> Floats | None:
        """Independent lognormal multipliers with a mean of 1 and this CV, which makes sigma^2 = ln(1 + CV^2)."""
        sigma = np.sqrt(np.log1p(cv**2))
        return np.exp(sigma * self.normal(stream) - sigma**2 / 2).astype(kind) if cv else None

    def in_blocks(self, stream: int, length: int, block: int) -> Ints:
        """Runs of consecutive years that wrap round, so that every year is as likely as any other."""

        def draw(random: np.random.Generator) -> Ints:
            starts = random.integers(length, size=(-(-self.years // block), _GROUP))
            number, offset = np.divmod(np.arange(self.years), block)
            return ((starts[number] + offset[:, None]) % length).astype(np.int32)

        return self.drawn(stream, draw)

    def picks(self, stream: int, count: int) -> Ints:
        """For each replicate, one of so many things."""
        return np.asarray(self.drawn(stream, lambda random: random.integers(count, size=(1, _GROUP)))[0].astype(int))


def draw_histories(chance: Chance, years: int, kind: np.dtype[np.floating]) -> Histories:
    """Seeded multipliers of recruitment, of the assessed biomass and of the catch, [year, replicate].

    Recruitment is multiplied by exp(e), with e(t) = rho e(t - 1) + sqrt(1 - rho^2) sigma z(t) and z standard normal;
    sigma^2/2 is taken off e unless the curve is the median. The two errors are lognormal with a mean of 1.
    """
    streams, count = Streams(chance, years), len(next(iter(chance.draws.values()), ()))
    picks = streams.picks(4, count) if count else None
    sigma = np.array(chance.sigma_by_draw)[picks] if chance.sigma_by_draw else chance.sigma
    rho = np.array(chance.rho_by_draw)[picks] if chance.rho_by_draw else chance.rho
    recruitment = None
    if chance.residuals:
        ratios = np.exp(chance.residuals)
        years_drawn = streams.in_blocks(0, len(ratios), chance.block)
        recruitment = (ratios if chance.about_median else ratios / ratios.mean()).astype(kind)[years_drawn]
    elif np.any(sigma):
        deviates = np.clip(streams.normal(0, rho), -chance.most_sigmas, chance.most_sigmas)
        recruitment = np.exp(sigma * deviates - (0 if chance.about_median else sigma**2 / 2)).astype(kind)
    return Histories(
        recruitment,
        streams.in_blocks(1, chance.environment_years, chance.block) if chance.environment_years else None,
        streams.error(2, chance.assessment_cv, kind),
        streams.error(3, chance.catch_cv, kind),
        {name: np.array(values)[picks] for name, values in chance.draws.items()},
    )
