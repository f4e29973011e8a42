"""`quotae`: yields under a two-step quota rule."""

from typing import TYPE_CHECKING

from fishsim.programs import Program
from fishsim.programs.quotae.analysis import Analysis, analyse
from fishsim.programs.quotae.inputs import check_quotae_input, convert_quotae, read_quotae_input
from fishsim.programs.quotae.pages import quotae_pages, quotae_punch
from fishsim.programs.quotae.settings import SETTINGS
from fishsim.programs.quotae.tables import quotae_tables
from fishsim.tables import Table

if TYPE_CHECKING:
    from fishsim.answers import Answer
    from fishsim.figures import Sheet


def _figures(analysis: Analysis, tables: dict[str, Table]) -> "list[Sheet]":
    from fishsim.programs.quotae.figures import quotae_figures  # not at start-up, which is most of a short run

    return quotae_figures(analysis, tables)


def _answer(analysis: Analysis, tables: dict[str, Table]) -> "Answer":
    from fishsim.programs.quotae.summary import quotae_answer

    return quotae_answer(analysis, tables)


PROGRAM = Program(
    SETTINGS,
    read_quotae_input,
    analyse,
    quotae_tables,
    quotae_pages,
    _figures,
    "samples/quotae_california.dat --recruitment ricker-nonlinear",
    answer=_answer,
    has_pages_of_1976=True,
    cards=quotae_punch,
    convert=convert_quotae,
    check=check_quotae_input,
)
