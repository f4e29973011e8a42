"""`trends`: deviations from trend, and lagged correlations."""

from fishsim.programs import Program
from fishsim.programs.trends.analysis import analyse
from fishsim.programs.trends.figures import trends_figures
from fishsim.programs.trends.inputs import read_trends_input
from fishsim.programs.trends.pages import trends_answer, trends_pages
from fishsim.programs.trends.settings import SETTINGS
from fishsim.programs.trends.tables import trends_tables

PROGRAM = Program(
    SETTINGS,
    read_trends_input,
    analyse,
    trends_tables,
    trends_pages,
    trends_figures,
    "samples/sardine_indices.csv --periods 1932-1942,1945-1950 --spawner-weights 0,0.5,0.65,0.27,0.11",
    takes_summary=True,
    answer=trends_answer,
)
