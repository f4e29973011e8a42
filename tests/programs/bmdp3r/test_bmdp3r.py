import math

import numpy as np
import pytest

from fishsim.errors import InputError, Place
from fishsim.readers.cards.fortran_format import plan_format
from tests.support import DECKS, GOLDEN, column, edited, only, sample

X, Y = np.arange(1.0, 7), np.array([2.1, 3.9, 6.2, 7.8, 10.1, 12.3])
FREE = "".join(f"{y} {x}\n" for x, y in zip(X, Y, strict=True))
SLOPE, INTERCEPT = np.polyfit(X, Y, 1)
LINE = "FUNCTION IS 'F=P(1)+P(2)*X(1)'."


def deck(regress=LINE, parameter="INITIAL ARE 1, 1.", data=FREE, more="", form="VARIABLES ARE 2. FORMAT IS FREE."):
    return f"/INPUT {form}\n{more}\n/REGRESS DEPENDENT IS 1. {regress}\n/PARAMETER {parameter}\n/END\n{data}"


@pytest.fixture
def estimates(cli, write):
    return lambda text, *options: column(cli.tables("bmdp3r", write("deck", text), *options)["estimates"], "estimate")


@pytest.mark.parametrize(
    ("name", "printed", "tolerance", "r2"),
    [
        ("ricker", [0.88093, -2.53e-6], 1e-3, 0.236),
        ("cushing", [1069.9, 0.36187], 1e-3, 0.166),
        ("clark_cushing", [2435.4, 0.29910, -7524.3], 2e-3, 0.170),
        ("clark_ricker", [0.85112, -2.481e-6, 3501], 1e-3, 0.237),  # b2 as refitted; see errata.csv
        ("ricker_transport", [0.97815, -3.77e-5, 0.020787, 0.0039065], 1e-2, 0.756),
    ],
)
def test_the_bulletins_fits(cli, name, printed, tolerance, r2):
    tables = cli.tables("bmdp3r", DECKS / f"bmdp3r_{name}.dat")
    assert column(tables["estimates"], "estimate") == pytest.approx(printed, rel=tolerance)
    assert tables["fits"][0]["r2"] == pytest.approx(r2, abs=0.0005)


def test_a_straight_line_has_the_textbook_statistics(cli, write):
    tables = cli.tables("bmdp3r", write("deck", deck()))
    residuals, sxx = Y - INTERCEPT - SLOPE * X, ((X - X.mean()) ** 2).sum()
    variance = residuals @ residuals / 4
    assert column(tables["estimates"], "std_error") == pytest.approx(
        np.sqrt([variance * (X @ X) / 6 / sxx, variance / sxx])
    )
    assert column(tables["cases"], "predicted_sd") == pytest.approx(np.sqrt(variance * (1 / 6 + (X - 3.5) ** 2 / sxx)))
    assert tables["correlations"][1]["correlation"] == pytest.approx(-3.5 / math.sqrt(X @ X / 6))
    assert tables["fits"][0]["f_statistic"] == pytest.approx(SLOPE**2 * sxx / variance)
    assert tables["fits"][0]["serial_correlation"] == pytest.approx(residuals[1:] @ residuals[:-1] / (4 * variance))


def test_the_page_has_every_section(cli):
    page = cli("run", "bmdp3r", DECKS / "bmdp3r_ricker.dat").stdout
    sections = (
        "INSTRUCTIONS",
        "STATISTICS OF EACH VARIABLE",
        "ITERATIONS",
        "HALVINGS",
        "ESTIMATES",
        "ASYMPTOTIC CORRELATIONS",
        "RESIDUAL MEAN",
        "SERIAL",
        "CASES",
        "RESIDUALS AGAINST",
    )
    assert [section for section in sections if section not in page] == []


@pytest.mark.parametrize(
    "text",
    [
        "prob titl='It''s a/b. c'./ inp var=2. form=free./ var name=y,x./\nreg dep=y. ind=X. para=2./ param init=1.,1../ end/\n",
        "/INPUT VARIABLES ARE 2.FORMAT IS 'FREE'/REGRESSION DEPENDENT=1 /PARAMETERS INITIAL=.5,1.D0./END.\n",
        f"{'/INPUT VARIABLES=2. FORMAT=FREE. CASES=6.':<72}JOB00010\n/REGRESS DEPENDENT=1. /PARAMETER INITIAL=0,\n -1. /END\n",
    ],
)
def test_spellings(estimates, text):
    assert estimates(text + FREE + "/END\n", "--function", "F=P1+P2*X1") == pytest.approx([INTERCEPT, SLOPE])


@pytest.mark.parametrize(
    ("form", "values", "slots", "cards"),
    [
        ("(2F8.0)", 2, [(0, 0), (0, 8)], 1),
        ("(3X,2(I2,1X),T1,F3.1)", 3, [(0, 3), (0, 6), (0, 0)], 1),
        ("(F4.0//F4.0/)", 2, [(0, 0), (2, 0)], 4),
        ("(F4.0,2(1X,F2.0))", 5, [(0, 0), (0, 5), (0, 8), (1, 1), (1, 4)], 2),
        ("(2X,E9.2)", 2, [(0, 2), (1, 2)], 2),
        ("(10F3.0/F3.0)", 2, [(0, 0), (0, 3)], 1),
    ],
)
def test_formats(form, values, slots, cards):
    found, used = plan_format(form, values, Place(""))
    assert ([slot[:2] for slot in found], used) == (slots, cards)


@pytest.mark.parametrize(
    "form",
    [
        "(2F8.0",
        "(F8.0))",
        "(3X)",
        "()",
        "(0F8.0)",
        "(1PF8.0)",
        "(999999(999999(X)),F1.0)",
        "(" * 99 + "F1.0" + ")" * 99,
    ],
)
def test_bad_formats(form):
    with pytest.raises(InputError, match="format"):
        plan_format(form, 2, Place(""))


def test_cases_over_two_cards_with_implied_points(estimates):
    data = "".join(f"ID{round(y * 10):4d}\n{int(x):3d} REMARK\n" for x, y in zip(X, Y, strict=True))
    assert estimates(deck(data=data, form="VARIABLES ARE 2. FORMAT IS '(2X,F4.1/I3)'.")) == pytest.approx(
        [INTERCEPT, SLOPE]
    )


def test_cases_left_out_are_counted(cli, write):
    more = "/VARIABLE MISSING IS -9. MAXIMUM IS (2)50."
    result = cli.json("bmdp3r", write("deck", deck(data="-9 3\n5 *\n1 99\n" + FREE, more=more)))
    assert column(result["tables"]["estimates"], "estimate") == pytest.approx([INTERCEPT, SLOPE])
    assert column(result["tables"]["cases"], "case") == [4, 5, 6, 7, 8, 9]
    assert [note.split(": ")[1][:9] for note in result["notes"]] == ["1 case(s)", "2 case(s)"]


def test_weights(estimates):
    more = "/VARIABLE NAMES ARE Y, X, W. /TRANSFORM W = 1./X. W = W/2.*2."
    assert estimates(deck(LINE + " WEIGHT IS W.", more=more)) == pytest.approx(np.polyfit(X, Y, 1, w=X**-0.5)[::-1])


def test_log_is_base_ten_in_a_transformation(estimates):
    more = "/VARIABLE NAMES ARE Y, X. /TRANSFORM Y = LOG(Y). X = LN(X)."
    assert estimates(deck(more=more)) == pytest.approx(np.polyfit(np.log(X), np.log10(Y), 1)[::-1])


def test_a_bound_that_binds(cli, write):
    result = cli.json("bmdp3r", write("deck", deck(parameter="INITIAL ARE 1, 1. MAXIMUM IS (2)1.5.")))
    assert column(result["tables"]["estimates"], "estimate") == pytest.approx([(Y - 1.5 * X).mean(), 1.5])
    assert result["tables"]["estimates"][1]["std_error"] is None
    assert "a bound holds P2" in result["warnings"][0]


def test_several_problems_and_one_that_reuses_the_data(cli, write):
    again = "/REGRESS DEPENDENT IS 1. FUNCTION IS 'P(1)*X(1)'. /PARAMETER INITIAL IS 1. /END\n"
    rows = cli.tables("bmdp3r", write("deck", deck() + again + sample("bmdp3r_cushing.dat")))["estimates"]
    assert column(rows, "problem") == [1, 1, 2, 3, 3]
    assert rows[2]["estimate"] == pytest.approx(X @ Y / (X @ X))
    assert "--problem" in cli.error("bmdp3r", "deck", "--save", "curve.yaml")


FUNCTIONS = {
    1: ([3, -1, 1, -0.1], lambda p, x, a, b, c: p[0] * np.exp(p[1] * x) + p[2] * np.exp(p[3] * x)),
    11: (
        [2, 0.5, 0.1, -0.2, 0.3],
        lambda p, x, a, b, c: p[0] * x ** p[1] * np.exp(p[2] * a + p[3] * b + p[4] * c),
    ),
    12: ([2, -0.5], lambda p, x, a, b, c: p[0] * np.exp(p[1] * x)),
    13: ([2, -0.5, 0.1, -0.2], lambda p, x, a, b, c: p[0] * np.exp(p[1] * x + p[2] * a + p[3] * b)),
    10: ([2, 0.5, 0.1, -0.2], lambda p, x, a, b, c: p[0] * x ** p[1] * np.exp(p[2] * a + p[3] * b)),
    15: (
        [2, -0.5, 0.1, -0.2, 0.3],
        lambda p, x, a, b, c: p[0] * x * np.exp(p[1] * x + p[2] * a + p[3] * b + p[4] * c),
    ),
    16: (
        [2, -0.5, -0.4, 0.1, -0.2],
        lambda p, x, a, b, c: p[0] * x * np.exp(p[1] * x + p[2] / x + p[3] * a + p[4] * b),
    ),
}


@pytest.mark.parametrize("number", FUNCTIONS)
def test_numbered_functions_recover_their_parameters(estimates, number):
    truth, function = FUNCTIONS[number]
    xs = np.random.default_rng(number).uniform(0.2, 5, (4, 20))
    data = "".join(" ".join(map(str, row)) + "\n" for row in np.transpose([function(truth, *xs), *xs]))
    start = f"INITIAL ARE {', '.join(str(1.3 * value) for value in truth)}."
    assert estimates(deck(f"NUMBER IS {number}.", start, data, form="VARIABLES=5. FORMAT=FREE.")) == pytest.approx(
        truth, rel=1e-8
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            deck(LINE + " ITTERATIONS ARE 5."),
            'line 3: "ITTERATIONS" is not a sentence of REGRESS; did you mean ITERATIONS?',
        ),
        (deck(more="/GROUP CODES ARE 1."), "BMDP's GROUP is not supported"),
        (deck(more="/VARIABLE M IS 1."), "could be MISSING or MINIMUM or MAXIMUM"),
        (deck(LINE + " DEPENDENT IS 2."), "given twice"),
        (deck("NUMBER IS 3."), "function 3 is refused"),
        (deck("NUMBER IS 18."), "function 18 is refused"),
        (deck("NUMBER IS 14."), "takes 3 independent"),
        (deck("NUMBER IS 8."), "3 parameter(s), but 2"),
        (deck(LINE + " PARAMETERS ARE 3."), "2 initial value(s) for 3"),
        (deck(parameter="INITIAL ARE 1, 1. MINIMUM IS 2."), "is above the initial"),
        (
            deck(form="VARIABLES ARE 2. CASES ARE 7. FORMAT IS FREE."),
            "7 cases are announced, but the data hold 6",
        ),
        (
            deck(form="VARIABLES ARE 2. CASES ARE 5. FORMAT IS FREE."),
            "card 11: this is neither one of the 5 cases",
        ),
        (deck(data=FREE + "1 O\n"), 'card 12, column 3 (X(2)): "O" is not a number'),
        (deck(data="1\n" + FREE), "card 7: there are 2 values here"),
        (deck(data="1 1\n2 2\n"), "too few"),
        (deck(data="1 1\n2 1\n3 1\n"), "X(2) is 1 in every case"),
        (
            deck(data="0 9\n" + FREE, more="/TRANSFORM X(1) = LN(X(1))."),
            "card 6: X(1) = LN(X(1)) has no value for case 1",
        ),
        (deck("NUMBER IS 7.", data=FREE + "1 -1\n"), "card 12: X(2) is negative"),
        (deck("NUMBER IS 8.", "INITIAL ARE 1, 0, 1.", FREE + "1 0\n"), "card 12: at the initial values"),
        (deck().replace("/END", "", 1).partition("2.1")[0], "without an END"),
    ],
)
def test_bad_decks(cli, write, text, message):
    assert message in cli.error("bmdp3r", write("deck", text))


def test_a_fit_that_is_cut_short_exits_1_and_saves_nothing(cli, write, tmp_path):
    path = write("deck", edited("bmdp3r_ricker.dat", "PARAMETERS ARE 2.", "ITERATIONS ARE 1."))
    result = cli("run", "bmdp3r", path, "--save", "curve.yaml", status=1)
    assert "NOT CONVERGED" in result.stdout
    assert not (tmp_path / "curve.yaml").exists()


def test_a_fit_with_no_minimum_is_not_called_converged(cli, write):
    data = "".join(f"{x**1.2} {x}\n" for x in X)  # curves upward, so b runs off to infinity
    text = deck("FUNCTION IS 'P1*X1/(P2+X1)'.", "INITIAL ARE 9, 3. MINIMUM ARE 0, 0.", data)
    assert "has not converged" in cli("run", "bmdp3r", write("deck", text), status=1).stderr


def test_parameters_that_only_their_product_fixes(cli, write):
    result = cli.json("bmdp3r", write("deck", deck("FUNCTION IS 'P1*P2*X1'.")))
    assert math.prod(column(result["tables"]["estimates"], "estimate")) == pytest.approx(X @ Y / (X @ X))
    assert column(result["tables"]["estimates"], "std_error") == [None, None]
    assert "do not determine P1, P2" in result["warnings"][0]


def test_a_saddle_is_not_taken_for_the_minimum(estimates):
    assert math.prod(estimates(deck("FUNCTION IS 'P1*P2*X1'.", "INITIAL ARE 0, 0."))) == pytest.approx(X @ Y / (X @ X))


@pytest.mark.parametrize("name", ["bmdp3r_ricker.dat", "bmdp3r_ricker_transport.dat", "bmdp3r_ricker.yaml", "bounded"])
def test_round_trip(cli, write, name):
    more = "/VARIABLE MISSING IS -9. MAXIMUM IS (2)50."
    bounded = deck(
        LINE + " HALVINGS ARE 0.",
        "INITIAL ARE 1, 1. MAXIMUM IS (2)1.5. NAMES ARE A, B.",
        "-9 3\n5 *\n" + FREE,
        more,
    )
    source = write(name, bounded) if name == "bounded" else DECKS / name
    cli("convert", "bmdp3r", source, "there.yaml")
    cli("convert", "bmdp3r", "there.yaml", "back.dat")
    assert cli.tables("bmdp3r", source) == cli.tables("bmdp3r", "there.yaml") == cli.tables("bmdp3r", "back.dat")


@pytest.mark.parametrize(
    ("name", "target", "golden"),
    [
        ("ricker", "california", "quotae_california.ricker-nonlinear"),
        ("ricker_transport", "transport", "quotae_transport"),
    ],
)
def test_a_saved_fit_drives_quotae(cli, write, name, target, golden):
    cli("run", "bmdp3r", DECKS / f"bmdp3r_{name}.dat", "--save", "curve.yaml", "--plot", "fit.svg")
    rows = cli.tables("quotae", DECKS / f"quotae_{target}.dat", "--recruitment", "curve.yaml")["policies"]
    expected = int((GOLDEN / f"{golden}.pun").read_text().splitlines()[4].split()[6])
    assert only(rows, run=1, age_at_recruitment=1, quota_proportion=0.3)["mean_yield"] == pytest.approx(
        expected, rel=0.01
    )
