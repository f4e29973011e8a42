"""The settings of `vpa` that bring in surveys."""

import numpy as np

from fishsim.arrays import Bools, Floats
from fishsim.models.assessment.survey_regressions import ExploitationSurvey, YearClassSurvey
from fishsim.readers.at_age.settings import yearly_values
from fishsim.readers.fields import NOT_NEGATIVE, Range
from fishsim.readers.settings import Node, Section

_LEAST_POINTS = 3


def _chosen(section: Section, key: str, years: range, default: bool) -> Bools:
    if key not in section:
        return np.full(len(years), default)
    spans = [node.span() for node in section[key].separated()]
    return np.array([any(first <= year <= last for first, last in spans) for year in years])


def _enough(node: Node, points: Bools, values: Floats, what: str) -> Bools:
    if len(set(values[points].tolist())) < _LEAST_POINTS:
        node.fail(f"{what} needs at least {_LEAST_POINTS} different values above 0")
    return points


def read_exploitation_survey(node: Node, years: range, landings: Floats) -> ExploitationSurvey:
    section = node.section(("index", "catch", "omit", "fit_years", "decimals", "mean_f", "sets_terminal_f"))
    index = yearly_values(section["index"], years, NOT_NEGATIVE, np.nan)
    catch = yearly_values(section["catch"], years, NOT_NEGATIVE, np.nan) if "catch" in section else landings
    mean_f = yearly_values(section["mean_f"], years, NOT_NEGATIVE, np.nan) if "mean_f" in section else None
    if np.isnan(index[-1] + catch[-1]):
        node.fail(f"the index and the catch in weight are both needed for the last year, {years[-1]}")
    omitted = _chosen(section, "omit", years, False)
    is_zero = (index == 0) & ~omitted
    if is_zero.any():
        year = years[int(is_zero.argmax())]
        section["index"].fail(f"the index for {year} is 0, which has no logarithm; list that year under omit")
    usable = _chosen(section, "fit_years", years, True) & ~np.isnan(index + catch + (0 if mean_f is None else mean_f))
    usable[-1] = False  # its F is what is being found
    return ExploitationSurvey(
        index,
        catch,
        _enough(node, (index > 0) & ~omitted, index, "the survey's trend"),
        _enough(node, usable, catch, "the regression of F"),
        section.whole("decimals", None, Range(0, 15)),
        mean_f,
        section.flag("sets_terminal_f", True),
    )


def read_year_class_surveys(node: Node, years: range, ages: range, fixed: set[int]) -> list[YearClassSurvey]:
    surveys = []
    for key, item in node.pairs():
        section = item.section(("index", "age", "omit", "fit_years", "sizes"))
        age = section.whole("age", ages[0], Range(ages[0], ages[-1]))
        classes = range(years[0] - age, years[-1] + 2)
        index = yearly_values(section["index"], classes, NOT_NEGATIVE, np.nan)
        sizes = yearly_values(section["sizes"], classes, NOT_NEGATIVE, np.nan) if "sizes" in section else None
        usable = _chosen(section, "fit_years", classes, True) & ~_chosen(section, "omit", classes, False) & (index > 0)
        usable &= [born not in fixed and born + age in years for born in classes] if sizes is None else sizes > 0
        surveys.append(
            YearClassSurvey(
                key.text(),
                age,
                np.array(classes),
                index,
                _enough(item, usable, index, "a power curve"),
                sizes,
            )
        )
    return surveys
