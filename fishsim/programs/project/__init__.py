"""`project`: short-term catch options."""

from fishsim.programs import Program
from fishsim.programs.project.analysis import analyse
from fishsim.programs.project.figures import project_figures
from fishsim.programs.project.inputs import read_project_input
from fishsim.programs.project.pages import project_answer, project_pages
from fishsim.programs.project.settings import SETTINGS
from fishsim.programs.project.tables import project_tables

PROGRAM = Program(
    SETTINGS,
    read_project_input,
    analyse,
    project_tables,
    project_pages,
    project_figures,
    "samples/atlantic_at_age.csv --f 0,0.2,f0.1 --catch 50 --recruits 700",
    answer=project_answer,
)
