"""A job that is too large is refused as it is read, with the setting that makes it so."""

import pytest

from tests.support import DECKS, RICKER, table_text

MSE = ("mse", DECKS / "simulated" / "stock.csv", "--blim", 5000)
RISK = ("risk", DECKS / "quotae_california.dat", *RICKER, "--sigma", 0.5)
PROJECT = ("project", DECKS / "simulated" / "stock.csv")


def counting(count):
    return ", ".join(str(n / count) for n in range(1, count + 1))


@pytest.mark.parametrize(
    ("job", "options", "said"),
    [
        (
            MSE,
            "--f 0:1:0.0001 --start today --years 1000 --replicates 2",
            "10,001 rules x 1,000 years; reduce --f or --years",
        ),
        (
            MSE,
            "--catch 0:10000:1 --burn-in 500 --start today",
            "10,001 rules x 1,000 years; reduce --catch or --burn-in",
        ),
        (MSE, "--f 0.3 --rebuild-by 20299 --replicates 10", "option --rebuild-by: 18,"),
        (
            MSE,
            "--f 0.3 --burn-in 4000000 --replicates 1",
            "option --burn-in: 4,000,050 years to simulate is past the limit of 10,000",
        ),
        (MSE, "--f 0.3 --burn-in 6000 --start today --replicates 1", "option --burn-in: 12,000 years"),
        (MSE, "--f 0.3 --replicates 100000", "100,000 replicates x 200 years; reduce --replicates"),
        (MSE, "--f 0:1:0.00006 --replicates 50000", "stock-years is past the limit"),
        (RISK, "--replicates 2000 --years 9000", "2,000 replicates x 9,000 years; reduce --replicates or --years"),
        (RISK, "--quota-proportion-count 900000", "option --quota-proportion-count"),
    ],
)
def test_simulations(cli, job, options, said):
    assert said in cli("check", *job, *options.split(), status=2).stderr


def test_a_sweep_of_quota_levels(cli):
    said = cli("check", *RISK, "--lower-quota-level", counting(1001), status=2).stderr
    assert "reduce --lower-quota-level" in said


def test_catch_options(cli, write):
    said = cli("check", *PROJECT, "--f", counting(30), "--years", 9000, status=2).stderr
    assert "30 options x 9,000 years; reduce --years or --f" in said
    old = write(
        "old.csv", "age,number,selectivity,m,weight,maturity\n" + "".join(f"{n},9,1,0.1,1,1\n" for n in range(400))
    )
    assert "x 400 ages" in cli("check", "project", old, "--f", counting(20), "--years", 9000, status=2).stderr


def test_refits_of_a_long_series(cli, write):
    years = range(1, 3001)
    catch = write("catch.csv", table_text(year=years, **{f"age{age}": [100] * len(years) for age in (1, 2, 3)}))
    job = ("check", "vpa", catch, "--m", 0.2, "--terminal-f", 0.5)
    assert "2,000 further runs x 3,000 years" in cli(*job, "--retrospective", 2000, status=2).stderr
    tuned = ("check", "vpa", catch, "--m", 0.2, "--method", "xsa", "--surveys", catch)
    assert "20,000 resamples x 3,000 years" in cli(*tuned, "--bootstrap", 20000, status=2).stderr
