"""The printout of `refpoints`."""

from fishsim.programs.refpoints.analysis import Analysis
from fishsim.tables import Table, filled
from fishsim.writers.printer import heading, page_text, table_lines


def refpoints_pages(analysis: Analysis, tables: dict[str, Table]) -> str:
    lines = heading("Reference points", analysis.inputs.title, *analysis.inputs.details)
    for name in ("reference_points", "curves"):
        lines += table_lines(name.replace("_", " "), filled(tables[name]))
    return page_text(lines)
