"""What it takes to repeat a run: its command, its settings and its inputs."""

import csv
import hashlib
import io
import json
import re
import shlex
import sys
from collections.abc import Mapping, Sequence
from os import PathLike
from typing import Any

from fishsim.errors import InputError, Notes
from fishsim.readers.declarations import Setting
from fishsim.readers.source import Source
from fishsim.result import Input, Recipe

_BARE = re.compile(r"[\w%+=:,./-]+", re.ASCII)
_SPECIAL_IN_QUOTES = re.compile(r'["$`!\n\u201c-\u201e]|\\\\|\\\Z')


def recipe_of(
    name: str, settings: Sequence[Setting], source: object, options: Mapping[str, object], notes: Notes
) -> Recipe:
    given = {key: value for key, value in options.items() if value is not None}
    command = _command(name, settings, str(source), given) if notes.from_command_line else _call(name, source, given)
    defaults = [(one.name, one.default_words) for one in settings if one.default_words and one.name not in given]
    inputs = {(one.name, one.digest): one for one in map(_input, notes.sources) if one.digest}
    return Recipe(command, defaults, list(inputs.values()))


def _command(name: str, settings: Sequence[Setting], source: str, options: Mapping[str, object]) -> str:
    words = ["fishsim", "run", name, source]
    for setting in (one for one in settings if one.name in options):
        value = options[setting.name]
        if isinstance(value, bool):
            words.append(setting.option if value else f"--no-{setting.option[2:]}")
        else:
            words += [
                word for one in (value if isinstance(value, tuple) else [value]) for word in (setting.option, str(one))
            ]
    return " ".join(map(shell_word, words))


def shell_word(word: str) -> str:
    """Quoted alike for unix shells, cmd.exe and PowerShell where that can be, and otherwise for this platform."""
    if _BARE.fullmatch(word):
        return word
    if not _SPECIAL_IN_QUOTES.search(word):
        return f'"{word}"'
    if sys.platform != "win32":
        return shlex.quote(word)
    # Backslashes count double only before a quote. A doubled quote keeps cmd.exe within the quotes too.
    escaped = re.sub(r'(\\+)(?="|\Z)', r"\1\1", word).replace('"', '""')
    return f'"{escaped}"'


def _call(name: str, source: object, options: Mapping[str, object]) -> str:
    def shown(value: object) -> str:
        """What stands for a file is among the inputs, and has only its kind here."""
        plain = _plain(value)
        return f"<{type(value).__name__}>" if plain is None else repr(plain)

    keywords = (f"{key}={shown(value)}" for key, value in options.items())
    return f"fishsim.run({', '.join([repr(name), shown(source), *keywords])})"


def _plain(value: Any) -> Any:
    """As Python's own types; None for a table or a result."""
    if isinstance(value, Mapping):
        return {_plain(key): _plain(inner) for key, inner in value.items()}
    if isinstance(value, list | tuple | range):
        return [*map(_plain, value)]
    if hasattr(value, "tolist"):
        return _plain(value.to_dict()) if hasattr(value, "to_dict") else value.tolist()
    return str(value) if isinstance(value, PathLike) else value if isinstance(value, str | int | float) else None


def _input(source: Source) -> Input:
    try:
        if source.settings is not None and source.product is None:
            text = json.dumps(_plain(source.settings), indent=1, ensure_ascii=False)
        elif source.holds_table:
            csv.writer(buffer := io.StringIO(), lineterminator="\n").writerows(row.cells for row in source.rows())
            text = buffer.getvalue()
        else:
            text = "" if source.is_binary else source.text
    except InputError:  # a file that lay in a folder, and was not used
        text = ""
    data = source.data or text.encode(errors="replace")
    return Input(source.name, hashlib.sha256(data).hexdigest() if data else "", data, text)
