"""Random histories: what chance does in each year of each replicate, whatever the policy."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fishsim.arrays import Floats, Ints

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


def draw_histories(chance: Chance, years: int, kind: np.dtype[np.floating]) -> Histories:
    """Seeded multipliers of recruitment, of the assessed biomass and of the catch, [year, replicate].

    Recruitment is multiplied by exp(e), with e(t) = rho e(t - 1) + sqrt(1 - rho^2) sigma z(t) and z standard normal;
    sigma^2/2 is taken off e unless the curve is the median. The two errors are lognormal with a mean of 1.
    """

    def drawn(stream: int, draw: Callable[[np.random.Generator], NDArray[Any]]) -> NDArray[Any]:
        keys = ((chance.stage, stream, group) for group in range(-(-chance.replicates // _GROUP)))
        groups = [draw(np.random.default_rng(np.random.SeedSequence(chance.seed, spawn_key=key))) for key in keys]
        return np.hstack(groups)[:, : chance.replicates]

    def lognormal(stream: int, sigma: float, rho: float = 0.0, about_median: bool = False) -> Floats | None:
        def draw(random: np.random.Generator) -> Floats:
            deviates = random.standard_normal((years, _GROUP))
            for year in range(1, years) if rho else ():
                deviates[year] = rho * deviates[year - 1] + np.sqrt(1 - rho**2) * deviates[year]
            return np.exp(sigma * deviates - (0 if about_median else sigma**2 / 2)).astype(kind)

        return drawn(stream, draw) if sigma else None

    def in_blocks(stream: int, length: int) -> Ints:
        """Runs of consecutive years that wrap round, so that every year is as likely as any other."""

        def draw(random: np.random.Generator) -> Ints:
            starts = random.integers(length, size=(-(-years // chance.block), _GROUP))
            block, offset = np.divmod(np.arange(years), chance.block)
            return ((starts[block] + offset[:, None]) % length).astype(np.int32)

        return drawn(stream, draw)

    recruitment: Floats | None
    if chance.residuals:
        ratios = np.exp(chance.residuals)
        recruitment = (ratios if chance.about_median else ratios / ratios.mean()).astype(kind)[
            in_blocks(0, len(ratios))
        ]
    else:
        recruitment = lognormal(0, chance.sigma, chance.rho, chance.about_median)
    count = len(next(iter(chance.draws.values()), ()))
    picks = drawn(4, lambda random: random.integers(count, size=(1, _GROUP)))[0].astype(int) if count else None
    return Histories(
        recruitment,
        in_blocks(1, chance.environment_years) if chance.environment_years else None,
        lognormal(2, float(np.sqrt(np.log1p(chance.assessment_cv**2)))),
        lognormal(3, float(np.sqrt(np.log1p(chance.catch_cv**2)))),
        {name: np.array(values)[picks] for name, values in chance.draws.items()},
    )
