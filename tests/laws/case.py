"""An input to a program, the routes by which it can be run, and what comes of a run."""

import csv
import io
import re
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import yaml

import fishsim

INPUT = "input.yaml"
# These repeat the settings. A setting that changes nothing else has had no effect.
ECHOES = ("settings", "recruitment")
# These columns name a file or spell out a formula, and so differ by route.
_NAMES = ("title", "recruitment")
_OUTCOMES = {}
_DUMPER = getattr(yaml, "CSafeDumper", yaml.SafeDumper)


def yaml_text(value, flow=None):
    return yaml.dump(value, Dumper=_DUMPER, sort_keys=False, default_flow_style=flow, width=10_000)


@cache
def saved_text(result):
    return result.saved()


@dataclass(frozen=True)
class Case:
    """A sound input. In `settings`, text that is a key of `files` names that file."""

    program: str
    name: str
    stock: object  # the RandomStock that it was made from, which gives the scale of values to try
    settings: dict
    files: dict = field(default_factory=dict)  # text, or a Result that is to be saved
    deck: str | None = None  # the file that is the input, in which case the settings are options
    examples: dict = field(default_factory=dict)  # by setting, a value that its kind cannot suggest
    defaults: dict = field(default_factory=dict)  # by setting, the value of a default that depends on the input
    watched: tuple = ()  # if any, the only tables that count as the result
    only: tuple = ()  # if any, the only settings and files to try
    is_sound: bool = True  # so it earns no warning

    def but(self, **settings):
        """None leaves a setting out."""
        return replace(self, settings={k: v for k, v in (self.settings | settings).items() if v is not None})

    def texts(self):
        texts = {name: file if isinstance(file, str) else saved_text(file) for name, file in self.files.items()}
        return texts if self.deck else texts | {INPUT: yaml_text({"program": self.program} | self.settings)}

    def named_files(self):
        """The files that the input names, itself or through an index."""
        texts = self.texts()
        named = {self.deck or INPUT}
        for text in (str(self.settings), texts.get("index.txt", "")):
            named |= {name for name in texts if name in text}
        return {name: text for name, text in texts.items() if name in named}


class Outcome:
    """A result, or the message of a refusal."""

    def __init__(self, case, source, options):
        self.result, self.refusal, self._watched = None, None, case.watched
        try:
            self.result = fishsim.run(case.program, source, **options)
        except (fishsim.InputError, fishsim.ComputationError) as error:
            self.refusal = str(error)

    def remarks(self):
        """All that the output says in words of its input."""
        result = self.result
        return [*result.warnings, *result.notes, *(result.answer().assumptions if result.answer else ())]

    def difference(self, other):
        """The first part of the result that differs by more than rounding, or None."""
        if self.refusal or other.refusal:
            return None if self.refusal and other.refusal else f"a refusal ({self.refusal or other.refusal})"
        ours, theirs = self._parts(), other._parts()
        for name in [*ours, *theirs]:
            if name not in ours or name not in theirs or not _is_same(ours[name], theirs[name]):
                return name
        if self._watched:
            return None
        ours, theirs = self._written, other._written
        return None if all(map(_is_same, ours, theirs)) else "the saved file or cards"

    def _parts(self):
        return {
            f"{name}.{column}": values
            for name, table in self.result.tables.items()
            if name in self._watched or not (self._watched or name in ECHOES)
            for column, values in table.items()
            if column not in _NAMES
        }

    @cached_property
    def _written(self):
        """The words and the numbers of what it would save or punch."""
        result = self.result
        try:
            text = saved_text(result) if result.saved else result.cards() if result.cards else ""
        except fishsim.InputError:
            text = ""
        text = re.sub(r"(?m)^(title|fitted_to):.*(\n  .*)*", "", text)
        number = r"-?[0-9]+\.?[0-9]*(?:e[-+]?[0-9]+)?"
        return np.array(re.sub(number, " ", text).split(), object), np.array(re.findall(number, text), float)

    def words(self):
        """The printout and the figures."""
        return self.result.pages() + repr(self.result.figures())


def _is_same(ours, theirs):
    if len(ours) != len(theirs):
        return False
    try:
        ours, theirs = np.asarray(ours, float), np.asarray(theirs, float)
    except (TypeError, ValueError):
        return all(a == b or (a != a and b != b) for a, b in zip(ours, theirs, strict=True))
    # The F at a peak, such as Fmax, is found to only half of a float's digits.
    return np.allclose(ours, theirs, rtol=1e-6, atol=1e-12, equal_nan=True)


def _with_files(value, files):
    """The value, with each file's name replaced by what stands for the file."""
    if isinstance(value, dict):
        return {key: _with_files(inner, files) for key, inner in value.items()}
    if isinstance(value, list):
        return [_with_files(inner, files) for inner in value]
    return files[value]() if isinstance(value, str) and value in files else value


class Folder(TemporaryDirectory):
    """A case's files on disk. `changed` gives other texts for some."""

    def __init__(self, case, changed=None):
        super().__init__()
        self.path, texts = Path(self.name), case.named_files() | (changed or {})
        for name, text in texts.items():
            (self.path / name).write_text(text)
        self.paths = {name: (self.path / name).as_posix for name in texts}

    def __enter__(self):
        return self


def from_files(case, changed=None):
    """Several laws ask for the same run, which is made once."""
    if changed:
        return _run_in_folder(case, changed)
    key = case.program, case.deck, case.watched, repr(case.settings), *case.named_files().values()
    if key not in _OUTCOMES:
        _OUTCOMES[key] = _run_in_folder(case, None)
    return _OUTCOMES[key]


def _run_in_folder(case, changed):
    with Folder(case, changed) as folder:
        options = _with_files(case.settings, folder.paths) if case.deck else {}
        return Outcome(case, folder.path / (case.deck or INPUT), options)


def from_options(case, names):
    """These settings are taken out of the YAML, and typed as on a command line."""

    def typed(value):
        if isinstance(value, list) and all(isinstance(item, int | float) for item in value):
            return ",".join(map(str, value))
        return yaml_text(value, flow=True).strip() if isinstance(value, dict | list) else str(value)

    rest = case.but(**dict.fromkeys(names))
    with Folder(case, {INPUT: rest.texts()[INPUT]}) as folder:
        options = {name: typed(_with_files(case.settings[name], folder.paths)) for name in names}
        return Outcome(case, folder.path / INPUT, options)


def from_memory(case):
    """Settings are a mapping, tables are columns, results are not saved, and other files are open."""

    def held(name):
        file = case.files[name]
        if name.endswith(".csv"):
            header, *rows = csv.reader(io.StringIO(file))
            return {key: list(map(_typed_cell, cells)) for key, *cells in zip(header, *rows, strict=True)}
        return io.StringIO(file) if isinstance(file, str) else file

    with Folder(case) as folder:  # an index names the files beside it, and so must be on disk
        files = folder.paths | {name: lambda name=name: held(name) for name in case.files if name != "index.txt"}
        settings = _with_files(case.settings, files)
        if case.deck:
            return Outcome(case, held(case.deck), settings)
        return Outcome(case, {"program": case.program} | settings, {})


def _typed_cell(text):
    try:
        return int(text) if text.isdigit() else float(text)
    except ValueError:
        return text


def converted(case, name):
    """The case as a deck or as YAML, by the name's ending. Its settings stay options if they were."""
    with Folder(case) as folder:
        fishsim.convert(case.program, folder.path / (case.deck or INPUT), folder.path / name)
        files = case.files | {name: (folder.path / name).read_text()}
    return replace(case, settings=case.settings if case.deck else {}, files=files, deck=name)
