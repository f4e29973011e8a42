import pytest

from tests.support import column

DECK = """/INPUT VARIABLES ARE 3. FORMAT IS FREE.
/VARIABLE NAMES ARE YEAR, PARENT, RECRUIT.
/REGRESS DEPENDENT IS RECRUIT. NUMBER IS 7. PARAMETERS ARE 2.
/PARAMETER INITIAL ARE 1., 0.4.
/END
1 16 12
2 4 6
3 25 15
4 9 9
"""


def test_a_variable_chosen_by_its_order_alone_is_named(cli, write):
    result = cli("run", "bmdp3r", write("deck", DECK))
    assert "where X(1) is YEAR" in result.stdout
    assert "X(1) is YEAR, which leaves out PARENT" in result.stderr
    assert '"INDEPENDENT IS PARENT."' in result.stderr


@pytest.mark.parametrize(
    ("old", "new"),
    [("NUMBER", "INDEPENDENT IS PARENT. NUMBER"), ("PARENT, RECRUIT.", "PARENT, RECRUIT. USE ARE PARENT, RECRUIT.")],
)
def test_a_choice_silences_the_warning(cli, write, old, new):
    result = cli.json("bmdp3r", write("deck", DECK.replace(old, new)))
    assert result["warnings"] == []
    assert column(result["tables"]["estimates"], "estimate") == pytest.approx([3, 0.5])


@pytest.mark.parametrize(("formula", "is_doubted"), [("P1*X1**P2", True), ("P1*YEAR**P2", False)])
def test_a_formula_is_doubted_only_where_it_goes_by_position(cli, write, formula, is_doubted):
    assert ("none was chosen" in cli("run", "bmdp3r", write("deck", DECK), "--function", formula).stderr) == is_doubted
