"""Input made to exhaust memory or the stack is refused by a process whose memory is capped."""

import io
import subprocess
import sys
import zipfile

import pytest

from tests.fuzz import FORMAT_DECK
from tests.support import edited, sample

MEMORY_CAP = 2**30
CAPPED = f"import resource, runpy; resource.setrlimit(resource.RLIMIT_AS, ({MEMORY_CAP},) * 2); runpy.run_module('fishsim', run_name='__main__')"
VPA = "vpa --m 0.5 --terminal-f 1"
MANY = 8_000_000


def doubling(line, first):
    return f"a0: &a0 {first}\n" + "".join(f"a{n + 1}: &a{n + 1} {line.replace('@', f'*a{n}')}\n" for n in range(60))


def packed_blanks():
    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/sharedStrings.xml", b" " * (201 * 2**20))
    return data.getvalue()


def bmdp(old, new):
    return FORMAT_DECK.format("(2F6.0)").replace(old, new)


INPUTS = {
    "aliases.yaml": ("quotae", lambda: doubling("[@, @]", "[1]")),
    "merges.yaml": ("vpa", lambda: doubling("{<<: [@, @]}", "{x: 1}")),
    "deep.yaml": ("monthly", lambda: "a: " + "[" * MANY),
    "deep_blocks.yaml": ("risk", lambda: "a:\n" + "- " * MANY),
    "long.yaml": ("isoe", lambda: "a: [" + "1," * MANY + "]"),
    "lines.yaml": ("isoe", lambda: "a:\n" + "- 1\n" * MANY),
    "years.yaml": ("quotae", lambda: edited("quotae_california.yaml", "years: 100", "years: 1000000000")),
    "ages.yaml": ("isoe", lambda: edited("isoe_mackerel.yaml", "4: 1}", "4-999999999: 1}")),
    "cards.dat": ("quotae", lambda: " 1\n" * MANY),
    "formula.dat": ("quotae", lambda: "REC=" + "(" * 9000 + "\n" + sample("quotae_california.dat")),
    "repeats.dat": ("bmdp3r", lambda: FORMAT_DECK.format("(999(999(999(999(1X)))),2F6.0)")),
    "groups.dat": ("bmdp3r", lambda: FORMAT_DECK.format("(" * 4000 + "2F6.0" + ")" * 4000)),
    "skips.dat": ("bmdp3r", lambda: FORMAT_DECK.format("(999999999999X,2F6.0)")),
    "variables.dat": ("bmdp3r", lambda: bmdp("VARIABLES ARE 2", "VARIABLES ARE 999999999")),
    "repeated_values.dat": ("bmdp3r", lambda: bmdp("ARE 1, 1", "ARE 999999999*1")),
    "listed_values.dat": ("bmdp3r", lambda: bmdp("ARE 1, 1", "ARE " + ("1," * 4000 + "\n") * 1900 + "1")),
    "free.dat": ("bmdp3r", lambda: bmdp("'(2F6.0)'", "FREE") + "1 " * MANY),
    "transform.dat": ("bmdp3r", lambda: bmdp("/REGRESS", "/TRANSFORM X(1)=" + "(" * 9000 + ".\n/REGRESS")),
    "transforms.dat": (
        "bmdp3r",
        lambda: bmdp("/REGRESS", "/TRANSFORM " + ("X(1)=X(1). " * 800 + "\n") * 1900 + "/REGRESS"),
    ),
    "lowestoft_years.dat": (VPA, lambda: "Catch\n1 2\n1 999999999\n1 400\n3\n1\n"),
    "lowestoft_values.dat": (VPA, lambda: "Catch\n1 2\n1990 1995\n1 4\n1\n" + "1 " * MANY),
    "wide.csv": ("recruit", lambda: "a," * MANY),
    "tall.csv": ("trends", lambda: "1,2\n" * MANY),
    "open_quote.csv": ("recruit", lambda: 'ssb,recruits\n1,"' + "1" * MANY),
    "sparse.csv": (VPA, lambda: "year,age,catch\n1,1,5\n99999,499,5\n"),
    "ragged.csv": ("recruit", lambda: "a," * 200_000 + "a\n" + "1,2\n" * 200_000),
    "packed.xlsx": ("recruit", packed_blanks),
    "long.pun": ("diff", lambda: "1 " * 2 * MANY),
    "long.out": ("diff", lambda: "x" + " 1" * 2 * MANY),
    "long.json": ("diff", lambda: '{"tables": {"t": [' + "{}," * MANY + "{}]}}"),
    "deep.json": ("diff", lambda: '{"tables":' + "[" * MANY),
}


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the cap")
@pytest.mark.parametrize("name", INPUTS)
def test_refused_within_the_cap(write, name):
    program, content = INPUTS[name]
    path = write(name, content())
    arguments = ["diff", path, path] if program == "diff" else ["run", *program.split(), path]
    result = subprocess.run([sys.executable, "-c", CAPPED, *arguments], capture_output=True, text=True, check=False)
    assert (result.returncode, result.stdout) == (2, ""), result.stderr[-500:]
    assert name in result.stderr
    assert len(result.stderr) < 1000
