"""The assessed stock, for other programs to read."""

from fishsim.errors import InputError, Notes, Place
from fishsim.models.assessment.assessed import AssessedStock
from fishsim.programs.common.assessments.saved_intervals import with_intervals
from fishsim.programs.common.workers import with_one_thread
from fishsim.programs.sam.analysis import Analysis
from fishsim.programs.sam.final_stock import with_draws
from fishsim.programs.sam.inputs import SamInput


def check_saving(inputs: SamInput) -> None:
    if not inputs.source.gives_spawning_biomass:
        raise InputError(Place("option --save"), "a stock needs weights and maturity; give --weights and --maturity")


def assessed_stock(analysis: Analysis, notes: Notes) -> AssessedStock:
    """The draws are made only now, since most runs need none."""
    check_saving(analysis.inputs)
    assessed = with_intervals(analysis.assessed, analysis.intervals)
    if not analysis.inputs.draws or analysis.failure:
        return assessed
    with with_one_thread():
        return with_draws(analysis.inputs, analysis.fit.kept[0], assessed)
