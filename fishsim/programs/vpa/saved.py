"""The assessed stock, for other programs to read."""

from fishsim.errors import InputError, Notes, Place
from fishsim.models.assessment.assessed import AssessedStock
from fishsim.programs.common.assessments.saved_intervals import with_intervals
from fishsim.programs.vpa.analysis import Analysis
from fishsim.programs.vpa.inputs import VpaInput

_NOTHING_TO_SAVE = "a stock needs weights and maturity; give --weights and --maturity"


def check_saving(inputs: VpaInput) -> None:
    if not inputs.source.gives_spawning_biomass:
        raise InputError(Place("option --save"), _NOTHING_TO_SAVE)


def assessed_stock(analysis: Analysis, notes: Notes) -> AssessedStock:
    if not analysis.has_biomass:
        raise InputError(Place("option --save"), _NOTHING_TO_SAVE)
    resamples = analysis.tuned.resamples if analysis.tuned else None
    return with_intervals(analysis.assessed, resamples.intervals if resamples else {})
