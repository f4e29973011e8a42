import numpy as np
import pytest

import fishsim
from tests.small_stock import EFFORT, INDEX, NUMBERS, SUMS, YEARS, adapt, is_true, said, sams_files, write_files
from tests.support import table_text

CELLS = {"year": np.repeat(YEARS, 4), "age": np.tile([1, 2, 3, 4], len(YEARS)), "timing": [0] * INDEX.size}
EFFORTS = np.repeat(EFFORT, 4)
FLR = "slot,age,year,unit,season,area,iter,data,cname\n"


@pytest.fixture
def tuned(tmp_path):
    def tuned_to(text, **settings):
        write_files(tmp_path, sams_files() | {"index.csv": text})
        return adapt(tmp_path, **{"surveys": tmp_path / "index.csv"} | settings)

    return tuned_to


def flr_rows(slot, values, name="Trawl", season="all"):
    rows = []
    for year, row in zip(YEARS, values, strict=True):
        cells = enumerate(row, 1) if np.ndim(row) else [("all", row)]
        rows += [f"{slot},{age},{year},unique,{season},unique,1,{value},{name}\n" for age, value in cells]
    return "".join(rows)


@pytest.mark.parametrize("heading", ["cpue", "index", "LPUE (kg/h)", "number_per_hour"])
def test_a_rate_is_not_divided_by_effort(tuned, heading):
    result = tuned(table_text(**CELLS, effort=EFFORTS, **{heading: INDEX.ravel()}))
    assert is_true(result)
    assert said(result.notes, 'column "effort": this is not used')
    assert not result.warnings


@pytest.mark.parametrize(("heading", "is_doubted"), [("catch", False), ("catch.n", False), ("number", True)])
def test_a_catch_is_divided_by_effort(tuned, heading, is_doubted):
    result = tuned(table_text(**CELLS, effort=EFFORTS, **{heading: INDEX.ravel() * EFFORTS}))
    assert is_true(result)
    assert said(result.warnings if is_doubted else result.notes, "divided by this")
    assert bool(result.warnings) == is_doubted


def test_effort_may_differ_by_age_or_stand_on_one_row_of_its_year(tuned):
    by_cell = EFFORTS * (1 + np.arange(INDEX.size) % 3)
    assert is_true(tuned(table_text(**CELLS, effort=by_cell, catch=INDEX.ravel() * by_cell)))
    once = [effort if age == 1 else "" for effort, age in zip(EFFORTS, CELLS["age"], strict=True)]
    assert is_true(tuned(table_text(**CELLS, effort=once, catch=INDEX.ravel() * EFFORTS)))


@pytest.mark.parametrize("later", ["spring q1", "Spring_Q1", "SPRING  Q-1."])
def test_spellings_of_a_name_are_one_survey(tuned, later):
    names = np.where(CELLS["year"] < 2015, "Spring Q1", later)
    result = tuned(table_text(survey=names, **CELLS, index=INDEX.ravel()), use_surveys="spring-q1")
    assert list(result.tables["surveys"]["survey"]) == ["Spring Q1"]
    assert list(result.tables["surveys"]["values"]) == [INDEX.size]


def test_like_names_whose_rows_overlap_stay_apart(tuned):
    both = {name: np.tile(values, 2) for name, values in (CELLS | {"index": INDEX.ravel()}).items()}
    result = tuned(table_text(survey=np.repeat(["A", "a"], INDEX.size), **both))
    assert list(result.tables["surveys"]["survey"]) == ["A", "a"]
    assert said(result.warnings, "only in letter case")


def test_a_row_without_its_surveys_name_is_refused(tuned):
    with pytest.raises(fishsim.InputError, match=r"row 3.*name is missing"):
        tuned(table_text(survey=["Spring"] + [""] * (INDEX.size - 1), **CELLS, index=INDEX.ravel()))


def test_flrs_export_of_indices(tuned):
    text = FLR + flr_rows("catch.n", INDEX * EFFORT[:, None]) + flr_rows("index", INDEX) + flr_rows("effort", EFFORT)
    result = tuned(text)
    assert is_true(result)
    assert said(result.warnings, "(survey Trawl): its time of year is not given")
    assert is_true(tuned(text.replace(",cname", "").replace(",Trawl", "")))  # a lone FLIndex


def test_flrs_index_of_biomass(tuned):
    text = FLR + flr_rows("index", SUMS["biomass"]) + flr_rows("effort", EFFORT)
    result = tuned(text, use_surveys={1: {"timing": 0.5}})
    assert is_true(result)
    assert said(result.warnings, "assumed to be an index of total biomass")


def test_seasons_are_not_added_up_and_the_advice_chooses_one(cli, tuned, tmp_path):
    first = FLR + flr_rows("index", INDEX, season=1)
    assert is_true(tuned(first + flr_rows("index", np.full(INDEX.shape, "NA"), season=2)))
    with pytest.raises(fishsim.InputError, match="rows for each season") as refusal:
        tuned(first + flr_rows("index", INDEX[::-1], season=2))
    advised = str(refusal.value).split("'")[1]
    tables = cli.tables("vpa", tmp_path, "--method", "adapt", "--plus-group", "--surveys", advised)
    assert tables["residuals"][0]["observed"] == pytest.approx(INDEX[0, 0])


@pytest.mark.parametrize(
    ("heading", "kind"),
    [("Fishable biomass", "exploitable_biomass"), ("mature_biomass", "spawning_biomass"), ("TSB", "biomass")],
)
def test_a_heading_says_what_a_sum_measures(tuned, heading, kind):
    result = tuned(table_text(year=YEARS, timing=[0.5] * len(YEARS), **{heading: SUMS[kind]}))
    assert is_true(result)
    assert said(result.notes, f'its heading "{heading}" is taken to mean')


def test_a_heading_that_names_a_part_of_the_stock_is_doubted(tuned):
    result = tuned(table_text(year=YEARS, timing=[0.5] * len(YEARS), juvenile_biomass=SUMS["biomass"]))
    assert said(result.warnings, "is taken to mean total biomass")


def test_a_column_can_be_said_to_be_of_one_age(tuned):
    stated = {1: {"measures": "numbers_at_age", "ages": 2, "timing": 0}}
    assert is_true(tuned(table_text(year=YEARS, cpue=INDEX[:, 1]), use_surveys=stated))


def test_a_plus_group_that_starts_younger_in_some_years_is_no_true_age(tuned):
    long, wide = ["year,age,timing,index"], ["year,timing,1,2,3+,3,4"]
    for year, row in zip(YEARS, NUMBERS, strict=True):
        values = {"1": row[0], "2": row[1]} | ({"3+": row[2:].sum()} if year < 2014 else {"3": row[2], "4": row[3]})
        long += [f"{year},{age},0,{value}" for age, value in values.items()]
        wide += [f"{year},0," + ",".join(str(values.get(age, "")) for age in ("1", "2", "3+", "3", "4"))]
    for lines in (long, wide):
        result = tuned("\n".join(lines))
        assert is_true(result)
        assert said(result.notes, "its values for 3+ are not used")


def test_a_year_with_no_survey_needs_no_timing(tuned):
    text = table_text(**CELLS, index=INDEX.ravel()) + "2008,1,NA,NA\n"
    assert is_true(tuned(text))


def test_a_survey_that_ends_before_it_starts_is_doubted(tuned):
    result = tuned(table_text(**CELLS, index=INDEX.ravel()), use_surveys={1: {"timing": [0.9, 0.1]}})
    assert said(result.warnings, "starts at 0.9 and ends at 0.1")


def test_pandas_row_numbers_are_not_the_index(tuned):
    assert is_true(tuned(table_text(index=range(INDEX.size), **CELLS, cpue=INDEX.ravel())))
