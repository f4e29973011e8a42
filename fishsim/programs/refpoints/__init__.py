"""`refpoints`: reference points of a stock at age."""

from fishsim.programs import Program
from fishsim.programs.refpoints.analysis import analyse
from fishsim.programs.refpoints.figures import refpoints_figures
from fishsim.programs.refpoints.inputs import read_refpoints_input
from fishsim.programs.refpoints.pages import refpoints_answer, refpoints_pages
from fishsim.programs.refpoints.settings import SETTINGS
from fishsim.programs.refpoints.tables import refpoints_tables

PROGRAM = Program(
    SETTINGS,
    read_refpoints_input,
    analyse,
    refpoints_tables,
    refpoints_pages,
    refpoints_figures,
    "samples/atlantic_at_age.csv",
    answer=refpoints_answer,
)
