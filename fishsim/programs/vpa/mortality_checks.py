"""Other estimates to hold the assumed M against, and how fast the analysis forgets its terminal F."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np

from fishsim.arrays import Floats
from fishsim.errors import InputError, Place
from fishsim.estimators import cohort_convergence, m_from_effort, z_from_mean_length
from fishsim.readers.at_age.settings import yearly_values
from fishsim.readers.fields import MORTALITY, NOT_NEGATIVE, POSITIVE
from fishsim.readers.settings import Node


class LengthSample(NamedTuple):
    place: Place
    year: float
    figures: list[float]  # the arguments of `z_from_mean_length`


class MortalityChecks(NamedTuple):
    mean_lengths: list[LengthSample]
    effort: tuple[Place, Floats, Floats] | None  # by year: an index of abundance, and the catch
    convergence_at: list[float]


class Check(NamedTuple):
    name: str
    case: float | None  # the year, or the F
    value: float


def read_mortality_checks(node: Node, years: range) -> MortalityChecks:
    section, names = node.section(MortalityChecks._fields), ("mean_length", "cutoff", "asymptotic_length", "k")
    samples = (
        [item.section(("year", *names)) for item in section["mean_lengths"].items()]
        if "mean_lengths" in section
        else []
    )
    effort = None
    if "effort" in section:
        series = section["effort"].section(("index", "catch"))
        index, catch = (yearly_values(series[key], years, NOT_NEGATIVE, np.nan) for key in ("index", "catch"))
        effort = series.place, index, catch
    return MortalityChecks(
        [
            LengthSample(one.place, one["year"].number(), [one[name].number(POSITIVE) for name in names])
            for one in samples
        ],
        effort,
        section["convergence_at"].numbers(MORTALITY) if "convergence_at" in section else [],
    )


@contextmanager
def _faults_at(place: Place) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(place, error.problem) from None


def run_mortality_checks(checks: MortalityChecks, years: range, f: Floats, m: Floats) -> Iterator[Check]:
    """`f` and `m` are each year's means."""
    for sample in checks.mean_lengths:
        with _faults_at(sample.place):
            z = z_from_mean_length(*sample.figures)
        yield Check("z_from_mean_length", sample.year, z)
    if checks.effort:
        place, index, catch = checks.effort
        effort, totals = catch / np.where(index > 0, index, np.nan), f + m
        for row in np.flatnonzero(~np.isnan(index)):
            yield from (Check("effort", float(years[row]), effort[row]), Check("z", float(years[row]), totals[row]))
        with _faults_at(place):
            intercepts = m_from_effort(effort[~np.isnan(effort)], totals[~np.isnan(effort)])
        yield from (Check(f"m_from_{name}", None, value) for name, value in intercepts._asdict().items())
    for level in checks.convergence_at:
        yield Check("convergence_percent", level, round(float(cohort_convergence(level, m.mean())), 3))
