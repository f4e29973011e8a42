import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fishsim.readers.cards.fortran_numbers import read_number, write_number
from tests.support import GOLDEN, RICKER, edited, sample

CALIFORNIA = "quotae_california.dat"
EXPECTED = (GOLDEN / "quotae_california.ricker-nonlinear.out").read_text()


@pytest.mark.parametrize(
    ("text", "decimals", "value"),
    [
        ("    ", None, 0),
        (" 1 2", None, 102),
        ("  -7", None, -7),
        ("3   ", None, 3000),
        ("  -150", 2, -1.5),
        ("12    ", 4, 12.0),
        (" .77  ", 4, 0.77),
        ("1.5E2", 2, 150.0),
        ("15E2", 1, 150.0),
        ("1.5-2", 0, 0.015),
        ("1.D1 ", 0, 1e10),
        ("   .", 2, 0.0),
        ("1.0", None, None),
        (" .5O", 2, None),
        ("1.2.", 2, None),
        ("  E2", 2, None),
        ("\u0663", None, None),
    ],
)
def test_fields(text, decimals, value):
    assert read_number(text, decimals) == value


@given(st.integers(-99999, 999999), st.integers(0, 6))
def test_an_implied_point_divides_by_a_power_of_ten(number, decimals):
    assert read_number(f"{number:6d}", decimals) == number / 10**decimals


@given(st.text("0123456789 ", min_size=1, max_size=8))
def test_blanks_are_zeros(text):
    assert read_number(text, None) == int(text.replace(" ", "0"))


@given(
    st.floats(allow_nan=False, allow_infinity=False, width=16) | st.floats(-1e9, 1e9),
    st.integers(4, 15),
    st.integers(0, 6),
)
def test_a_punched_number_reads_back_exactly(value, width, decimals):
    text = write_number(value, width, decimals)
    assert text is not None or len(repr(value)) > width
    assert text is None or (len(text), read_number(text, decimals)) == (width, value)


def numbered(text):
    return "".join(f"{line:<72}MAC{n:05d}\n" for n, line in enumerate(text.splitlines()))


@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.replace("\n", "\r\n").encode(),
        lambda text: text.replace("\n", "\r").encode(),
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: text.encode("utf-16-be"),
        lambda text: text.encode() + b"\x1a",
        lambda text: text.rstrip().encode() + b"\x1a",
        lambda text: (text + "\n  \n\n").encode(),
        lambda text: text.replace(" ", "\u00a0").encode(),
        lambda text: numbered(text).encode(),
    ],
)
def test_decks_as_people_save_them(cli, write, save):
    result = cli("run", "quotae", write("deck", save("REC=RICKER-NONLINEAR\n" + sample(CALIFORNIA))))
    assert result.stdout == EXPECTED
    assert result.stderr.count("warning") == 1  # the growth slip, as for the clean deck


def test_latin_1_title(cli, write):
    deck = write("deck", edited("isoe_mackerel.dat", "PACIFIC MACKEREL", "CABALLA DEL PACÍFICO").encode("latin-1"))
    assert "CABALLA DEL PACÍFICO" in cli("run", "isoe", deck).stdout


def test_a_letter_in_a_number(cli, write):
    write("quotae.dat", edited(CALIFORNIA, ".50 .00", ".5O .10"))
    assert cli.error("quotae", "quotae.dat", *RICKER) == (
        'quotae.dat, card 3, columns 25-28 (M, natural mortality): ".5O" is not a number\n'
        "   900000.  20000.  40000. .5O .10 .20 .00 .05  10\n"
        "                          ^^^^\n"
    )


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        (CALIFORNIA, " 2\n", " 3\n", "card 12, columns 1-4 (ITO, first year): the deck ends too soon"),
        (
            CALIFORNIA,
            "   5   6",
            "   7   6",
            "card 2, columns 13-16 (IET, last age at recruitment): 7 is above",
        ),
        (
            CALIFORNIA,
            " 72230",
            "-72230",
            "card 6, columns 1-6 (BPOP, starting biomass): must not be negative",
        ),
        (CALIFORNIA, " .88 ", " 1.8 ", "card 6, columns 7-12 (PS, proportion spawning): must be at most 1"),
        (CALIFORNIA, " 100", " 1.5", '(NYRS, number of years): "1.5" is not a whole number'),
        (
            CALIFORNIA,
            "  40000.",
            "  10000.",
            "(QBL, upper quota level): 10000 is below the lower quota level",
        ),
        (CALIFORNIA, ".00 .05", ".10-.05", "(QINC, step in quota proportion): the last of the 10 values"),
        (
            "isoe_mackerel.dat",
            ".030 20",
            ".050 21",
            "card 4, columns 26-30 (EINC, step in exploitation rate)",
        ),
        ("isoe_mackerel.dat", "-2.5222", " 2.5222", "card 5, columns 21-35 (T0, age at zero length)"),
        ("isoe_mackerel.dat", "  1 11", "  2 11", "card 4, columns 1-3 (IBERT"),
        ("isoe_weights.dat", "   118", "      ", "card 5, columns 19-24 (WT(4), weight at age 4)"),
        ("isoe_weights.dat", "  2  6  200   50  2   50 12", "  2 18  200    1999    1999", "past the limit"),
    ],
)
def test_bad_cards_are_named(cli, write, tmp_path, name, old, new, message):
    program = name.split("_")[0]
    options = RICKER if program == "quotae" else ()
    deck = write("deck", edited(name, old, new))
    assert message in cli.error(program, deck, *options, "--punch", "cards", "--csv", "out")
    assert [path.name for path in tmp_path.iterdir()] == ["deck"]


def test_a_later_run_cannot_outlast_the_series_or_add_ages(cli, write):
    head, _, tail = sample("quotae_transport.dat").rpartition("1946  30   1   5   6")
    assert "card 74, columns 5-8 (NYRS" in cli.error("quotae", write("a", f"{head}1946  31   1   5   6{tail}"))
    assert "no biology for age 7" in cli.error("quotae", write("b", f"{head}1946  30   1   5   7{tail}"))


def test_a_short_deck_is_not_filled_by_blank_lines(cli, write):
    deck = "".join(sample("quotae_one_policy.dat").splitlines(keepends=True)[:-1]) + "\n\n"
    assert "the prorated card for 1968 is missing" in cli.error("quotae", write("deck", deck))


def test_a_blank_that_changes_a_number_wins_with_a_warning(cli, write):
    result = cli("run", "quotae", write("deck", edited(CALIFORNIA, " 72230", "7223  ")), *RICKER)
    assert " 3      722300." in result.stdout
    assert 'card 6, columns 1-6 (BPOP, starting biomass): a blank after "7223  "' in result.stderr


def test_spare_cards_and_overlong_numbers_are_pointed_out(cli, write):
    assert (
        "2 card(s) after the last run"
        in cli("run", "quotae", write("a", edited(CALIFORNIA, " 2\n", " 1\n")), *RICKER).stderr
    )
    assert "runs on past" in cli("run", "quotae", write("b", edited(CALIFORNIA, "1.316", "1.31649")), *RICKER).stderr


def retyped(name, separator):
    text = re.sub(r"(?m)^( *\d+)1\.00 ", r"\1 1.00 ", sample(name))  # nobody retypes fields that touch
    return "".join(re.sub(" +", separator, line.strip()) + "\n" for line in text.splitlines())


@pytest.mark.parametrize("separator", [" ", "\t", ",", ", "])
@pytest.mark.parametrize("name", [CALIFORNIA, "quotae_transport.dat"])
def test_retyped_decks_are_read_by_separators(cli, write, name, separator):
    result = cli("run", "quotae", write("deck", retyped(name, separator)), *(RICKER if name == CALIFORNIA else ()))
    assert result.stdout == (EXPECTED if name == CALIFORNIA else (GOLDEN / "quotae_transport.out").read_text())
    assert "card 2 (control card): not in its columns" in result.stderr


@pytest.mark.parametrize("gap", ["\n", "\n\n"])
def test_the_rockfish_deck_as_a_pdf_gives_it(cli, write, gap):
    deck = write("deck", retyped("isoe_rockfish.dat", " ").replace("\n", gap))
    assert cli("run", "isoe", deck).stdout == (GOLDEN / "isoe_rockfish.out").read_text()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("203532 .00", "203531.00", "card 4 (age card): the card has lost its columns"),
        ("53521 1.00 1.2 1.103", "53521 1.00 1.2", "it has 3 numbers for the 4 fields"),
        (".20 .00 .05", ".20 1 .00", "QMIN could be 1 or 0.01"),
        ("72230 .88 1.282", "72230,,1.282", "a value is missing between its separators"),
        ("72230 .88 1.282 1.143", "72230 0,88 1,282 1,143", "decimal commas"),
        (".50 .00", ".5O .00", '(M, natural mortality): ".5O" is not a number'),
    ],
)
def test_an_ambiguous_card_is_named(cli, write, old, new, message):
    assert message in cli.error("quotae", write("deck", retyped(CALIFORNIA, " ").replace(old, new, 1)), *RICKER)


def test_prorated_values_moved_to_the_left_are_not_read_as_zeros(cli, write):
    deck = re.sub(
        r"(?m)^30N.{32}(.{15}).*",
        lambda match: " ".join(match[1].replace("-", " -").split()),
        sample("quotae_one_policy.dat"),
    )
    assert cli("run", "quotae", write("deck", deck)).stdout == (GOLDEN / "quotae_one_policy.out").read_text()


@given(st.lists(st.sampled_from(["keep", " ", "\t", ","]), min_size=11, max_size=11))
def test_a_partly_retyped_deck_is_right_or_says_so(cli, write, ways):
    lines = sample(CALIFORNIA).splitlines()
    cards = [line if way == "keep" else re.sub(" +", way, line.strip()) for line, way in zip(lines, ways, strict=True)]
    result = cli("run", "quotae", write("deck", "\n".join(cards)), *RICKER, status=None)
    if result.exit_code:
        assert result.exit_code == 2
        assert re.search(r"card \d+", result.stderr)
    else:
        assert result.stdout == EXPECTED or "counts as a zero" in result.stderr


@pytest.mark.parametrize(
    ("content", "message"), [(b"", "empty"), (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not a text file")]
)
def test_files_that_are_no_decks(cli, write, content, message):
    assert message in cli.error("isoe", write("deck", content))


def test_an_oversized_file_is_refused(cli, write):
    assert "past the limit of 32 MiB" in cli.error("isoe", write("deck", b" " * (32 * 2**20 + 1)))
