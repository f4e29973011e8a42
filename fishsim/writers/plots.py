"""Draws figures with matplotlib, which only this module, its panels and its lettering import."""

import io
import logging
import math
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from fishsim.arrays import stopping_at_overflow
from fishsim.errors import ComputationError
from fishsim.figures import Chart, Look, Sheet, plain_title

# matplotlib reads the user's settings as it is imported, and complains of them, though none is used here.
_log = logging.getLogger("matplotlib")
_level = _log.level
try:
    _log.setLevel(logging.ERROR)
    import matplotlib
    from matplotlib.figure import Figure, SubFigure

    from fishsim.writers.lettering import cut_words_doubt, fonts_for, missing_letters_doubt, wrapped
    from fishsim.writers.panels import draw_panel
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
_PHONE_INCHES = (3.5, 2.6)  # without title and legend; shown 358 pixels wide, its 8-point words are 11 pixels high
_PHONE_TITLE_LETTERS = 29  # which fit to the right of a wide y axis
_TITLE_LINE_INCHES = 0.16
_LEGEND_INCHES = 1.2  # of a panel's height, which its legend may take
_LEGEND_LINES = 6  # which fit in that, even in one column
_DPI, _LETTERS_AN_INCH = 200, 12.5
_UNDATED: dict[str, dict[str, None]] = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}
Warn = Callable[[str], None]


class _NotebookFigure(Figure):
    """Shows itself in a notebook, which a Figure does only once pyplot has been imported."""

    def _repr_png_(self) -> bytes:
        with _styled():
            self.savefig(image := io.BytesIO(), format="png", dpi=100)
        return image.getvalue()


@contextmanager
def _styled(families: Sequence[str] = ()) -> Iterator[None]:
    """Built on matplotlib's defaults, since the user's matplotlibrc may ask for fonts or programs that are not here."""
    style = {key: value for key, value in matplotlib.rcParamsDefault.items() if key != "backend"} | _STYLE
    if len(families) > 1:
        style["font.family"] = [*families, "sans-serif"]
    level = _log.level
    with matplotlib.rc_context(style), warnings.catch_warnings(), stopping_at_overflow():
        warnings.simplefilter("ignore")  # of lost letters, which are told of here in plainer words
        _log.setLevel(logging.ERROR)  # of a font that has no bold, and the like
        try:
            yield
        finally:
            _log.setLevel(level)


def draw(sheets: Sequence[Sheet], look: Look, warn: Warn, footnote: str = "") -> Figure:
    """The sheets, one under another. `warn` is told of any words that are lost."""
    with _styled(_fonts(sheets, look, warn)):
        figure = _figure(sheets, look, warn, footnote)
        with _watching_fit(figure, warn):
            figure.draw_without_rendering()
        return figure


def render(sheets: Sequence[Sheet], kind: str, look: Look, warn: Warn, footnote: str = "") -> bytes:
    """A PDF with a page to a sheet, or one PNG or SVG with the sheets one under another."""
    image, dpi = io.BytesIO(), look.dpi or _DPI
    with _styled(_fonts(sheets, look, None if kind == "svg" else warn)):
        if kind == "pdf":
            from matplotlib.backends.backend_pdf import PdfPages

            with PdfPages(image, metadata=_UNDATED[kind]) as pages:
                for sheet in sheets:
                    figure = _figure([sheet], look, warn)
                    with _watching_fit(figure, warn):
                        pages.savefig(figure, dpi=dpi)
        else:
            figure = _figure(sheets, look, warn, footnote)
            with _watching_fit(figure, warn):
                figure.savefig(image, format=kind, dpi=dpi, metadata=_UNDATED[kind])
    return image.getvalue()


def _fonts(sheets: Sequence[Sheet], look: Look, warn: Warn | None) -> list[str]:
    words = [look.title or ""]
    for number, sheet in enumerate(sheets):
        if look.title is None or number:
            words.append(plain_title(sheet.title))
        for panel in sheet.panels:
            words += [panel.x_label, panel.y_label]
            if look.title is None or len(sheets) > 1 or len(sheet.panels) > 1:
                words.append(panel.title)
            if isinstance(panel, Chart):
                words += [*panel.x_names, *(series.label for series in panel.series)]
    with _styled():
        families, missing = fonts_for("".join(words))
    if missing and warn:
        warn(missing_letters_doubt(missing))
    return families


@contextmanager
def _watching_fit(figure: Figure, warn: Warn) -> Iterator[None]:
    """Words are measured as they are drawn, since afterwards their places are those of another resolution."""
    doubts = []

    def measure(event: Any) -> None:
        doubts.append(cut_words_doubt(figure, event.renderer))

    watch = figure.canvas.mpl_connect("draw_event", measure)
    yield
    figure.canvas.mpl_disconnect(watch)
    if doubts and doubts[-1]:
        warn(doubts[-1])


def _figure(sheets: Sequence[Sheet], look: Look, warn: Warn, footnote: str = "") -> Figure:
    """A long legend makes the figure taller, and not its panel flatter."""
    if look.fits_phone:
        return _phone_figure(sheets, look, warn)
    figure = _laid_out(sheets, look, warn, footnote, [0.0] * len(sheets))
    parts: list[Figure | SubFigure] = [*figure.subfigs] or [figure]
    extra_inches = [_inches_for_legends(part) for part in parts]
    if any(extra_inches):
        return _laid_out(sheets, look, lambda told_already: None, footnote, extra_inches)
    return figure


def _phone_figure(sheets: Sequence[Sheet], look: Look, warn: Warn) -> Figure:
    """It has no room to spare, so it grows by the whole height of its title and legend."""
    width, height = _PHONE_INCHES
    figure = _laid_out(sheets, look._replace(size=_PHONE_INCHES), warn, "", [0.0])
    (axes,) = figure.axes
    title = wrapped(sheets[0].panels[0].title, _PHONE_TITLE_LETTERS)
    axes.set_title(title)
    for label in axes.texts:  # those of contours are smaller elsewhere
        label.set_fontsize(_STYLE["legend.fontsize"])
    height += _TITLE_LINE_INCHES * len(title.splitlines())
    if legend := axes.get_legend():
        height += legend.get_window_extent().height / figure.dpi
    figure.set_size_inches(width, height)
    return figure


def _inches_for_legends(part: Figure | SubFigure) -> float:
    """What the legends of a sheet need beyond their usual room."""
    by_row: dict[int, float] = {}
    for axes in part.get_axes():
        legend, cell = axes.get_legend(), axes.get_subplotspec()
        if legend and cell and sum(text.get_text().count("\n") + 1 for text in legend.get_texts()) > _LEGEND_LINES:
            inches = legend.get_window_extent().height / axes.figure.dpi - _LEGEND_INCHES
            by_row[cell.rowspan.start] = max(by_row.get(cell.rowspan.start, 0), inches)
    return sum(by_row.values())


def _laid_out(sheets: Sequence[Sheet], look: Look, warn: Warn, footnote: str, extra_inches: Sequence[float]) -> Figure:
    count = sum(len(sheet.panels) for sheet in sheets)
    across = min(2, count)
    rows = [math.ceil(len(sheet.panels) / across) for sheet in sheets]
    heights = [down * _PANEL_INCHES[1] + 0.4 + extra for down, extra in zip(rows, extra_inches, strict=True)]
    if look.size:
        size = look.size
    elif count == 1:
        size = (_ALONE_INCHES[0], _ALONE_INCHES[1] + extra_inches[0])
    else:
        size = (across * _PANEL_INCHES[0], sum(heights) + (0.4 if footnote else 0))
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
            own = panel.title if look.title is None else ""
            if count > 1:
                own = f"{chr(ord('A') + drawn)}. {panel.title}"
            draw_panel(part.add_subplot(down, columns, number + 1), panel._replace(title=own), letters // columns, warn)
            drawn += 1
    if footnote:
        figure.supxlabel(wrapped(footnote, letters * 4 // 3), fontsize=7.5, color="0.35", x=0.01, ha="left")
    return figure
