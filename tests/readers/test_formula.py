import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fishsim.errors import InputError, Place
from fishsim.models.fitting.expression import Expression
from fishsim.readers.formula import parse_formula

NAMES = {name: Expression(name) for name in ("X", "P(1)")}


def parse(text):
    return parse_formula(text, Place("formula"), NAMES, "F")


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("F = 1+2*3", 7),
        ("-x**2", -9),
        ("2**3**2", 512),
        ("2**-1", 0.5),
        ("8/4/2-1-1", -1),
        ("1/2", 0.5),
        ("1.5D2 + .5e-1", 150.05),
        ("p( 1 )*ALOG(EXP(X))", 6),
        ("SQRT(4)+ATAN(1)*4+COS(0)+SIN(0)", 3 + math.pi),
        ("AMIN1(X,1)+MAX(X,ABS(-4))+ALOG10(100)", 7),
    ],
)
def test_values(text, value):
    assert parse(text).evaluate({"X": 3.0, "P(1)": 2.0}) == pytest.approx(value, rel=1e-15)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "found the end"),
        ("2 X", 'found "X"'),
        ("(X", 'expected ")"'),
        ("EXPP(X)", "did you mean EXP?"),
        ("P(2)", '"P(2)" is not a known variable'),
        ("__import__('os')", "not a known function"),
        ("X.real", 'found "."'),
        ("1E999", "too large"),
        ("(" * 500 + "X" + ")" * 500, "past the limit"),
        ("-" * 1500 + "X", "past the limit"),
        ("X" + "+X" * 900, "past the limit"),
        ("X" + " " * 2000, "past the limit"),
    ],
)
def test_errors(text, message):
    with pytest.raises(InputError) as error:
        parse(text)
    assert message in str(error.value)


FORMULAS = st.recursive(
    st.sampled_from(["X", "P(1)", "2", "0.5", "-1.5"]),
    lambda inner: (
        st.builds("({}){}({})".format, inner, st.sampled_from(["+", "-", "*", "/", "**"]), inner)
        | st.builds(
            "{}({})".format,
            st.sampled_from(["-", "EXP", "SIN", "COS", "ATAN", "ALOG", "SQRT", "ALOG10"]),
            inner,
        )
    ),
    max_leaves=6,
)


@given(FORMULAS)
def test_the_printed_form_gives_the_same_values(text):
    formula, values = parse(text), {"X": np.array([0.7, 1.9]), "P(1)": np.array([1.3, 0.4])}
    expected = np.broadcast_to(formula.evaluate(values), 2)
    np.testing.assert_allclose(np.broadcast_to(parse(formula.text()).evaluate(values), 2), expected, rtol=1e-12)


@given(FORMULAS)
def test_derivatives_agree_with_a_complex_step(text):
    formula = parse(text)
    value, slopes = formula.differentiate({"X": 0.7, "P(1)": 1.3}, ["X"])
    stepped = formula.evaluate({"X": 0.7 + 1e-30j, "P(1)": 1.3})
    if (
        np.isfinite(value)
        and np.isfinite(slopes.get("X", 0))
        and np.isclose(stepped, value)
        and abs(stepped.imag) < 1e-24
    ):
        assert slopes.get("X", 0) == pytest.approx(stepped.imag * 1e30, rel=1e-9, abs=1e-9)
