"""Draws one panel of a figure on matplotlib's axes."""

import re
from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullFormatter
from matplotlib.transforms import offset_copy

from fishsim.errors import listing
from fishsim.figures import Bubbles, Chart, Isopleths, Panel, Series
from fishsim.writers.lettering import width_of, wrapped

# Okabe and Ito's palette, which colour-blind readers can tell apart. Past it, lines differ in their dashes.
_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#777777", "#000000")
_DASHES: tuple[Any, ...] = ("-", "-.", ":", (0, (8, 2)), (0, (3, 1, 1, 1, 1, 1)), (0, (1, 3)))
_MARKERS = "os^DvP"
_LABEL_ROOM = np.array([0.15, 0.06])  # across and down, as shares of the axes
_MOST_IN_LEGEND = len(_COLOURS) * len(_DASHES)  # past which lines look alike
_USUAL_LETTERS = 61  # across a panel of the default size
_NARROW_LETTERS = 50  # across a panel whose x axis needs fewer ticks and shorter lines
_MOST_NARROW_NAMES = 8  # past which only every second month is named there
_RISK_TICKS = (0, 0.001, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.4, 0.6, 1)


def draw_panel(axes: Axes, panel: Panel, letters: int, warn: Callable[[str], None]) -> None:
    """`letters` is how many fit across it."""
    is_narrow = letters < _NARROW_LETTERS
    x_letters = letters * 4 // 5 if is_narrow else letters
    axes.set(title=wrapped(panel.title, letters * 9 // 10), xlabel=wrapped(panel.x_label, x_letters))
    width = min(letters * 3 // 5, 34)
    parts = re.split(r" (?=\()", panel.y_label, maxsplit=1) if len(panel.y_label) > width else [panel.y_label]
    axes.set_ylabel("\n".join(wrapped(part, width) for part in parts))  # the units go on a line of their own
    if isinstance(panel, Isopleths):
        _isopleths(axes, panel)
    elif isinstance(panel, Bubbles):
        _bubbles(axes, panel, min(letters / _USUAL_LETTERS, 1))
    else:
        _chart(axes, panel, is_narrow)
    _legend(axes, letters, warn)


def _label(value: float, _position: object = None) -> str:
    return f"{value:,.10g}" if abs(value) >= 1e4 else f"{round(value, 14):.6g}"


def _whole_ticks(axis: Any, values: Any) -> None:
    if np.asarray(values).dtype.kind == "i":
        axis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10], min_n_ticks=1))


def _chart(axes: Axes, chart: Chart, is_narrow: bool = False) -> None:
    for number, series in enumerate(chart.series):
        _series(axes, series, number if series.colour is None else series.colour)
    for height in chart.guides:
        axes.axhline(height, color="0.45", linewidth=0.7, linestyle=":" if height else "-")
    if chart.is_logarithmic:
        axes.set_yscale("log")
        axes.yaxis.set_minor_formatter(NullFormatter())
    if chart.from_zero and 0 <= axes.dataLim.y0 <= axes.dataLim.y1 < np.inf:
        axes.set_ylim(0, 1.05 * min(max([axes.dataLim.y1, *chart.guides]), chart.y_most or np.inf) or 1)
    axes.spines[["top", "right"]].set_visible(False)
    axes.yaxis.set_major_formatter(FuncFormatter(_label))
    axes.xaxis.set_major_formatter(FuncFormatter(_label))
    if axes.dataLim.x1 >= 1e5:
        axes.xaxis.set_major_locator(MaxNLocator(3 if is_narrow else 5))
    elif chart.series and all(np.asarray(series.x).dtype.kind == "i" for series in chart.series):
        _whole_ticks(axes.xaxis, chart.series[0].x)
    if chart.x_names:
        step = 2 if is_narrow and len(chart.x_names) > _MOST_NARROW_NAMES else 1
        axes.set_xticks(range(1, len(chart.x_names) + 1, step), chart.x_names[::step])
    most = min(chart.x_most or np.inf, max([axes.dataLim.x1, *(x for x, _ in chart.marks), 1e-3]))
    if chart.stretches_low_x and axes.dataLim.x0 < most / 10:
        _stretch_low_x(axes, most)
    elif chart.x_most and most < axes.dataLim.x1:
        axes.set_xlim(0.95 * min([axes.dataLim.x0, *(x for x, _ in chart.marks)]), most)
    if chart.has_quadrants:
        _quadrants(axes)
    for (x, label), dashes in zip(chart.marks, ("--", "-.", ":"), strict=False):
        axes.axvline(x, color="0.2", linewidth=0.9, linestyle=dashes, label=f"{label} = {x:.3g}")


def _stretch_low_x(axes: Axes, most: float) -> None:
    axes.set_xscale("function", functions=(lambda x: np.sign(x) * np.abs(x) ** 0.5, lambda x: np.sign(x) * x**2))
    ticks = [0.0]
    for tick in _RISK_TICKS:
        if tick <= most * 1.05 and tick**0.5 - ticks[-1] ** 0.5 > 0.11 * most**0.5:
            ticks.append(tick)
    axes.set_xticks(ticks, map(_label, ticks))
    axes.set_xlim(-most / 1600, most * 1.05)
    axes.set_xlabel(f"{axes.get_xlabel()}\n(square-root scale)")


def _quadrants(axes: Axes) -> None:
    right, top = max(2, 1.05 * axes.dataLim.x1), max(2, 1.05 * axes.dataLim.y1)
    for across, up, colour in (
        ((1, right), (0, 1), 2),
        ((0, 1), (1, top), 1),
        ((0, 1), (0, 1), 4),
        ((1, right), (1, top), 4),
    ):
        axes.fill_between(
            across, *up, color=_COLOURS[colour], alpha=0.12 if colour == 4 else 0.25, linewidth=0, zorder=0
        )
    axes.set(xlim=(0, right), ylim=(0, top))


def _entry(label: str) -> str:
    """matplotlib leaves a label out of the legend if it starts with an underscore."""
    return f" {label}" if label.startswith("_") else label


def _legend(axes: Axes, letters: int, warn: Callable[[str], None]) -> None:
    """Under the panel, where it hides nothing."""
    handles, labels = axes.get_legend_handles_labels()
    if labels:
        shown = [wrapped(label, letters) for label in labels[:_MOST_IN_LEGEND]]
        across = max(1, min(4, letters * 6 // 5 // (max(map(width_of, shown)) + 7)))
        below = offset_copy(axes.transAxes, axes.figure, y=-30 - 11 * axes.get_xlabel().count("\n"), units="points")  # type: ignore[arg-type]
        title = f"The first {len(shown)} of {len(labels)}" if len(labels) > len(shown) else None
        if title:
            left_out = listing(label.strip() for label in labels[len(shown) :])
            warn(f"a legend names only {len(shown)} of its {len(labels)} lines, and not {left_out}; --csv has them all")
        axes.legend(
            handles[: len(shown)],
            shown,
            loc="upper center",
            bbox_to_anchor=(0.5, 0),
            bbox_transform=below,
            ncols=across,
            columnspacing=1.2,
            title=title,
        )


def _series(axes: Axes, series: Series, colour: int) -> None:
    x = np.asarray(series.x)
    y = np.asarray(series.y, dtype=float)
    turn = colour // len(_COLOURS) % len(_DASHES)
    common: dict[str, Any] = {"color": _COLOURS[colour % len(_COLOURS)], "label": _entry(series.label)}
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
        line = {"points": "none", "dashed": "--"}.get(series.style, _DASHES[turn])
        dense = x.size > 5000
        axes.plot(
            x,
            y,
            linestyle=line,
            marker=_MARKERS[turn] if marked else "",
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
        label=_entry(label),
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
    axes.set(xlim=(x[0], x[-1]), ylim=(y[0], y[-1]))
    corner, sides = np.array([x[0], y[0]]), np.array([x[-1] - x[0], y[-1] - y[0]])
    taken = [(np.array(panel.best[:2]) - corner) / sides] if panel.best else []
    if panel.overlay:
        other, wanted, legend = panel.overlay
        if crossed := [level for level in wanted if other.min() < level < other.max()]:
            lines = axes.contour(x, y, other[cells], crossed, colors=_COLOURS[1], linewidths=1.6, linestyles="--")
            _label_contours(axes, lines, (corner, sides), taken, _COLOURS[1])
            axes.plot([], [], "--", color=_COLOURS[1], linewidth=1.6, label=legend)
    if np.ptp(values) > 1e-9 * np.abs(values).max():
        axes.contourf(x, y, values, levels, cmap="Blues", alpha=0.4)
        inner = levels[(levels > values.min()) & (levels < values.max())]
        _label_contours(
            axes, axes.contour(x, y, values, inner, colors="0.15", linewidths=0.7), (corner, sides), taken, "0.1"
        )
    else:
        axes.text(0.5, 0.5, f"{_label(values.max())} throughout", transform=axes.transAxes, ha="center")
    _whole_ticks(axes.yaxis, y)
    _whole_ticks(axes.xaxis, x)
    if panel.best:
        _star(axes, *panel.best)


def _label_contours(axes: Axes, lines: Any, frame: tuple[Any, Any], taken: list[Any], colour: str) -> None:
    """Each level is labelled where it has most room, or not at all. `taken` holds the places in use, and grows."""
    (corner, sides), shares = frame, np.linspace(0, 1, 12)[:, None, None]
    for level, pieces in reversed(list(zip(lines.levels, lines.allsegs, strict=True))):
        steps = [(piece[:-1] + shares * np.diff(piece, axis=0)).reshape(-1, 2) for piece in pieces if len(piece) > 1]
        places = (np.concatenate([np.empty((0, 2)), *steps]) - corner) / sides
        from_edges = 2 * (np.minimum(places, 1 - places) / _LABEL_ROOM).min(axis=1)
        room = np.min([from_edges, *((np.abs(places - other) / _LABEL_ROOM).max(axis=1) for other in taken)], axis=0)
        if len(places) and room.max() >= 1:
            taken.append(place := places[np.minimum(room, 2 + room / 100).argmax()])
            box = {"facecolor": "white", "edgecolor": "none", "alpha": 0.8, "pad": 0.8}
            x, y = corner + place * sides
            axes.text(x, y, _label(level), color=colour, fontsize=7.5, ha="center", va="center", bbox=box)


def _profile(axes: Axes, panel: Isopleths, x: Any, y: Any, values: Any) -> None:
    """A grid of one row or column has no contours, so its values are drawn along it."""
    along_x = len(x) > 1
    positions, fixed = (x, f"{panel.y_label} {y[0]:g}") if along_x else (y, f"{panel.x_label} {x[0]:g}")
    series = [Series(positions, values.ravel(), fixed, "joined")]
    if panel.best:
        at = panel.best[0 if along_x else 1]
        series.append(Series(positions[positions == at], values.ravel()[positions == at], panel.best[2], "best"))
    _chart(axes, Chart("", "", "", series))
    axes.set(xlabel=panel.x_label if along_x else panel.y_label, ylabel=wrapped(panel.title, 45))


def _bubbles(axes: Axes, panel: Bubbles, scale: float) -> None:
    """`scale` shrinks the circles of a narrow panel, so that they overlap no more than usual."""
    x, y = np.meshgrid(np.asarray(panel.x), np.asarray(panel.y))
    sizes = np.nan_to_num(panel.sizes)
    largest = np.abs(sizes).max() or 1.0
    area = scale**2 * min(220, 9000 / max(sizes.shape[1], 1))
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
    _whole_ticks(axes.xaxis, x)
    _whole_ticks(axes.yaxis, y)
