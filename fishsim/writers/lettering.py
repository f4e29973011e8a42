"""Keeps a figure's words whole: finds fonts for their letters, wraps them, and notices what is still lost."""

import textwrap
import unicodedata
from collections.abc import Iterable
from functools import cache

from matplotlib import font_manager
from matplotlib.backend_bases import RendererBase
from matplotlib.figure import Figure
from matplotlib.ft2font import FT2Font
from matplotlib.text import Text

from fishsim.errors import listing, quoted

_USUAL_FONT = "DejaVu Sans"
_MOST_LINES, _CUT = 6, " [...]"
_OVERHANG = 0.03  # inches by which a text's box may pass the edge, since the box has room around the letters


def width_of(text: str) -> int:
    """In Latin letters. Those of Chinese, Japanese and Korean are about twice as wide."""
    return len(text) + sum(unicodedata.east_asian_width(letter) in ("W", "F") for letter in text)


def wrapped(text: str, width: int) -> str:
    """In lines of at most `width` Latin letters."""
    text = "".join(letter if letter.isprintable() else " " for letter in text)
    if text:
        width = width * len(text) // width_of(text)
    return textwrap.fill(text, max(width, len(_CUT) + 1), max_lines=_MOST_LINES, placeholder=_CUT)


def words_of(figure: Figure) -> list[Text]:
    """Its titles, labels and legends."""
    texts = [text for part in (figure, *figure.subfigs) for text in part.texts]
    for axes in figure.axes:
        texts += [child for child in axes.get_children() if isinstance(child, Text)]
        texts += [axes.xaxis.label, axes.yaxis.label]
        if legend := axes.get_legend():
            texts += legend.get_texts()
    return [text for text in texts if text.get_text()]


def fonts_for(letters: Iterable[str]) -> tuple[list[str], list[str]]:
    """The families of installed fonts that draw these letters, and the letters that none of them has."""
    families = [_USUAL_FONT]
    missing = {letter for letter in letters if letter.isprintable() and not letter.isascii()}
    if missing:
        missing -= _letters_in(_USUAL_FONT)
    if missing:
        for family in _other_families():
            if found := missing & _letters_in(family):
                families.append(family)
                missing -= found
            if not missing:
                break
    return families, sorted(missing)


@cache
def _other_families() -> list[str]:
    """The system's own, with sans-serif ones first. matplotlib's list lacks those installed since it first ran."""
    manager = font_manager.fontManager
    installed = set(font_manager.findSystemFonts())
    for path in sorted(installed - {font.fname for font in manager.ttflist}):
        try:
            manager.addfont(path)
        except (OSError, RuntimeError, ValueError):  # damaged, or of bitmaps alone
            continue
    families = {font.name for font in manager.ttflist if font.fname in installed}
    boxes = {name for name in families if name.replace(" ", "").lstrip(".").startswith("LastResort")}
    return sorted(families - boxes, key=lambda name: ("Sans" not in name, name))


@cache
def _letters_in(family: str) -> frozenset[str]:
    try:
        font = FT2Font(font_manager.findfont(font_manager.FontProperties([family]), fallback_to_default=False))
    except (OSError, RuntimeError, ValueError):
        return frozenset()
    return frozenset(map(chr, font.get_charmap())) if font.scalable else frozenset()


def missing_letters_doubt(letters: list[str]) -> str:
    return (
        f"no installed font has {listing(letters)}, so {len(letters)} letter(s) are drawn as boxes; install a font "
        "that has them, such as one of the Noto family, or draw an SVG, which leaves the letters to its viewer"
    )


def cut_words_doubt(figure: Figure, renderer: RendererBase) -> str | None:
    """Words are lost past the page's edge, under another panel, or past their last line."""
    page = figure.bbox.padded(_OVERHANG * figure.dpi)
    entries = {text for axes in figure.axes if (legend := axes.get_legend()) for text in legend.get_texts()}
    cut = []
    for text in words_of(figure):
        box = text.get_window_extent(renderer)
        is_off_page = not all(page.contains(x, y) for x, y in box.corners())
        is_covered = text in entries and any(axes.bbox.fully_overlaps(box) for axes in figure.axes)
        if is_off_page or is_covered or text.get_text().endswith(_CUT.strip()):
            cut.append(" ".join(text.get_text().split()))
    if not cut:
        return None
    width, height = figure.get_size_inches()
    return (
        f"{len(cut)} title(s), label(s) or legend entries do not fit in {width:.3g}x{height:.3g} inches and are cut, "
        f"such as {quoted(cut[0])}; shorten them, or give a larger size, as with --figure-size "
        f"{min(1.5 * width, 50):.0f}x{min(1.5 * height, 50):.0f}"
    )
