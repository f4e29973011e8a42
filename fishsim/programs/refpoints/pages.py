"""The printout of `refpoints`."""

from fishsim.programs.refpoints.analysis import Analysis
from fishsim.tables import Table, filled
from fishsim.writers.printer import heading, page_text, table_lines


def refpoints_pages(analysis: Analysis, tables: dict[str, Table]) -> str:
    lines = heading("Reference points", analysis.inputs.title, *analysis.inputs.details)
    return page_text(
        lines + [line for name, table in tables.items() for line in table_lines(name.replace("_", " "), filled(table))]
    )
