"""Figures: their size, their words, and what one image holds."""

from itertools import combinations

import pytest
from PIL import Image

import fishsim
from fishsim.programs import SUMMARIES
from tests.support import DECKS
from tests.test_python import JOBS


@pytest.mark.filterwarnings("error::fishsim.FishsimWarning")
@pytest.mark.parametrize("program", SUMMARIES)
def test_an_image_is_at_most_twice_as_tall_as_wide(program):
    name, options = JOBS[program]
    result = fishsim.run(program, DECKS / name, **options)
    figure, names = result.plot(), result.figure_names
    assert figure.get_figheight() <= 2 * figure.get_figwidth()
    assert (f"{len(figure.axes)} of {len(names)} figures" in figure.get_supxlabel()) == (len(figure.axes) < len(names))
    for sheet in result.figures():
        for panel in sheet.panels:
            words = [
                panel.title,
                panel.x_label,
                panel.y_label,
                *(series.label for series in getattr(panel, "series", ())),
            ]
            assert panel.name and panel.x_label and panel.y_label
            assert "_" not in "".join(words)


def test_size_resolution_and_title(cli):
    job = ("run", "isoe", DECKS / "isoe_example.yaml", "--figure", "yield")
    assert cli(*job, "--plot", "a.png", "--figure-size", "12.7x7.62cm", "--dpi", 100).stderr == ""
    assert Image.open("a.png").size == pytest.approx((500, 300), abs=1)
    result = fishsim.run("isoe", job[2])
    assert result.plot("yield", title="Figure 1").get_suptitle() == "Figure 1"
    bare = result.plot("yield", size=(4, 3), title="")
    assert (bare.get_suptitle(), bare.axes[0].get_title("left"), list(bare.get_size_inches())) == ("", "", [4, 3])
    for option, value in (("--figure-size", "2x9"), ("--figure-size", "big"), ("--dpi", "0"), ("--dpi", "nan")):
        assert f"option {option}" in cli.error(*job[1:], "--plot", "b.png", option, value)
    assert "--dpi goes with --plot" in cli.error(*job[1:3], "--dpi", 300)


def test_a_path_is_no_title():
    assert (
        fishsim.run("refpoints", DECKS / "atlantic_at_age.csv").plot("yield_per_recruit").get_suptitle()
        == "Atlantic at age"
    )


def test_a_path_is_not_in_the_title_of_the_diagnostics():
    result = fishsim.run("vpa", DECKS / "simulated" / "index.txt", method="xsa", leave_one_out=False, title="a/cod.csv")
    assert result.plot(result.figure_names[-1]).get_suptitle() == "Cod: the fit to the surveys"


@pytest.mark.parametrize(("program", "settings"), [("quotae", {}), ("risk", {"replicates": 5, "years": 10})])
def test_units_keep_their_capitals(program, settings):
    stock = fishsim.run("vpa", DECKS / "vpa_simulated.yaml", leave_one_out=False, units="Mt")
    curve = fishsim.run("recruit", stock, model="ricker")
    result = fishsim.run(program, stock, recruitment=curve, **settings)
    assert "are in Mt" in " ".join(result.answer().assumptions)
    axes = result.plot(result.figure_names[0]).axes[0]
    assert "(Mt)" in axes.get_title("left") + axes.get_ylabel()


@pytest.mark.parametrize("name", ["mean_yield", "final_yield", "final_yield_2"])
def test_contour_labels_do_not_collide(name):
    figure = fishsim.run("quotae", DECKS / "quotae_california.yaml").plot(name)
    figure.draw_without_rendering()
    boxes = [text.get_window_extent() for text in figure.axes[0].texts]
    assert len(boxes) > 4
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))


def test_options_that_are_not_drawn_are_counted_and_no_two_share_a_colour():
    (axes,) = fishsim.run("project", DECKS / "project_anderson.yaml").plot("catch").axes
    assert f"{len({line.get_color() for line in axes.lines})} of the 80 options" in axes.get_title("left")
