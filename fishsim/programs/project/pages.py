"""The printout of `project`."""

from fishsim.programs.project.analysis import Analysis
from fishsim.tables import Table, filled
from fishsim.writers.printer import heading, page_text, table_lines


def project_pages(analysis: Analysis, tables: dict[str, Table]) -> str:
    inputs, table = analysis.inputs, tables["projection"]
    stock = inputs.stock
    recruits = "FROM THE CURVE" if inputs.joined else ", ".join(f"{number:.6g}" for number in inputs.recruits)
    details = (
        f"RECRUITS AFTER {stock.year}: {recruits}",
        f"AGE {stock.ages[-1]} IS {'' if stock.plus_group else 'NOT '}A PLUS GROUP",
        *(line.upper() for line in (inputs.joined.lines if inputs.joined else ())),
        f"THE {stock.number[0]:.6g} RECRUITS OF {stock.year} ARE ASSUMED"
        * bool(stock.assumed_ages and not inputs.joined),
    )
    averaged = f"BIOLOGY AND SELECTIVITY ARE MEANS OF {stock.averaged_years}" * bool(stock.averaged_years)
    formats = {"f": ".4f", "percent_change": "z.1f", "percent_change_from_start": "z.1f"}
    return page_text(
        heading("Catch options", stock.title, *details, averaged)
        + table_lines("Projection", table, formats)
        + table_lines(
            "Percentiles over the bootstrap of the survivors; later recruits do not vary",
            filled(tables.get("percentiles", {})),
        )
    )
