"""A figure loses no letter and no legend entry in silence."""

import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from matplotlib import font_manager

import fishsim
from fishsim.figures import Chart, Look, Series, Sheet
from fishsim.writers import lettering
from fishsim.writers.plots import draw, render
from tests.support import DECKS

MACKEREL = "マサバ"


def sheets(*labels, title="Catch"):
    return [Sheet(title, [Chart("", "Year", "Tonnes", [Series([1, 2], [1, 2], label) for label in labels])])]


def drawn(*labels, title="Catch", size=None):
    doubts = []
    return draw(sheets(*labels, title=title), Look(size=size), doubts.append), doubts


def entries(figure):
    return [text.get_text().strip() for text in figure.axes[0].get_legend().get_texts()]


@pytest.fixture
def system_fonts(monkeypatch):
    """The paths of the fonts that seem to be installed."""
    paths = []
    monkeypatch.setattr(font_manager, "findSystemFonts", lambda: paths)
    monkeypatch.setattr(font_manager.fontManager, "ttflist", [*font_manager.fontManager.ttflist])
    lettering._other_families.cache_clear()
    yield paths
    lettering._other_families.cache_clear()


def triangle_font(path, letters):
    pen = TTGlyphPen(None)
    pen.moveTo((0, 0))
    pen.lineTo((400, 800))
    pen.lineTo((800, 0))
    pen.closePath()
    glyphs = dict.fromkeys((".notdef", "triangle"), pen.glyph())
    font = FontBuilder(1000)
    font.setupGlyphOrder(list(glyphs))
    font.setupCharacterMap(dict.fromkeys(map(ord, letters), "triangle"))
    font.setupGlyf(glyphs)
    font.setupHorizontalMetrics(dict.fromkeys(glyphs, (900, 0)))
    font.setupHorizontalHeader(ascent=800, descent=-200)
    font.setupNameTable({"familyName": "Triangles", "psName": "Triangles", "styleName": "Regular"})
    font.setupOS2()
    font.setupPost()
    font.save(path)
    return str(path)


@pytest.mark.filterwarnings("error:Glyph")
def test_an_installed_font_that_has_the_letters_is_used(system_fonts, tmp_path):
    system_fonts.append(triangle_font(tmp_path / "triangles.ttf", MACKEREL))
    figure, doubts = drawn(MACKEREL, title=MACKEREL)
    figure.savefig(tmp_path / "a.png")  # matplotlib itself would warn of a missing glyph here
    assert doubts == []
    assert b"Triangles" in render(sheets(MACKEREL), "pdf", Look(), pytest.fail)


def test_letters_that_no_font_has_are_named_except_in_an_svg(cli, system_fonts):
    job = ("run", "refpoints", DECKS / "atlantic_at_age.csv", "--title", MACKEREL, "--figure", "yield_per_recruit")
    for name in ("a.png", "a.pdf"):
        said = cli(*job, "--plot", name).stderr
        assert f"warning: {name}: no installed font has サ, バ, マ" in said
        assert "SVG" in said
    assert "font" not in cli(*job, "--plot", "a.svg").stderr
    with pytest.warns(fishsim.FishsimWarning, match="no installed font"):
        fishsim.run("refpoints", job[2], title=MACKEREL).plot("yield_per_recruit")


def test_underscores_dollars_and_accents_are_kept():
    labels = ["_old", "_nolegend_", "$5 to $10", r"$\nonsense$", "Þorskur, треска"]
    figure, doubts = drawn(*labels)
    assert (entries(figure), doubts) == (labels, [])
    image = render(sheets(*labels), "svg", Look(), pytest.fail).decode()
    assert all(f"{label}</text>" in image for label in labels)


@pytest.mark.parametrize("title", ["2019/20", "cod/haddock"])
def test_a_title_with_a_slash_is_whole(title):
    assert drawn("a", title=title)[0].get_suptitle() == title


def test_a_long_legend_is_whole_and_its_lines_differ():
    labels = [f"The survey of the northern grounds, number {n}" for n in range(48)]
    figure, doubts = drawn(*labels)
    assert (entries(figure), doubts) == (labels, [])
    assert figure.axes[0].get_window_extent().height > 2 * figure.dpi


def test_a_legend_with_more_lines_than_styles_is_warned_of():
    (doubt,) = drawn(*map(str, range(50)))[1]
    assert "names only 48 of its 50 lines, and not 48, 49" in doubt


def test_words_that_do_not_fit_are_warned_of():
    (doubt,) = drawn(*(f"Survey number {n}" for n in range(30)), size=(3, 2))[1]
    assert "do not fit in 3x2 inches" in doubt
    assert "are cut" in drawn("a", title="mackerel " * 100)[1][0]


@pytest.mark.parametrize("kind", ["png", "svg", "pdf"])
def test_a_long_legend_above_another_sheet_has_room(kind):
    crowded = sheets(*(f"The survey of the northern grounds, number {n}" for n in range(40)))
    assert render(crowded + sheets("a"), kind, Look(dpi=60), pytest.fail)


def test_a_long_title_and_legend_fit_beside_a_wide_axis_on_a_phone():
    label = "Spawning biomass (thousands of pounds)"
    series = [Series([1, 2], [0, 5e6 + n], f"Recruited at age {n}") for n in range(12)]
    chart = Chart("Spawning biomass at quota proportion 0.45", label, label, series)
    assert render([Sheet("", [chart])], "svg", Look(fits_phone=True), pytest.fail)


@pytest.mark.parametrize(("fits_phone", "named"), [(False, 12), (True, 6)])
def test_a_phone_names_every_second_month(fits_phone, named):
    months = [f"M{number:02}" for number in range(1, 13)]
    chart = Chart("", "", "", [Series(range(1, 13), range(12), style="bars")], x_names=months)
    image = render([Sheet("", [chart])], "svg", Look(fits_phone=fits_phone), pytest.fail).decode()
    assert sum(f">{month}<" in image for month in months) == named
