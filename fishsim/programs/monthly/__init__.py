"""`monthly`: stocks and fleets, month by month."""

from fishsim.programs import Program
from fishsim.programs.monthly.analysis import analyse
from fishsim.programs.monthly.figures import monthly_figures
from fishsim.programs.monthly.inputs import read_monthly_input
from fishsim.programs.monthly.pages import monthly_answer, monthly_pages
from fishsim.programs.monthly.settings import SETTINGS
from fishsim.programs.monthly.tables import monthly_tables

PROGRAM = Program(
    SETTINGS,
    read_monthly_input,
    analyse,
    monthly_tables,
    monthly_pages,
    monthly_figures,
    "samples/monthly_anchovy.yaml --scenario fleet_of_1972",
    answer=monthly_answer,
)
