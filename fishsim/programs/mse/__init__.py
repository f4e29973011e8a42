"""`mse`: harvest rules and stochastic reference points on an age-structured stock."""

from typing import TYPE_CHECKING

from fishsim.programs import Program
from fishsim.programs.mse.analysis import Analysis, analyse
from fishsim.programs.mse.answer import mse_answer
from fishsim.programs.mse.inputs import read_mse_input
from fishsim.programs.mse.pages import mse_pages
from fishsim.programs.mse.saved import saved_points
from fishsim.programs.mse.settings import SETTINGS
from fishsim.programs.mse.tables import mse_tables
from fishsim.tables import Table

if TYPE_CHECKING:
    from fishsim.figures import Sheet


def _figures(analysis: Analysis, tables: dict[str, Table]) -> "list[Sheet]":
    from fishsim.programs.mse.figures import mse_figures  # not at start-up, which is much of a short run

    return mse_figures(analysis, tables)


PROGRAM = Program(
    SETTINGS,
    read_mse_input,
    analyse,
    mse_tables,
    mse_pages,
    _figures,
    "samples/mse_simulated.yaml",
    mse_answer,
    saves="the reference points of --ices",
    product=saved_points,
)
