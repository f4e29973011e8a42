"""Draws figures with matplotlib, which only this module imports."""

import io
import logging
import math
import textwrap
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np

from fishsim.arrays import stopping_at_overflow
from fishsim.errors import ComputationError
from fishsim.figures import Bubbles, Chart, Isopleths, Series, Sheet

# matplotlib reads the user's settings as it is imported, and complains of them, though none is used here.
_log = logging.getLogger("matplotlib")
_level = _log.level
try:
    _log.setLevel(logging.ERROR)
    import matplotlib
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from matplotlib.ticker import FuncFormatter, MaxNLocator
except ValueError as error:
    raise ComputationError(f"matplotlib cannot start, for a fault in MPLBACKEND or matplotlibrc: {error}") from None
finally:
    _log.setLevel(_level)

# Okabe and Ito's palette, which colour-blind readers can tell apart.
_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#555555", "#000000")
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
_PANEL_INCHES = (4.9, 3.7)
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


def draw(sheets: Sequence[Sheet]) -> Figure:
    """The sheets, one under another."""
    with _styled():
        return _figure(sheets)


def render(sheets: Sequence[Sheet], kind: str) -> bytes:
    """A PDF with a page to a sheet, or one PNG or SVG with the sheets one under another."""
    image = io.BytesIO()
    with _styled():
        if kind == "pdf":
            from matplotlib.backends.backend_pdf import PdfPages

            with PdfPages(image, metadata=_UNDATED[kind]) as pages:
                for sheet in sheets:
                    pages.savefig(_figure([sheet]))
        else:
            figure = _figure(sheets)
            dots = min(200, 30_000 / figure.get_figheight())
            figure.savefig(image, format=kind, dpi=dots, metadata=_UNDATED[kind])
    return image.getvalue()


def _figure(sheets: Sequence[Sheet]) -> Figure:
    across = min(2, max(len(sheet.panels) for sheet in sheets))
    rows = [math.ceil(len(sheet.panels) / across) for sheet in sheets]
    heights = [count * _PANEL_INCHES[1] + 0.4 for count in rows]
    figure = _NotebookFigure(figsize=(across * _PANEL_INCHES[0], sum(heights)), layout="constrained")
    parts: Any = [figure] if len(sheets) == 1 else figure.subfigures(len(sheets), 1, height_ratios=heights)
    for part, sheet, count in zip(parts, sheets, rows, strict=True):
        part.suptitle(_wrapped(sheet.title, 55 * across), fontsize=10, fontweight="bold")
        for number, panel in enumerate(sheet.panels):
            axes = part.add_subplot(count, across, number + 1)
            letter = f"{chr(ord('A') + number)}. " if 1 < len(sheet.panels) <= 26 else ""
            axes.set(title=_wrapped(letter + panel.title, 60), xlabel=_wrapped(panel.x_label, 60))
            axes.set_ylabel(_wrapped(panel.y_label, 45))
            if isinstance(panel, Isopleths):
                _isopleths(axes, panel)
            elif isinstance(panel, Bubbles):
                _bubbles(axes, panel)
            else:
                _chart(axes, panel)
    return figure


def _wrapped(text: str, width: int) -> str:
    return textwrap.fill("".join(c if c.isprintable() else " " for c in text), width, max_lines=3)


def _label(value: float, _position: object = None) -> str:
    return f"{value:,.10g}" if abs(value) >= 1e4 else f"{round(value, 14):.6g}"


def _whole_ticks(axis: Any, values: Any) -> None:
    if np.asarray(values).dtype.kind == "i":
        axis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10], min_n_ticks=1))


def _chart(axes: Axes, chart: Chart) -> None:
    for number, series in enumerate(chart.series):
        _series(axes, series, _COLOURS[(number if series.colour is None else series.colour) % len(_COLOURS)])
    for height in chart.guides:
        axes.axhline(height, color="0.45", linewidth=0.7, linestyle=":" if height else "-")
    if chart.is_logarithmic:
        axes.set_yscale("log")
    if chart.from_zero and 0 <= axes.dataLim.y0 <= axes.dataLim.y1 < np.inf:
        axes.set_ylim(0, 1.05 * axes.dataLim.y1 or 1)
    axes.spines[["top", "right"]].set_visible(False)
    axes.yaxis.set_major_formatter(FuncFormatter(_label))
    axes.xaxis.set_major_formatter(FuncFormatter(_label))
    if axes.dataLim.x1 >= 1e5:
        axes.xaxis.set_major_locator(MaxNLocator(5))
    elif chart.series and all(np.asarray(series.x).dtype.kind == "i" for series in chart.series):
        _whole_ticks(axes.xaxis, chart.series[0].x)
    if chart.x_names:
        axes.set_xticks(range(1, len(chart.x_names) + 1), chart.x_names)
    if sum(bool(series.label) for series in chart.series) <= 12:
        _legend(axes)


def _legend(axes: Axes) -> None:
    """Under the panel, where it hides nothing."""
    labels = axes.get_legend_handles_labels()[1]
    if labels:
        across = max(1, min(4, 66 // (max(map(len, labels)) + 6)))
        axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.17), ncols=across, columnspacing=1.2)


def _series(axes: Axes, series: Series, colour: str) -> None:
    x, y = np.asarray(series.x), np.asarray(series.y, dtype=float)
    common: dict[str, Any] = {"color": colour, "label": _wrapped(series.label, 45)}
    if series.style == "bars" and series.upper is not None:
        axes.bar(x, np.asarray(series.upper) - y, bottom=y, **common)
    elif series.style == "bars":
        axes.bar(x, y, **common)
    elif series.style == "ranges":
        axes.vlines(x, y, np.asarray(series.upper), linewidth=0.8, **common)
    elif series.style == "thin":
        axes.plot(x, y, linewidth=0.6, **common)
    elif series.style == "band":
        axes.fill_between(x, y, np.asarray(series.upper), alpha=0.2, linewidth=0, **common)
    elif series.style == "best":
        _star(axes, x, y, series.label)
    else:
        marked = series.style in ("points", "joined") or x.size == 1
        line = {"points": "none", "dashed": "--"}.get(series.style, "-")
        dense = x.size > 5000
        axes.plot(
            x,
            y,
            linestyle=line,
            marker="o" * marked,
            markersize=3 if x.size > 1 else 6,
            linewidth=1.3,
            rasterized=dense,
            **common,
        )


def _star(axes: Axes, x: Any, y: Any, label: str) -> None:
    axes.plot(
        x,
        y,
        "*",
        color=_COLOURS[1],
        markersize=12,
        markeredgecolor="white",
        label=label,
        clip_on=False,
        zorder=5,
    )


def _isopleths(axes: Axes, panel: Isopleths) -> None:
    x, columns = np.unique(panel.x, return_index=True)
    y, rows = np.unique(panel.y, return_index=True)
    cells = np.ix_(rows, columns)
    values = panel.values[cells]
    if min(values.shape) < 2:
        _profile(axes, panel, x, y, values)
        return
    levels = np.asarray(MaxNLocator(10, steps=[1, 2, 2.5, 5, 10]).tick_values(values.min(), values.max()))
    if np.ptp(values) > 1e-9 * np.abs(values).max():
        axes.contourf(x, y, values, levels, cmap="Blues", alpha=0.4)
        inner = levels[(levels > values.min()) & (levels < values.max())]
        axes.clabel(axes.contour(x, y, values, inner, colors="0.15", linewidths=0.7), fmt=_label, fontsize=7.5)
    else:
        axes.text(0.5, 0.5, f"{_label(values.max())} throughout", transform=axes.transAxes, ha="center")
    axes.set(xlim=(x[0], x[-1]), ylim=(y[0], y[-1]))
    _whole_ticks(axes.yaxis, y)
    _whole_ticks(axes.xaxis, x)
    if panel.overlay:
        other, wanted, legend = panel.overlay
        crossed = [level for level in wanted if other.min() < level < other.max()]
        if crossed:
            lines = axes.contour(x, y, other[cells], crossed, colors=_COLOURS[1], linewidths=1.6, linestyles="--")
            axes.clabel(lines, fmt=_label, fontsize=8)
            axes.plot([], [], "--", color=_COLOURS[1], linewidth=1.6, label=legend)
    if panel.best:
        _star(axes, *panel.best)
    _legend(axes)


def _profile(axes: Axes, panel: Isopleths, x: Any, y: Any, values: Any) -> None:
    """A grid of one row or column has no contours, so its values are drawn along it."""
    along_x = len(x) > 1
    positions, fixed = (x, f"{panel.y_label} {y[0]:g}") if along_x else (y, f"{panel.x_label} {x[0]:g}")
    series = [Series(positions, values.ravel(), fixed, "joined")]
    if panel.best:
        at = panel.best[0 if along_x else 1]
        series.append(Series(positions[positions == at], values.ravel()[positions == at], panel.best[2], "best"))
    _chart(axes, Chart("", "", "", series))
    axes.set(xlabel=panel.x_label if along_x else panel.y_label, ylabel=_wrapped(panel.title, 45))


def _bubbles(axes: Axes, panel: Bubbles) -> None:
    x, y = np.meshgrid(np.asarray(panel.x), np.asarray(panel.y))
    sizes = np.nan_to_num(panel.sizes)
    largest, area = np.abs(sizes).max() or 1.0, min(220, 9000 / max(sizes.shape[1], 1))
    key = float(f"{largest:.1g}")
    styles: dict[int, dict[str, Any]] = {
        1: {"color": _COLOURS[0], "alpha": 0.5, "linewidths": 0},
        -1: {"facecolors": "none", "edgecolors": _COLOURS[1], "linewidths": 0.8},
    }
    for sign in (1, -1) if sizes.min() < 0 else (1,):
        own = sign * sizes > 0
        axes.scatter(x[own], y[own], area * np.abs(sizes[own]) / largest, **styles[sign])
        axes.scatter([], [], area * key / largest, label=_label(sign * key), **styles[sign])
    axes.margins(0.04, 0.1)
    _legend(axes)
    _whole_ticks(axes.xaxis, x)
    _whole_ticks(axes.yaxis, y)
