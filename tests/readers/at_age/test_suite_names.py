import pytest

import fishsim
from fishsim.readers.at_age.suite_names import sams_file
from fishsim.readers.source import Source
from tests.small_stock import (
    CATCH,
    CATCH_WEIGHT,
    INDEX,
    adapt,
    is_true,
    lowestoft,
    said,
    sams_files,
    survey_block,
    tuning_file,
    write_files,
)

USUAL = {"cn": "canum", "cw": "weca", "sw": "west", "nm": "natmor", "mo": "matprop", "survey": "fleet"}


def renamed(pattern, stems=None):
    files = {name.removesuffix(".dat"): text for name, text in sams_files().items()}
    return {pattern.format(stems[stem] if stems else stem): text for stem, text in files.items()}


def index_of(names):
    return "\n".join(["Stock", "1", *names, ""])


@pytest.mark.parametrize(
    ("pattern", "stems"),
    [("COD_{}.dat", None), ("{}_2021.dat", None), ("hadiv{}.DAT", None), ("{}.txt", None), ("cod-{}.txt", USUAL)],
)
def test_files_with_a_prefix_or_suffix(tmp_path, pattern, stems):
    result = adapt(write_files(tmp_path, renamed(pattern, stems)))
    assert is_true(result)
    assert not result.warnings


def test_two_stocks_in_a_folder(tmp_path):
    others = renamed("had_{}.dat") | {"had_survey.dat": tuning_file(survey_block(INDEX[::-1]))}
    write_files(tmp_path, renamed("cod_{}.dat") | others | {"cod_model.cfg": "", "model.cfg": ""})
    with pytest.raises(fishsim.InputError, match=r"several catches \(cod_cn.dat, had_cn.dat\)"):
        adapt(tmp_path, surveys=tmp_path / "cod_survey.dat")
    biology = {"m": 0.2, "weights": tmp_path / "cod_sw.dat", "maturity": tmp_path / "cod_mo.dat"}
    assert is_true(adapt(tmp_path / "cod_cn.dat", **biology))
    for stock, expected in (("cod", "cod_model.cfg"), ("had", "model.cfg")):
        catch = tmp_path / f"{stock}_cn.dat"
        assert sams_file(Source(catch.name, catch.read_bytes(), catch), "model.cfg") == tmp_path / expected


@pytest.mark.parametrize("stems", [None, USUAL])
def test_an_index_whose_files_share_a_type_code(tmp_path, stems):
    files = {name: text.replace("\n1 4\n", "\n1 3\n", 1) for name, text in renamed("{}.dat", stems).items()}
    files |= {name: sams_files()["survey.dat"] for name in files.keys() & {"survey.dat", "fleet.dat"}}
    result = adapt(write_files(tmp_path, files | {"index.txt": index_of(files)}) / "index.txt")
    assert is_true(result)
    assert said(result.notes, "its type code, 3, is not used")


def test_an_index_of_sams_files_passes_over_the_weights_of_discards(tmp_path):
    files = {"dw.dat": lowestoft(3, CATCH_WEIGHT / 2)} | sams_files()
    result = adapt(write_files(tmp_path, files | {"index.txt": index_of(files)}) / "index.txt")
    assert is_true(result)
    assert said(result.notes, "not used: dw.dat")


def test_a_usual_name_that_its_code_contradicts_is_doubted(tmp_path):
    files = renamed("{}.txt", USUAL)
    files["weca.txt"], files["west.txt"] = files["west.txt"], files["weca.txt"]
    result = adapt(write_files(tmp_path, files | {"index.txt": index_of(files)}) / "index.txt")
    assert is_true(result)
    assert said(result.warnings, "though its name says catch weights")


def test_the_surveys_that_an_index_lists_come_before_any_beside_it(tmp_path):
    files = sams_files()
    files["tuning/fleet.txt"] = files.pop("survey.dat")
    files |= {"index.txt": index_of(files), "old.txt": tuning_file(survey_block(INDEX[::-1]))}
    assert is_true(adapt(write_files(tmp_path, files) / "index.txt"))


@pytest.mark.parametrize("code", ["-9", "-99", "."])
def test_a_code_for_no_value_stops_only_a_job_that_needs_its_year(tmp_path, code):
    write_files(tmp_path, sams_files() | {"cn.dat": lowestoft(2, CATCH).replace(f"{CATCH[0, 1]:.12g}", code)})
    with pytest.raises(fishsim.InputError, match="the catch for 2009, age 2, is missing"):
        adapt(tmp_path)
    assert adapt(tmp_path, years="2010-2020").tables["fishing_mortality"]["value"][-1] == pytest.approx(0.7)


def test_a_column_of_other_years_is_not_read_as_the_first_age(tmp_path):
    rows = [[2010 + row, *values] for row, values in enumerate(CATCH)]
    with pytest.raises(fishsim.InputError, match="rows open with the years 2010 to 2021"):
        adapt(write_files(tmp_path, sams_files() | {"cn.dat": lowestoft(2, rows)}))


def test_rows_that_the_layout_code_leaves_out(tmp_path):
    files = sams_files()
    files["nm.dat"] += "0.3 0.3 0.3 0.3 0.3\n" * 11
    assert said(adapt(write_files(tmp_path, files)).warnings, "for a row a year, make it 1")
