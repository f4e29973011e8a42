"""Real stocks as working groups keep them, against FLCore's figures and the same data as text."""

import pytest

import fishsim
from tests.support import PEERS, csv_rows

FILES = PEERS / "r_files"
pytestmark = pytest.mark.skipif(not FILES.is_dir(), reason="needs FISHSIM_PEER_DATA")


def test_every_assessed_stock_has_flcores_figures():
    for row in csv_rows(FILES / "answers.csv"):
        tables = fishsim.run("refpoints", FILES / row["file"], where=f"stock={row['stock']}").tables
        points = dict(zip(tables["reference_points"]["name"], tables["reference_points"]["f"], strict=True))
        for ours, theirs in (("year", "last_year"), ("spawning_biomass", "ssb"), ("mean_f", "mean_f")):
            assert tables["last_year"][ours] == pytest.approx([float(row[theirs])], rel=1e-6), row["stock"]
        if row["f40"]:
            assert points["f40"] == pytest.approx(float(row["f40"]), rel=1e-4), row["stock"]


def test_sams_lists_fit_as_its_folder_does():
    lists = fishsim.run("sam", FILES / "nscodData.RData", configuration=FILES / "nscodConf.RData").tables["summary"]
    folder = fishsim.run("sam", PEERS / "state_space" / "cod_ns").tables["summary"]
    assert lists["spawning_biomass"] == pytest.approx(folder["spawning_biomass"], rel=1e-6)


def test_flxsas_workspace_gives_flxsas_numbers():
    numbers = fishsim.run("vpa", FILES / "ple7a.RData", method="xsa").tables["numbers"]
    rows = [row for row in csv_rows(PEERS / "tuning" / "plaice_irish" / "answers_stock.csv") if row["run"] == "default"]
    expected = {(int(row["year"]), int(row["age"])): float(row["n"]) for row in rows}
    found = dict(zip(zip(numbers["year"], numbers["age"], strict=True), numbers["value"], strict=True))
    assert [found[cell] for cell in expected] == pytest.approx(list(expected.values()), rel=1e-5)


def test_every_tenth_stock_with_a_blim_gets_ices_points():
    rows = [row for row in csv_rows(FILES / "answers.csv") if row["official_blim"]]
    for row in rows[::10]:
        settings = {"where": f"stock={row['stock']}", "blim": row["official_blim"], "replicates": 20, "workers": 1}
        table = fishsim.run("mse", FILES / row["file"], ices=True, **settings).tables["reference_points"]
        assert table["ssb"][list(table["name"]).index("bpa")] == pytest.approx(1.4 * float(row["official_blim"]))
