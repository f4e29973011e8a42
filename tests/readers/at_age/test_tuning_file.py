import numpy as np
import pytest

from fishsim.errors import InputError, Notes
from fishsim.readers.at_age.tuning_file import is_tuning_file, read_tuning_file
from fishsim.readers.source import Source

BLOCK = "{name}\n2001 2003\n1 1 0.1 0.2\n1 2\n2 10 20\n2 30 40\n2 50 60\n"
ONE = "Surveys\n101\n" + BLOCK.format(name="Spring")
VALUES = [[5, 10], [15, 20], [25, 30]]


def read(text):
    source, notes = Source("fleet.txt", text.encode()), Notes()
    assert is_tuning_file(source)
    return read_tuning_file(source, notes), notes


@pytest.mark.parametrize(
    ("lines", "names"),
    [
        (["#1 Spring", "#2 Autumn"], ["#1 Spring", "#2 Autumn"]),
        (["Spring", "!Autumn"], ["Spring", "!Autumn"]),
        (["# A comment\nSpring #1", "Autumn\n# A comment"], ["Spring #1", "Autumn"]),
        (["Spring", ""], ["Spring", "survey 2"]),
        (["1", "2"], ["1", "2"]),
    ],
)
def test_names(lines, names):
    surveys, notes = read("Surveys\n102\n" + "".join(BLOCK.format(name=line) for line in lines))
    assert [survey.name for survey in surveys] == names
    assert [survey.values.tolist() for survey in surveys] == [VALUES, VALUES]
    assert not notes.warnings


def test_years_of_a_model_and_rows_that_look_like_a_header():
    (survey,), _ = read("Surveys\n101\nSpring\n1 3\n1 1 0 0\n1 3\n1 1 0.5 0.75\n1 2 3 4\n1 5 6 7\n")
    assert (survey.years, survey.values[0].tolist()) == (range(1, 4), [1, 0.5, 0.75])


@pytest.mark.parametrize("timing", ["NA NA", "0.1 NA", "NaN NaN"])
def test_a_missing_timing(timing):
    assert read(ONE.replace("0.1 0.2", timing))[0][0].timing is None


def test_a_marked_plus_group():
    assert read(ONE.replace("\n1 2\n", "\n1 2+\n"))[0][0].plus_group


def test_check_does_not_say_what_a_sum_measures():
    _, notes = read(ONE.replace("\n1 2\n", "\n-1 -1\n"))
    assert notes.readings[0].value == "2001-2003, a sum over ages, 0.1-0.2, divided by its effort"
    assert "the rest are not used" in notes.assumed[0]


def test_a_row_with_a_number_too_many_is_doubted():
    assert "line 8" in read(ONE.replace("30 40", "3 0 40"))[1].warnings[0]


def test_a_code_for_no_effort_gives_no_index():
    assert np.isnan(read(ONE.replace("2 30 40", "-9 -9 -9"))[0][0].values[1]).all()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (ONE.replace("1 1 0.1 0.2", "0.1 0.2"), "line 5: expected the survey's timing"),
        (ONE.replace("2001 2003", "2001-2003"), "line 4: expected the survey's first and last year"),
        (
            ONE.replace("2 10", "2002 2 10").replace("2 30", "2003 2 30").replace("2 50", "2004 2 50"),
            "rows open with the years 2002 to 2004, but line 4 gives 2001 to 2003",
        ),
    ],
    ids=["timing", "years", "rows"],
)
def test_faults_are_named(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_a_survey_with_a_faulty_header_is_not_offered_as_more_years():
    _, notes = read(ONE + BLOCK.format(name="Autumn").replace("2001 2003", "2001-2003"))
    assert "if they are another survey's" in notes.warnings[0]
