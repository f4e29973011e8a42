"""Tuning a cohort analysis to surveys, in the two ways of Anderson and Overholtz (1978)."""

from typing import NamedTuple

import numpy as np

from fishsim.arrays import Bools, Floats, Ints
from fishsim.models.fitting.statistics import correlation, linear_regression


class Line(NamedTuple):
    intercept: float
    slope: float
    r: float

    @property
    def multiplier(self) -> float:
        """a of y = a exp(b x) or y = a x^b, where the line was fitted to ln y."""
        return float(np.exp(self.intercept))


def fit_line(x: Floats, y: Floats) -> Line:
    """y = intercept + slope x, by least squares, with Pearson's r."""
    intercept, slope = linear_regression(y, x).coefficients.tolist()
    return Line(intercept, slope, float(correlation(x, y)))


class ExploitationSurvey(NamedTuple):
    """By year; NaN where there is no value."""

    values: Floats
    catch: Floats
    in_trend: Bools
    in_regression: Bools
    decimals: int | None  # to which the smoothed index is rounded
    mean_f: Floats | None  # to regress on in place of the analysis's own
    sets_terminal_f: bool


class ExploitationFit(NamedTuple):
    trend: Line  # of ln(index) on years since the first survey
    smoothed: Floats
    exploitation: Floats
    regression: Line
    predicted_f: Floats


def exploitation_fit(survey: ExploitationSurvey, years: Ints, mean_f: Floats) -> ExploitationFit:
    """Regress F on catch over the survey's exponential trend."""
    elapsed = (years - years[~np.isnan(survey.values)][0]).astype(float)
    trend = fit_line(elapsed[survey.in_trend], np.log(survey.values[survey.in_trend]))
    smoothed = np.where(np.isnan(survey.values), np.nan, np.exp(trend.intercept + trend.slope * elapsed))
    with np.errstate(divide="ignore"):
        exploitation = survey.catch / (smoothed if survey.decimals is None else smoothed.round(survey.decimals))
    f = mean_f if survey.mean_f is None else survey.mean_f
    line = fit_line(exploitation[survey.in_regression], f[survey.in_regression])
    return ExploitationFit(trend, smoothed, exploitation, line, line.intercept + line.slope * exploitation)


class YearClassSurvey(NamedTuple):
    name: str
    age: int  # at which it predicts a year class's size
    year_classes: Ints
    values: Floats
    in_fit: Bools
    sizes: Floats | None  # to regress on in place of the analysis's own


def power_curve(survey: YearClassSurvey, sizes: Floats) -> tuple[Line, Floats]:
    """The line of ln(size) on ln(index), and the size that it predicts for each year class."""
    usable = survey.in_fit & (sizes > 0)
    line = fit_line(np.log(survey.values[usable]), np.log(sizes[usable]))
    with np.errstate(divide="ignore"):
        return line, np.exp(line.intercept) * survey.values**line.slope
