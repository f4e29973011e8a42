"""What a model.cfg or a setting says of a survey, and XSA's controls as R writes them."""

import numpy as np
import pytest

import fishsim
from tests.small_stock import (
    INDEX,
    NUMBERS,
    SUMS,
    adapt,
    is_true,
    said,
    sams_files,
    survey_block,
    tuning_file,
    write_files,
)

NOISY = INDEX * np.exp(0.3 * np.sin(np.arange(INDEX.size) ** 2).reshape(INDEX.shape))


def folder_with(folder, *blocks, configuration=None):
    files = sams_files() | {"survey.dat": tuning_file(*blocks)}
    return write_files(folder, files | ({"model.cfg": configuration} if configuration else {}))


def sum_of(kind):
    return survey_block(SUMS[kind], "Acoustic", "0.5 0.5")


def xsa(folder, controls, **settings):
    return fishsim.run("vpa", folder, method="xsa", xsa=controls, plus_group=True, leave_one_out=False, **settings)


@pytest.mark.parametrize(
    ("code", "kind"), [(0, "spawning_biomass"), (2, "exploitable_biomass"), (5, "biomass"), (6, "numbers")]
)
def test_the_configuration_says_what_a_sum_measures(tmp_path, code, kind):
    configuration = f"$keyBiomassTreat\n -1 {code}\n$fracMixF\n 0.5\n"  # the second is a key that sam refuses
    result = adapt(folder_with(tmp_path, sum_of(kind), configuration=configuration))
    assert is_true(result)
    assert list(result.tables["surveys"]["measures"]) == [kind]
    assert not result.warnings


def test_a_setting_comes_before_the_configuration(tmp_path):
    folder_with(tmp_path, sum_of("exploitable_biomass"), configuration="$keyBiomassTreat\n -1 0\n")
    assert is_true(adapt(tmp_path, use_surveys={1: {"measures": "fishable_biomass"}}))


def test_a_survey_keeps_its_place_in_the_configuration_when_others_are_left_out(tmp_path):
    folder_with(tmp_path, sum_of("numbers"), sum_of("biomass"), configuration="$keyBiomassTreat\n -1 6 5\n")
    result = adapt(tmp_path, use_surveys=2)
    assert is_true(result)
    assert said(result.notes, "these surveys are not used: Acoustic (1)")


@pytest.mark.parametrize("configuration", [None, "$keyBiomassTreat\n -1 -1 5 5\n", "no keys"])
def test_otherwise_the_warning_gives_an_option_that_keeps_the_other_surveys(cli, tmp_path, configuration):
    folder_with(tmp_path, survey_block(), sum_of("biomass"), configuration=configuration)
    (warning,) = (one for one in adapt(tmp_path).warnings if "assumed to be an index of spawning biomass" in one)
    advised = warning.split("'")[1].replace("KIND", "biomass")
    tables = cli.tables("vpa", tmp_path, "--method", "adapt", "--plus-group", "--use-surveys", advised)
    assert [row["measures"] for row in tables["surveys"]] == ["numbers_at_age", "biomass"]


def test_a_name_that_says_spawning_biomass_is_not_doubted(tmp_path):
    result = adapt(folder_with(tmp_path, survey_block(SUMS["spawning_biomass"], "Egg SSB", "0.5 0.5")))
    assert is_true(result)
    assert not result.warnings


def test_xsa_does_not_ask_what_it_leaves_out(tmp_path):
    result = xsa(folder_with(tmp_path, survey_block(), sum_of("biomass")), {"maxit": 5})
    assert said(result.notes, "XSA cannot use an index summed over ages")
    assert not said(result.warnings, "Acoustic")


def test_an_index_of_the_catch_is_left_out(tmp_path):
    result = adapt(folder_with(tmp_path, survey_block(), sum_of("biomass"), configuration="$keyBiomassTreat\n-1 -1 1"))
    assert is_true(result)
    assert said(result.notes, "ADAPT cannot use an index of catch")


def test_the_configuration_marks_a_surveys_plus_group(tmp_path):
    pooled = np.column_stack([NUMBERS[:, :2], NUMBERS[:, 2:].sum(axis=1)])
    unmarked = adapt(folder_with(tmp_path, survey_block(pooled)))
    assert not is_true(unmarked)
    assert said(unmarked.notes, "taken as a true age (3 of Trawl)")
    folder_with(tmp_path, survey_block(pooled), configuration="$maxAgePlusGroup\n 1 1\n")
    assert is_true(adapt(tmp_path))
    assert list(adapt(tmp_path, use_surveys="1:1-2").tables["surveys"]["last_age"]) == [2]


def test_a_stock_tuned_to_exploitable_biomass_is_assessed_truly_in_a_simulation(tmp_path):
    stock = adapt(folder_with(tmp_path, sum_of("exploitable_biomass"), configuration="$keyBiomassTreat\n -1 2\n"))
    (tmp_path / "stock.yaml").write_text(stock.saved())
    settings = {"recruitment": "REC=1000", "sigma": 0, "f": [0, 0.4], "replicates": 1, "years": 3}
    result = fishsim.run("mse", tmp_path / "stock.yaml", assessment="adapt", **settings)
    assessment = result.tables["assessment"]
    assert list(assessment["failed_fits"]) == [0, 0]
    assert assessment["ssb_bias"][1] == pytest.approx(0, abs=1e-6)


def test_all_of_flxsas_controls_as_r_writes_them(tmp_path):
    folder = folder_with(tmp_path, survey_block(NOISY))
    in_r = (
        "{tol: 1e-09, maxit: 30L, min.nse: 0.3, fse: 0.5, rage: 0, qage: 10, shk.n: T, shk.f: TRUE, shk.yrs: 5, "
        "shk.ages: 5, window: 100, tsrange: 20, tspower: 3, vpa: F}"
    )
    result = xsa(folder, in_r)
    assert list(result.tables["numbers"]["value"]) == list(xsa(folder, {"maxit": 30}).tables["numbers"]["value"])
    assert said(result.notes, "window has no effect")
    with pytest.raises(fishsim.InputError, match="shk_yrs is repeated"):
        xsa(folder, "{shk.yrs: 3, shk_yrs: 4}")


def test_a_window_is_as_the_surveys_trimmed_to_it(tmp_path):
    folder = folder_with(tmp_path, survey_block(NOISY))
    trimmed = xsa(folder, {"maxit": 20}, use_surveys={1: {"years": "2014-2020"}}).tables["numbers"]["value"]
    assert xsa(folder, {"window": 7, "maxit": 20}).tables["numbers"]["value"] == pytest.approx(trimmed, rel=1e-6)


def test_shrinkage_over_no_years_and_no_ages_is_none(tmp_path):
    folder = folder_with(tmp_path, survey_block(NOISY))
    unshrunk = xsa(folder, {"shk_f": False, "maxit": 20}).tables["numbers"]["value"]
    assert xsa(folder, {"shk_yrs": 0, "shk_ages": 0, "maxit": 20}).tables["numbers"]["value"] == pytest.approx(unshrunk)


@pytest.mark.parametrize(("flag", "words"), [(1, "is a plus group"), (0, "is not a plus group")])
def test_the_configuration_says_whether_the_catch_has_a_plus_group(tmp_path, flag, words):
    folder_with(tmp_path, survey_block(INDEX), configuration=f"$maxAgePlusGroup\n {flag} 0\n")
    result = fishsim.run("vpa", tmp_path, terminal_f=0.5)
    assert said(result.answer().assumptions, words)
    assert not said(result.warnings, "may be a plus group")


def test_sam_finds_a_configuration_that_has_the_stocks_prefix(tmp_path):
    files = sams_files() | {"survey.dat": tuning_file(survey_block(NOISY)), "model.cfg": "$fbarRange\n 2 3\n"}
    write_files(tmp_path, {f"COD_{name}": text for name, text in files.items()})
    assert said(fishsim.check("sam", tmp_path).notes, "COD_model.cfg: this gives the model's structure")
