"""`sam`: the state-space model of catch at age."""

from fishsim.programs import Program
from fishsim.programs.sam.analysis import analyse
from fishsim.programs.sam.figures import sam_figures
from fishsim.programs.sam.for_sam import model_configuration
from fishsim.programs.sam.inputs import read_sam_input
from fishsim.programs.sam.pages import sam_answer, sam_pages
from fishsim.programs.sam.saved import assessed_stock
from fishsim.programs.sam.settings import SETTINGS
from fishsim.programs.sam.tables import sam_tables

PROGRAM = Program(
    SETTINGS,
    read_sam_input,
    analyse,
    sam_tables,
    sam_pages,
    sam_figures,
    "samples/noisy --plus-group --mean-f-ages 3-6",
    takes_folder=True,
    saves="the stock",
    product=assessed_stock,
    answer=sam_answer,
    convert=model_configuration,
)
