"""Draws figures with matplotlib, which only this module and its panels import."""

import io
import logging
import math
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from fishsim.arrays import stopping_at_overflow
from fishsim.errors import ComputationError
from fishsim.figures import Look, Sheet, plain_title

# matplotlib reads the user's settings as it is imported, and complains of them, though none is used here.
_log = logging.getLogger("matplotlib")
_level = _log.level
try:
    _log.setLevel(logging.ERROR)
    import matplotlib
    from matplotlib.figure import Figure

    from fishsim.writers.panels import draw_panel, wrapped
except ValueError as error:
    raise ComputationError(f"matplotlib cannot start, for a fault in MPLBACKEND or matplotlibrc: {error}") from None
finally:
    _log.setLevel(_level)

_STYLE: Any = {
    "font.size": 9,
    "axes.titlesize": 9.5,
    "axes.titlelocation": "left",
    "legend.fontsize": 8,
    "legend.frameon": False,
    "text.parse_math": False,  # users' titles may hold dollar signs
    "pdf.fonttype": 42,
    "svg.fonttype": "none",
    "svg.hashsalt": "fishsim",
}
_PANEL_INCHES, _ALONE_INCHES = (4.9, 3.7), (5.5, 4.3)
_DPI, _LETTERS_AN_INCH = 200, 12.5
_UNDATED: dict[str, dict[str, None]] = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}


class _NotebookFigure(Figure):
    """Shows itself in a notebook, which a Figure does only once pyplot has been imported."""

    def _repr_png_(self) -> bytes:
        with _styled():
            self.savefig(image := io.BytesIO(), format="png", dpi=100)
        return image.getvalue()


@contextmanager
def _styled() -> Iterator[None]:
    """Built on matplotlib's defaults, since the user's matplotlibrc may ask for fonts or programs that are not here."""
    defaults = {key: value for key, value in matplotlib.rcParamsDefault.items() if key != "backend"}
    with matplotlib.rc_context(defaults | _STYLE), warnings.catch_warnings(), stopping_at_overflow():
        warnings.simplefilter("ignore")  # glyphs that the font lacks, and the like
        yield


def draw(sheets: Sequence[Sheet], look: Look, footnote: str = "") -> Figure:
    """The sheets, one under another."""
    with _styled():
        return _figure(sheets, look, footnote)


def render(sheets: Sequence[Sheet], kind: str, look: Look, footnote: str = "") -> bytes:
    """A PDF with a page to a sheet, or one PNG or SVG with the sheets one under another."""
    image, dpi = io.BytesIO(), look.dpi or _DPI
    with _styled():
        if kind == "pdf":
            from matplotlib.backends.backend_pdf import PdfPages

            with PdfPages(image, metadata=_UNDATED[kind]) as pages:
                for sheet in sheets:
                    pages.savefig(_figure([sheet], look), dpi=dpi)
        else:
            _figure(sheets, look, footnote).savefig(image, format=kind, dpi=dpi, metadata=_UNDATED[kind])
    return image.getvalue()


def _figure(sheets: Sequence[Sheet], look: Look, footnote: str = "") -> Figure:
    count = sum(len(sheet.panels) for sheet in sheets)
    across = min(2, count)
    rows = [math.ceil(len(sheet.panels) / across) for sheet in sheets]
    heights = [count * _PANEL_INCHES[1] + 0.4 for count in rows]
    size = look.size or (
        _ALONE_INCHES if count == 1 else (across * _PANEL_INCHES[0], sum(heights) + 0.4 * bool(footnote))
    )
    figure = _NotebookFigure(figsize=size, dpi=look.dpi, layout="constrained")
    letters = max(int(size[0] * _LETTERS_AN_INCH), 20)
    parts: Any = [figure] if len(sheets) == 1 else figure.subfigures(len(sheets), 1, height_ratios=heights)
    drawn = 0
    for part, sheet, down in zip(parts, sheets, rows, strict=True):
        title = plain_title(sheet.title) if look.title is None or drawn else look.title
        if title:
            part.suptitle(wrapped(title, letters * 9 // 10), fontsize=10, fontweight="bold")
        columns = min(across, len(sheet.panels))
        for number, panel in enumerate(sheet.panels):
            own = f"{chr(ord('A') + drawn)}. {panel.title}" if count > 1 else panel.title * (look.title is None)
            draw_panel(part.add_subplot(down, columns, number + 1), panel._replace(title=own), letters // columns)
            drawn += 1
    if footnote:
        figure.supxlabel(wrapped(footnote, letters * 4 // 3), fontsize=7.5, color="0.35", x=0.01, ha="left")
    return figure
