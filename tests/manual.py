"""`python -m tests.manual` rewrites the manual's tables of settings, and redraws its figures from the samples."""

import contextlib
import re
import shlex
import tempfile
from pathlib import Path

from PIL import Image

import fishsim
from tests.conftest import Cli
from tests.support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FIGURES = ROOT / "docs" / "figures"
SHORT_FORMS = ("isoe", "quotae", "bmdp3r")
# A table follows `<!-- settings of vpa -->`, or `<!-- settings of project, less those of refpoints -->`.
TABLE = re.compile(r"(?m)^(<!-- settings of (\w+)(?:, less those of (\w+))? -->\n)(?:\n?\|.*\n)*")


def settings_table(program, listed_under=None):
    listed = fishsim.settings(listed_under) if listed_under else ()
    lines = ["| Setting | Meaning | Takes | Default |", "|---|---|---|---|"]
    for row in fishsim.settings(program):
        if row not in listed:
            takes = f"{row['type']}: {row['range']}".rstrip(": ") + f" ({row['unit']})" * bool(row["unit"])
            cells = (f"`{row['name']}`", row["help"].replace("*", "\\*"), takes, row["default"])
            lines.append(f"| {' | '.join(cells)} |")
    return "\n".join(lines) + "\n"


def with_current_tables(text):
    return TABLE.sub(lambda match: f"{match[1]}\n{settings_table(match[2], match[3])}", text)


def run_lines(cli, lines):
    printed = ""
    for line in lines:
        words = shlex.split(line, comments=True)
        words, output = (words[:-2], words[-1]) if ">" in words else (words, None)
        assert words[0] in ("fishsim", *SHORT_FORMS)
        result = cli(*(words[1:] if words[0] == "fishsim" else ["run", *words]))
        if output:
            Path(output).write_text(result.stdout)
        printed += result.stdout
    return printed


def blocks(page, language):
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```", page.read_text())


def run_commands(cli, page):
    """All that the page's commands print, in the current folder."""
    cli("examples", "samples")
    for name, text in re.findall(r"(?ms)^<!-- save as (\S+) -->\n```none\n(.*?)^```", page.read_text()):
        Path(name).write_text(text, encoding="utf-8")
    return "".join(run_lines(cli, block.replace("\\\n", " ").splitlines()) for block in blocks(page, "sh"))


def figure_names(page):
    return re.findall(r"\]\((?:docs/)?figures/([^)]+)\)", page.read_text())


def redraw(page):
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        run_commands(Cli(), page)
        for name in figure_names(page):
            Image.open(name).convert("RGB").quantize(256, dither=Image.Dither.NONE).save(FIGURES / name, optimize=True)


if __name__ == "__main__":
    FIGURES.mkdir(exist_ok=True)
    for page in PAGES:
        page.write_text(with_current_tables(page.read_text()))
        if figure_names(page):
            redraw(page)
