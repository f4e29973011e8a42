"""`bmdp3r`: nonlinear regression from a BMDP deck."""

from fishsim.programs import Program
from fishsim.programs.bmdp3r.analysis import analyse
from fishsim.programs.bmdp3r.figures import bmdp3r_figures
from fishsim.programs.bmdp3r.inputs import convert_bmdp3r, read_bmdp3r_input
from fishsim.programs.bmdp3r.pages import bmdp3r_answer, bmdp3r_pages
from fishsim.programs.bmdp3r.saved import fit_as_curve
from fishsim.programs.bmdp3r.settings import SETTINGS
from fishsim.programs.bmdp3r.tables import bmdp3r_tables

PROGRAM = Program(
    SETTINGS,
    read_bmdp3r_input,
    analyse,
    bmdp3r_tables,
    bmdp3r_pages,
    bmdp3r_figures,
    "samples/bmdp3r_ricker.dat",
    saves="the fitted curve",
    product=fit_as_curve,
    convert=convert_bmdp3r,
    answer=bmdp3r_answer,
)
