"""The command in a report can be pasted into a unix shell or into Windows's."""

import shlex
from types import SimpleNamespace

import pytest

from fishsim.errors import Notes
from fishsim.programs import recipes
from fishsim.readers.declarations import TITLE


def command(source, title):
    notes = Notes()
    notes.from_command_line = True
    return recipes.recipe_of("refpoints", [TITLE], source, {"title": title}, notes).command


@pytest.mark.parametrize(
    "title", ["North bank", "Fisher's bank", "", "cod&ling", "{1: 0.2}", "a|b>c", "Færø", r"a\b c"]
)
def test_double_quotes_serve_every_shell(title):
    assert command("stock.csv", title) == f'fishsim run refpoints stock.csv --title "{title}"'
    assert shlex.split(command("stock.csv", title))[-1] == title


@pytest.mark.parametrize(
    ("title", "unix", "windows"),
    [
        ("US$ 5", "'US$ 5'", '"US$ 5"'),
        ('the "bank"', "'the \"bank\"'", '"the ""bank"""'),
        ("my data\\", "'my data\\'", '"my data\\\\"'),
    ],
)
def test_other_words_are_quoted_for_the_platform(monkeypatch, title, unix, windows):
    for platform, quoted in (("linux", unix), ("win32", windows)):
        monkeypatch.setattr(recipes, "sys", SimpleNamespace(platform=platform))
        assert command("stock.csv", title).endswith(f"--title {quoted}")
