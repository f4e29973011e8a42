"""`isoe`: yield and spawning biomass per recruit."""

from typing import TYPE_CHECKING

from fishsim.programs import Program
from fishsim.programs.isoe.analysis import Analysis, analyse
from fishsim.programs.isoe.inputs import convert_isoe, read_isoe_input
from fishsim.programs.isoe.pages import isoe_pages, isoe_punch
from fishsim.programs.isoe.settings import SETTINGS
from fishsim.programs.isoe.tables import isoe_tables
from fishsim.tables import Table

if TYPE_CHECKING:
    from fishsim.answers import Answer
    from fishsim.figures import Sheet


def _figures(analysis: Analysis, tables: dict[str, Table]) -> "list[Sheet]":
    from fishsim.programs.isoe.figures import isoe_figures  # not at start-up, which is most of a short run

    return isoe_figures(analysis, tables)


def _answer(analysis: Analysis, tables: dict[str, Table]) -> "Answer":
    from fishsim.programs.isoe.summary import isoe_answer

    return isoe_answer(analysis, tables)


PROGRAM = Program(
    SETTINGS,
    read_isoe_input,
    analyse,
    isoe_tables,
    isoe_pages,
    _figures,
    "samples/isoe_mackerel.dat",
    answer=_answer,
    has_pages_of_1976=True,
    cards=isoe_punch,
    convert=convert_isoe,
)
