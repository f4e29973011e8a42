"""`recruit`: spawner-recruit curves, with environmental terms."""

from fishsim.programs import Program
from fishsim.programs.recruit.analysis import analyse
from fishsim.programs.recruit.figures import recruit_figures
from fishsim.programs.recruit.inputs import read_recruit_input
from fishsim.programs.recruit.pages import recruit_answer, recruit_pages
from fishsim.programs.recruit.saved import best_curve
from fishsim.programs.recruit.settings import SETTINGS
from fishsim.programs.recruit.tables import recruit_tables

PROGRAM = Program(
    SETTINGS,
    read_recruit_input,
    analyse,
    recruit_tables,
    recruit_pages,
    recruit_figures,
    "samples/mackerel_biomass.csv --model all --error additive",
    takes_summary=True,
    saves="the best fitted curve",
    product=best_curve,
    answer=recruit_answer,
)
