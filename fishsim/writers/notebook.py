"""Results and lists of settings as Jupyter shows them."""

from collections.abc import Iterable, Sequence
from html import escape
from typing import TYPE_CHECKING

from fishsim.tables import Table, rows_of

if TYPE_CHECKING:
    from fishsim.result import Result

_SHOWN_ROWS = 12
_SHOWN_WARNINGS = 20


def html_table(header: Iterable[str], rows: Iterable[Sequence[object]]) -> str:
    def cell(value: object) -> str:
        return "" if value is None else f"{value:.6g}" if isinstance(value, float) else escape(str(value))

    head = "".join(f"<th>{escape(name)}</th>" for name in header)
    body = "".join("<tr>" + "".join(f"<td>{cell(value)}</td>" for value in row) + "</tr>" for row in rows)
    return f'<div style="overflow-x: auto"><table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table></div>'


def _preview(name: str, table: Table, is_open: bool) -> str:
    count = len(next(iter(table.values()), ()))
    first = rows_of({column: values[:_SHOWN_ROWS] for column, values in table.items()})
    rest = f"<p>{count - len(first):,} more rows are in <code>.frame({escape(repr(name))})</code>.</p>"
    return (
        f"<details{' open' * is_open}><summary><code>{escape(name)}</code>: {count:,} row(s)</summary>"
        f"{html_table(table, [list(row.values()) for row in first])}{rest * (count > len(first))}</details>"
    )


def result_html(result: "Result") -> str:
    doubts = [f"Failed: {result.failure}"] * bool(result.failure)
    doubts += [f"Warning: {warning}" for warning in result.warnings[:_SHOWN_WARNINGS]]
    doubts += [f"{len(result.warnings) - _SHOWN_WARNINGS} more are in .warnings"] * (
        len(result.warnings) > _SHOWN_WARNINGS
    )
    listed = "<ul>" + "".join(f"<li>{escape(doubt)}</li>" for doubt in doubts) + "</ul>"
    opened = "summary" if "summary" in result.tables else next(iter(result.tables), "")
    tables = "".join(_preview(name, table, name == opened) for name, table in result.tables.items())
    findings = "".join(f"<p>{escape(line)}</p>" for line in result.answer().findings) if result.answer else ""
    return f"<div><p><b>fishsim {escape(result.program)}</b></p>{findings}{listed * bool(doubts)}{tables}</div>"
