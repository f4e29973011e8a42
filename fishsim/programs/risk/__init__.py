"""`risk`: quota rules under random recruitment."""

from typing import TYPE_CHECKING

from fishsim.programs import Program
from fishsim.programs.risk.analysis import Analysis, analyse
from fishsim.programs.risk.inputs import read_risk_input
from fishsim.programs.risk.pages import risk_answer, risk_pages
from fishsim.programs.risk.settings import SETTINGS
from fishsim.programs.risk.tables import risk_tables
from fishsim.tables import Table

if TYPE_CHECKING:
    from fishsim.figures import Sheet


def _figures(analysis: Analysis, tables: dict[str, Table]) -> "list[Sheet]":
    from fishsim.programs.risk.figures import risk_figures  # not at start-up, which is most of a short run

    return risk_figures(analysis, tables)


PROGRAM = Program(
    SETTINGS,
    read_risk_input,
    analyse,
    risk_tables,
    risk_pages,
    _figures,
    "samples/quotae_california.yaml --sigma 0.6 --rho 0.5 --replicates 200 --limit 20000 --max-risk 0.05",
    answer=risk_answer,
)
