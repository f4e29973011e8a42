"""The published figures and how they were met, as one web page that needs no other file."""

from base64 import b64encode
from collections.abc import Mapping, Sequence
from html import escape
from typing import Any, NamedTuple

from fishsim.figures import Sheet
from fishsim.version import __version__
from fishsim.writers.plots import render

_STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; max-width: 72rem; margin: 2rem auto; padding: 0 1rem; color: #1c1c1c }
table { border-collapse: collapse; width: 100% }
th, td { text-align: left; vertical-align: top; padding: .35rem .6rem; border-bottom: 1px solid #ddd }
td { overflow-wrap: break-word } td.cells { text-align: right; white-space: nowrap }
small, figcaption { color: #555 } figure { margin: 2rem 0 } img { max-width: 100% } .wide { overflow-x: auto }
.status { padding: .1rem .5rem; border-radius: .3rem; background: #e8e8e8 }
.reproduced { background: #cdeedd } .calibrated { background: #d3e6f5 } .differs { background: #fbe8bd }
.failed { background: #a8200d; color: #fff }
"""
_MEANINGS = {
    "reproduced": "follows from the printed inputs",
    "calibrated": "an input was tuned to it, or recovered from it",
    "differs": "does not follow, for the reason given",
    "unavailable": "the inputs were never printed",
    "failed": "misses its tolerance",
}


class Chapter(NamedTuple):
    name: str
    citation: str
    tally: str
    rows: Sequence[Mapping[str, Any]]
    figures: Sequence[tuple[str, Sheet]]


def _status(status: str) -> str:
    return f'<span class="status {escape(status)}">{escape(status)}</span>'


def _row(row: Mapping[str, Any]) -> str:
    sample = (
        f"<br><small>{escape(row['sample'])}; tolerance {escape(row['tolerance'])}</small>" if row["sample"] else ""
    )
    cells = f"{row['cells_within']} of {row['cells']}" if row["cells"] else ""
    remarks = "<br>".join(escape(text) for text in (row["values"], row["reason"]) if text)
    return (
        f'<tr><td>{_status(row["status"])}<td>{escape(row["claim"])}{sample}<td class="cells">{cells}<td>{remarks}</tr>'
    )


def _figure(caption: str, sheet: Sheet) -> str:
    image = b64encode(render([sheet], "svg")).decode()
    picture = f'<img alt="{escape(sheet.title)}" src="data:image/svg+xml;base64,{image}">'
    return f"<figure><figcaption>{escape(caption)}</figcaption>{picture}</figure>"


def html_report(tally: str, chapters: Sequence[Chapter]) -> str:
    lines = [
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8"><title>fishsim: published figures</title>',
        f'<meta name="viewport" content="width=device-width, initial-scale=1"><style>{_STYLE}</style></head><body>',
        f"<h1>Published figures, recomputed by fishsim {__version__}</h1><p>{escape(tally)}.</p><ul>",
        *(f"<li>{_status(status)} {meaning}</li>" for status, meaning in _MEANINGS.items()),
        "</ul><nav>" + " | ".join(f'<a href="#{escape(c.name)}">{escape(c.name)}</a>' for c in chapters) + "</nav>",
    ]
    for chapter in chapters:
        lines += [
            f'<h2 id="{escape(chapter.name)}">{escape(chapter.name)}</h2>',
            f'<p>{escape(chapter.citation)}</p><p>{escape(chapter.tally)}.</p><div class="wide"><table>',
            "<tr><th>Status<th>Claim<th>Cells<th>Values and reason</tr>",
            *map(_row, chapter.rows),
            "</table></div>",
            *(_figure(*figure) for figure in chapter.figures),
        ]
    return "\n".join([*lines, "</body></html>\n"])
