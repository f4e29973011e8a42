"""Warnings of a cohort analysis that has converged on its surveys, but does not follow them as it assumes."""

from fishsim.models.assessment.method import Fit, Method
from fishsim.programs.common.assessments.doubts import (
    Doubt,
    one_sided_ages,
    one_sided_years,
    residuals_by_survey,
    retrospective_doubts,
)
from fishsim.programs.common.assessments.reruns import Yearly, peel_errors


def doubts_of_fit(method: Method, fit: Fit, retrospective: list[Yearly]) -> list[Doubt]:
    surveys = residuals_by_survey(method, fit)
    on_rho = "look for the cause with --figure residuals, and compare this fit with fishsim run sam"
    on_ages = "give those ages their own catchability (in XSA, raise qage), or trim them with --use-surveys"
    return [
        *retrospective_doubts(peel_errors(retrospective), on_rho),
        *one_sided_ages(surveys, on_ages),
        *one_sided_years(surveys),
    ]
