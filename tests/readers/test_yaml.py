import re

import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st

from tests.support import DECKS, GOLDEN, RICKER, edited, sample

CALIFORNIA = "quotae_california.yaml"


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("natural_mortality", "natural_mortalty", "did you mean natural_mortality?"),
        ("  years: 100", "  years: 100\n  years: 50", 'the key "years" is repeated'),
        ("  years: 100\n", "", "years is missing"),
        ("years: 100", "years:", "years has no value"),
        ("years: 100", "years: 10.5", "not a whole number"),
        ("years: 100", "years: [1]", "expected a number, but found a list"),
        ("mortality: 0.5", "mortality: 0,5", "write a decimal point"),
        ("mortality: 0.5", "mortality: .nan", "is not a number"),
        ("mortality: 0.5", "mortality: 1e999", "too large"),
        ("mortality: 0.5", "mortality: !!python/object/apply:os.getcwd []", "is not read"),
        ("biomass: 72230", "biomass: -1", "(biomass): must not be negative"),
        ("{age: 3", "{age: 4", "expected age 3 here"),
        ("basis: spawning_biomass", "basis: spawners", "did you mean spawning_biomass?"),
        ("program: quotae", "program: isoe", 'this file is for "isoe"'),
        ("format: 1", "format: 2", "needs a newer release"),
        ("  years: 100", "\tyears: 100", "not valid YAML"),
        ("ricker-nonlinear", "{model: ricker, parameters: {a: 1}}", "needs a value for b"),
        ("ricker-nonlinear", "{model: ricker, parameters: {a: 1, b: 0, c: 2}}", 'no parameter "c"'),
    ],
)
def test_bad_yaml_is_named(cli, write, old, new, message):
    error = cli.error("quotae", write("deck.yaml", edited(CALIFORNIA, old, new)))
    assert message in error
    assert "deck.yaml, line " in error


@pytest.mark.parametrize(
    "text",
    [
        "a: " + "[" * 100_000,
        "a0: &a0 [x, x]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(60)),
        "a: &a [*a]",
    ],
    ids=["deep", "expanding", "circular"],
)
def test_hostile_yaml_is_refused(cli, write, text):
    error = cli.error("quotae", write("deck.yaml", text))
    assert re.search("past the limit|exceeded maximum|no finished anchor", error)


@pytest.mark.parametrize(
    "curve",
    [
        "{model: ricker, parameters: {a: 0.88093, b: 253e-8}}",
        "{model: ricker-linear, parameters: {a: 0.88093, b: 2.53e-6}}",
        "{formula: alpha*SPOP*EXP(-beta*SPOP), parameters: {alpha: 0.88093, beta: 2.53e-6}}",
        "REC=0.88093*SPOP*EXP(-2.53E-6*SPOP)",
    ],
)
def test_curves_with_their_own_parameters(cli, write, tmp_path, curve):
    cli("run", "quotae", write("deck.yaml", edited(CALIFORNIA, "ricker-nonlinear", curve)), "--punch", "a")
    cli("convert", "quotae", "deck.yaml", "deck.dat")
    cli("run", "quotae", "deck.dat", "--punch", "b")
    expected = (GOLDEN / "quotae_california.ricker-nonlinear.pun").read_text()
    assert (tmp_path / "a").read_text() == (tmp_path / "b").read_text() == expected


def test_title_units_and_standard_input(cli):
    text = cli("run", "quotae", "-", stdin=sample(CALIFORNIA) + "title: Jack mackerel\nunits: tonnes\n").stdout
    assert text.startswith("\f Jack mackerel\nALL POP FIGURES IN TONNES\n")


def test_series_from_a_csv_beside_the_yaml(cli, write):
    deck = yaml.safe_load(sample("quotae_one_policy.yaml"))
    for name, series in zip(("up", "odi"), deck["environment"]["prorated"], strict=True):
        rows = [f"{year};{a};{b};{c}" for year, (a, b, c) in enumerate(series.pop("values"), 1946)]
        write(f"stock/{name}.csv", "\n".join(["Year;Apr;May;Jun", *rows[::-1], "1945;0;0;0"]))
        series.update(name=name, file=f"{name}.csv", columns=["apr", "may", "jun"])
    path = write("stock/deck.yaml", yaml.safe_dump(deck))
    assert cli("run", "quotae", path).stdout == (GOLDEN / "quotae_one_policy.out").read_text()
    write("stock/up.csv", "year,apr,may,jun\n1946,1,2,3\n1947,1,,3\n")
    assert 'up.csv, row 3, column "may": there is no value for 1947' in cli.error("quotae", path)


@pytest.mark.parametrize("deck", sorted(DECKS.glob("[iq]*.dat")), ids=lambda path: path.stem)
def test_round_trip(cli, deck):
    program = deck.stem.split("_")[0]
    options = RICKER if deck.stem.endswith(("california", "exploitation", "sweep")) else ()
    cli("convert", program, deck, "there.yaml")
    cli("convert", program, "there.yaml", "back.dat")
    first, *others = (cli("run", program, path, *options).stdout for path in (deck, "there.yaml", "back.dat"))
    assert others == [first, first]


@given(st.integers(0, 999999), st.integers(1, 99999), st.integers(0, 300), st.integers(0, 99999999))
def test_any_punchable_values_survive_the_round_trip(cli, write, biomass, growth, m, level):
    cards = f"REC=1000\n 1\n   1   3   1   1   2   2\n 999999.        {level:8d}{m:4d}  10  20  30   5   2\n"
    cards += f"{biomass:6d}  5000{growth:6d} 10000\n" * 2
    cli("convert", "quotae", write("deck.dat", cards), "there.yaml")
    there = yaml.safe_load(cli("convert", "quotae", "deck.dat", "-").stdout)
    assert (there["ages"][0]["annual_growth"], there["runs"][0]["upper_quota_level"]) == (growth / 1e4, level)
    cli("convert", "quotae", "there.yaml", "back.dat")
    assert cli.tables("quotae", "back.dat") == cli.tables("quotae", "deck.dat")


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        (CALIFORNIA, "mortality: 0.5", "mortality: 0.5125", "0.5125 will not fit the 4 columns of M (F4.2)"),
        (CALIFORNIA, "biomass: 72230", "biomass: 7223012", "age 3 (biomass)"),
        ("isoe_mackerel.yaml", "first_age: 1", "first_age: 1\n  x: 1", "unknown key"),
        ("isoe_mackerel.yaml", "4: 1}", "4-10: 1, 11: 0.5}", "all fish older than 10 spawn"),
        ("isoe_weights.yaml", "15: 5.42", "15: 5.42, 16: 6", "up to 15"),
    ],
)
def test_convert_refuses_what_will_not_fit(cli, write, tmp_path, name, old, new, message):
    source = write("deck.yaml", edited(name, old, new))
    assert message in cli("convert", name.split("_")[0], source, "deck.dat", status=2).stderr
    assert not (tmp_path / "deck.dat").exists()


def test_yaml_pasted_with_unbreakable_blanks(cli, write):
    pasted = write("deck.yaml", sample(CALIFORNIA).replace(" ", "\u00a0"))
    assert cli("run", "quotae", pasted).stdout == cli("run", "quotae", DECKS / CALIFORNIA).stdout


@pytest.mark.parametrize(
    ("title", "warns"),
    [
        ("Mérou".encode(), False),
        ("Mérou à l'été".encode("cp1252"), False),
        ("Скумбрия".encode("cp1251"), True),
        ("Mérou ".encode() + "à".encode("cp1252"), True),
    ],
)
def test_text_that_may_be_garbled_gets_a_warning(cli, write, title, warns):
    path = write(
        "titled.yaml", b"title: " + title + b"\n" + re.sub(r"(?m)^title:.*\n", "", sample(CALIFORNIA)).encode()
    )
    result = cli("run", "quotae", path)
    assert ("may be garbled" in result.stderr) == warns
    assert ("Mérou" in result.stdout) != warns
