"""No list of amounts misreads a thousands comma in silence. The settings to try come from the declarations."""

import json

import pytest

import fishsim
from fishsim.programs import SUMMARIES, program_named
from tests.support import DECKS, column, edited

STOCK = "age,number,selectivity,m,weight,maturity\n1,90000,0.5,0.3,0.2,0.3\n2,60000,1,0.3,0.6,1\n"
CATCH = "year,1,2\n" + "".join(f"{year},100,50\n" for year in (2001, 2002))
RICKER = "5*SPOP*EXP(-0.00001*SPOP)"
SOUND = {  # settings with which each program that has a list of amounts reads its input
    "mse": {"stock": "stock.csv", "recruitment": RICKER, "sigma": 0.3, "blim": 100, "f": 0.2, "quota_proportion": 0.1},
    "project": {"stock": "stock.csv", "f": 0.2, "recruits": 1000},
    "refpoints": {"stock": "stock.csv"},
    "risk": {"deck": str(DECKS / "quotae_one_policy.yaml"), "sigma": 0.3},
    "vpa": {"catch": "catch.csv", "m": 0.2, "terminal_f": 0.5, "weights": 1, "maturity": 1},
    "monthly": {"stocks": {"cod": {"constant_biomass": 1000, "catchability": 0.001}}},
    "trends": {"data": str(DECKS / "sardine_indices.csv")},
}
COMPANY = {
    "tac_changes": {
        "advice": True,
        "fmsy": 0.2,
        "btrigger": 12000,
        "blim": 9000,
        "previous_tac": 1000,
        "intermediate_f": 0.2,
    },
    "lift_limits_below": {"rule": "F=0.2", "max_decrease": 0.2},
    "k": {"method": "maccall"},
    "catch_ratios": {"catch_at_age": str(DECKS / "sardine_catch.csv")},
}
AMOUNTS = [
    (program, setting.name)
    for program in SUMMARIES
    if program != "sam"  # its amounts are vpa's own settings, and it takes no catch of only two years
    for setting in program_named(program).settings
    if setting.kind.metavar.startswith(("X,X", "B,B")) and not setting.bounds.complaint(10_000)
]
ROUTES = ("option", "brackets", "plain", "flow", "python")


@pytest.fixture
def remarks(cli, write):
    """The exit status, and the warnings and error, of reading a list that is typed in one of the ways."""
    write("stock.csv", STOCK)
    write("catch.csv", CATCH)

    def read(program, name, text, route="option"):
        rivals = {name, "terminal_f"} if name == "terminal_numbers" else {name}
        settings = SOUND[program] | COMPANY.get(name, {})
        lines = [f"{key}: {json.dumps(value)}" for key, value in settings.items() if key not in rivals]
        typed = f"[{text}]" if route in ("brackets", "flow") else text
        if route in ("plain", "flow"):
            lines.append(f"{name}: {typed}")
        job = write("job.yaml", "\n".join(lines))
        if route == "python":
            try:
                return 0, "\n".join(fishsim.check(program, job, **{name: text}).warnings)
            except fishsim.InputError as error:
                return 2, str(error)
        options = [f"--{name.replace('_', '-')}", typed] if route in ("option", "brackets") else []
        result = cli("check", program, job, *options, status=None)
        return result.exit_code, result.stderr

    return read


def test_the_declarations_give_the_lists_of_biomasses_and_catches():
    assert set(AMOUNTS) >= {
        ("mse", "btrigger"),
        ("project", "catch"),
        ("risk", "lower_quota_level"),
        ("vpa", "landings"),
    }


@pytest.mark.parametrize(("program", "name"), AMOUNTS)
def test_every_list_of_amounts_refuses_a_padded_value_and_doubts_a_split_one(remarks, program, name):
    for route in ROUTES:
        status, said = remarks(program, name, "10,000", route)
        assert status == 2
        assert 'no thousands separator, as in "10000"' in said, route
        status, said = remarks(program, name, "2,500", route)
        assert 'leave it out, as in "2500"' in said or (route == "python" and status == 2), route
    assert "thousands" not in remarks(program, name, "2, 500")[1]


@pytest.mark.parametrize("route", ROUTES)
@pytest.mark.parametrize(
    ("text", "status", "mended"),
    [
        ("12,500,25,000", 2, "12500,25000"),
        ("1,050", 2, "1050"),
        ("10, 000", 2, "10000"),
        ("10,000:50,000:10,000", 2, "10000:50000:10000"),
        ("12,500,37,500", 0, "12500,37500"),
        ("1,250,500", 0, "1250500"),
        ("250,500", 0, "250500"),
        ("0,2,500", 0, "0,2500"),
        ("5000,12,500", 0, "5000,12500"),
        ("2,500.5", 0, "2500.5"),
        ("1,500:5000:500", 0, "1500:5000:500"),
        ("0:9000:2,500", 0, "0:9000:2500"),
    ],
)
def test_the_message_says_what_to_type(remarks, route, text, status, mended):
    outcome, said = remarks("mse", "btrigger", text, route)
    assert outcome == status
    assert f'as in "{mended}"' in said


@pytest.mark.parametrize("route", ROUTES)
@pytest.mark.parametrize(
    "text", ["0,500", "500,1000", "1000,500", "100,200,300", "0,250,500,750", "2, 500", "0.5,100", "10,50", "2_500"]
)
def test_a_plain_list_gets_no_warning(remarks, route, text):
    assert remarks("project", "catch", text, route) == (0, "")


def test_a_list_whose_joined_value_is_out_of_bounds_gets_no_warning(remarks):
    assert remarks("refpoints", "f", "1,100") == (0, "")


def test_a_list_with_a_value_for_each_age_gets_no_warning(cli, write):
    stock = write("stock.csv", STOCK + "3,100,1,0.3,1,1\n4,100,1,0.3,1,1\n")
    assert "thousands" not in cli("check", "refpoints", stock, "--weight", "15,120,480,460").stderr


def test_a_repeated_option_is_plainly_a_list_and_a_doubted_one_keeps_its_meaning(cli, write):
    job = ("project", write("stock.csv", STOCK), "--years", 1, "--recruits", 1000)
    repeated, doubted = cli.json(*job, "--catch", 2, "--catch", 500), cli.json(*job, "--catch", "2,500")
    assert (repeated["warnings"], len(doubted["warnings"])) == ([], 1)
    for result in (repeated, doubted):
        assert column(result["tables"]["projection"], "catch") == pytest.approx([2, 500])


@pytest.mark.parametrize(
    ("program", "name", "text"),
    [
        ("project", "number", "{1: 10,000, 2: 5,000}"),
        ("project", "number", "{1: 2,500, 2: 900}"),
        ("mse", "btrigger", "{first: 2,500, step: 100, count: 2}"),
        ("vpa", "landings", "{2001: 1,200, 2002: 900}"),
    ],
)
def test_a_number_split_in_a_mapping_is_refused(remarks, program, name, text):
    status, said = remarks(program, name, text, "plain")
    assert status == 2
    assert "is cut off from" in said


def test_lists_inside_other_settings(cli, write):
    sweep = write("sweep.yaml", edited("monthly_anchovy.yaml", "[100000, 250000,", "[100,000, 250,000,"))
    assert "no thousands separator" in cli.error("monthly", sweep)
    plan = cli.json("project", write("stock.csv", STOCK), "--recruits", 1, "--plan", "[{catch: [2,500]}]")
    assert 'as in "2500"' in plan["warnings"][0]
