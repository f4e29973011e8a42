"""The parts of a web page that needs no other file, and runs no script. All text is escaped here."""

from base64 import b64encode
from collections.abc import Iterable, Mapping, Sequence
from html import escape

from fishsim.figures import Look, Sheet, plain_title

_STYLE = """
:root { color-scheme: light }
body { font: 16px/1.5 system-ui, sans-serif; max-width: 70rem; margin: 1.5rem auto; padding: 0 1rem; color: #1c1c1c;
  background: #fff; overflow-wrap: anywhere }
h1 { font-size: 1.6rem; line-height: 1.25 } h2 { font-size: 1.25rem; margin-top: 2rem; border-bottom: 1px solid #ccc }
h3 { font-size: 1rem } h2, h3, summary { break-after: avoid } p, li { max-width: 52rem } a { color: #005a8c }
.answer, .warnings { padding: .1rem 1rem; border-left: 4px solid #0072b2; background: #eef5fa; margin: 1rem 0 }
.warnings { border-color: #d55e00; background: #fdf1e7 } .warnings h2 { margin-top: .6rem; border: 0 }
.figures { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(100%, 22rem), 1fr)); gap: 1.5rem 2rem;
  max-width: 56rem }
figure { margin: 0; max-width: 27rem; break-inside: avoid } img { width: 100%; height: auto }
small, figcaption { color: #555 } figcaption { font-size: .8rem }
summary { cursor: pointer; font-weight: 600; margin: .5rem 0 }
.wide { overflow-x: auto; margin: .5rem 0 1rem }
table { border-collapse: collapse; font-size: .85rem; font-variant-numeric: tabular-nums; overflow-wrap: normal }
th, td { padding: .2rem .55rem; text-align: right; vertical-align: top; border-bottom: 1px solid #e3e3e3 }
th { vertical-align: bottom; border-color: #777 } td { white-space: nowrap } tr { break-inside: avoid }
.text { text-align: left; white-space: normal } caption { text-align: left; font-weight: 600 }
pre { background: #f5f5f5; padding: .6rem; font-size: .8rem; overflow-x: auto; overflow-wrap: normal }
pre.command { white-space: pre-wrap; overflow-wrap: anywhere }
.pair { display: flex; flex-wrap: wrap; gap: 0 2rem } .pair > * { max-width: 100% }
mark { background: #ffd9b8; font-weight: 700; text-decoration: underline }
.status { padding: .1rem .5rem; border-radius: .3rem; background: #e8e8e8; font-weight: 400; white-space: nowrap }
.reproduced { background: #cdeedd } .calibrated { background: #d3e6f5 } .differs { background: #fbe8bd }
.failed { background: #a8200d; color: #fff }
.exhibit { break-inside: avoid } .exhibit p { margin: .1rem 0 } .exhibit .text:first-child { min-width: 13em }
.stressed tbody tr:first-child { font-weight: 700; background: #eef5fa }
@media print {
  body { font-size: 10pt; margin: 0; max-width: none; print-color-adjust: exact }
  nav, .download, .appendix { display: none }
  .figures { grid-template-columns: 1fr 1fr; gap: .5rem 1.5rem } figure { max-width: 3.2in }
  .wide, pre { overflow: visible } pre { white-space: pre-wrap }
  table { font-size: 7.5pt } th, td { padding: .05rem .3rem }
  details:not(.long)::details-content { content-visibility: visible }
}
"""
_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"


class Markup(str):
    """Text that is HTML already."""


def html(text: object) -> str:
    """Control characters, which HTML does not allow, become spaces."""
    if isinstance(text, Markup):
        return text
    return escape("".join(c if c.isprintable() or c in "\n\t" else " " for c in str(text)))


def tag(name: str, *content: object, **attributes: object) -> Markup:
    """`kind` stands for the attribute `class`. One whose value is False or empty is left out."""
    listed = "".join(f' {key.replace("kind", "class")}="{html(value)}"' for key, value in attributes.items() if value)
    return Markup(f"<{name}{listed}>{''.join(map(html, content))}</{name}>")


def bullets(lines: Iterable[object]) -> Markup:
    return tag("ul", *(tag("li", line) for line in lines))


def table(columns: Mapping[str, Sequence[object]], texts: Iterable[str] = (), caption: str = "") -> Markup:
    """`texts` names the columns that hold words. A table too wide for its screen scrolls on its own."""
    kinds = ["text" if name in set(texts) else "" for name in columns]
    head = tag("tr", *(tag("th", name, kind=kind) for name, kind in zip(columns, kinds, strict=True)))
    rows = (
        tag("tr", *(tag("td", cell, kind=kind) for cell, kind in zip(row, kinds, strict=True)))
        for row in zip(*columns.values(), strict=True)
    )
    captions = [tag("caption", caption)] if caption else []
    return tag("div", tag("table", *captions, tag("thead", head), tag("tbody", *rows)), kind="wide")


def download(label: str, name: str, data: bytes) -> Markup:
    return tag(
        "a",
        label,
        kind="download",
        download=name,
        href=f"data:application/octet-stream;base64,{b64encode(data).decode()}",
    )


def figures(named: Mapping[str, Sheet], shows_names: bool = True) -> list[Markup]:
    """Each panel as a picture of its own, so that they can stand side by side or, on a phone, one under another."""
    from fishsim.writers.plots import render

    by_title: dict[str, list[Markup]] = {}
    for name, sheet in named.items():
        caption = [f"Figure name: {name}"] if shows_names else []
        image = b64encode(render([Sheet("", sheet.panels)], "svg", Look(fits_phone=True), caption.append)).decode()
        words = f"{sheet.panels[0].title}: {sheet.panels[0].y_label} against {sheet.panels[0].x_label}"
        picture = Markup(f'<img alt="{html(words)}" src="data:image/svg+xml;base64,{image}">')
        by_title.setdefault(plain_title(sheet.title), []).append(
            tag("figure", picture, tag("figcaption", "; ".join(caption)))
        )
    parts = []
    for title, own in by_title.items():
        if title and len(by_title) > 1:
            parts.append(tag("h3", title))
        parts.append(tag("div", *own, kind="figures"))
    return parts


def page(title: str, parts: Iterable[Markup]) -> str:
    head = (
        '<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">{tag("title", title)}<style>{_STYLE}</style>'
    )
    lines = ["<!DOCTYPE html>", f'<html lang="en"><head>{head}</head><body>', tag("h1", title), *parts]
    return "\n".join([*lines, "</body></html>\n"])
