"""`vpa`: cohort analysis of catch at age."""

from fishsim.programs import Program
from fishsim.programs.vpa.analysis import analyse
from fishsim.programs.vpa.figures import vpa_figures
from fishsim.programs.vpa.inputs import read_vpa_input
from fishsim.programs.vpa.pages import vpa_answer, vpa_pages
from fishsim.programs.vpa.saved import assessed_stock
from fishsim.programs.vpa.settings import SETTINGS
from fishsim.programs.vpa.tables import vpa_tables

PROGRAM = Program(
    SETTINGS,
    read_vpa_input,
    analyse,
    vpa_tables,
    vpa_pages,
    vpa_figures,
    "samples/mackerel_catch.csv --ages 1-5 --method murphy --m 0.5 --terminal-f 1 --terminal-selectivity recent",
    takes_folder=True,
    saves="the stock",
    product=assessed_stock,
    answer=vpa_answer,
)
