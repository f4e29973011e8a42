"""`python -m tests.manual` rewrites the manual's tables of settings from their declarations."""

import re

import fishsim
from tests.support import ROOT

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


if __name__ == "__main__":
    for page in (ROOT / "docs").glob("*.md"):
        page.write_text(with_current_tables(page.read_text()))
