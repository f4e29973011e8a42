"""A program's settings, each declared once.

The option, the YAML key, the Python keyword, the help and the manual's table all follow from the declaration.
"""

import math
from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

from fishsim.errors import InputError, Notes, Place, quoted, suggestion
from fishsim.readers.fields import ANY, YEAR, Range
from fishsim.readers.settings import Node, Section, node_of
from fishsim.readers.source import Source


class Kind(NamedTuple):
    """The type of a setting's value."""

    words: str
    metavar: str  # empty for a switch
    read: Callable[[Node, Range, tuple[str, ...]], Any] | None = None  # None where the program reads the node itself
    on_repeat: str = "refuse"  # or "join" with commas, or "list"
    is_counted: bool = False  # a list has one value, or one for each age or year


TEXT = Kind("text", "TEXT", lambda node, *_: " ".join(node.text().split()))
FLAG = Kind("true or false", "", lambda node, *_: node.flag())
NAME = Kind("a name", "NAME", lambda node, _, choices: node.choice(choices))
NAMES = Kind("names", "NAME,NAME", lambda node, _, choices: [n.choice(choices) for n in node.separated()], "join")
WHOLE = Kind("a whole number", "N", lambda node, bounds, _: node.whole(bounds))
NUMBER = Kind("a number", "X", lambda node, bounds, _: node.number(bounds))
NUMBERS = Kind("numbers", "X,X", lambda node, bounds, _: [n.number(bounds) for n in node.separated()], "join")
SPAN = Kind("a range", "A-B", lambda node, bounds, _: node.span(YEAR if bounds == ANY else bounds))
SPANS = Kind("ranges", "A-B,C-D", lambda node, *_: [n.span() for n in node.separated()], "join")
BY_AGE = Kind("by age", "X,X", is_counted=True)
BY_YEAR = Kind("by year", "X,X", is_counted=True)
BY_YEAR_AND_AGE = Kind("by year and age", "X,X|FILE", is_counted=True)
FILE = Kind("a file", "FILE")
COLUMN = Kind("a column", "COLUMN")
CURVE = Kind("a curve", "CURVE")
MAPPING = Kind("a mapping", "'{KEY: VALUE}'")
LIST = Kind("a list", "'[...]'")


class Described(str):
    """A default that depends on the input, in words."""


class Setting(NamedTuple):
    name: str
    kind: Kind
    help: str
    default: Any = None
    bounds: Range = ANY
    unit: str = ""
    choices: tuple[str, ...] = ()
    common: bool = False  # help lists these first
    in_files: bool = True
    is_option: bool = True

    @property
    def option(self) -> str:
        return f"--{self.name.replace('_', '-')}"

    @property
    def limits(self) -> str:
        """What it may be, in words, beyond its kind."""
        return ", ".join(filter(None, (", ".join(self.choices).replace("_", "-"), self.bounds.words, self.unit)))

    @property
    def default_words(self) -> str:
        if isinstance(self.default, tuple):
            return "-".join(map(str, self.default))
        values = self.default if isinstance(self.default, list) else [] if self.default is None else [self.default]
        words = (
            str(v).lower() if isinstance(v, bool) else f"{v:g}" if isinstance(v, float) else str(v) for v in values
        )
        return ",".join(words).replace("_", "-" if self.choices else "_")


TITLE = Setting("title", TEXT, "A heading for the output.", Described("the input's name"))
SEED = Setting("seed", WHOLE, "The seed of the random numbers.", 0, Range(0))
TABLE_SETTINGS = (
    Setting(
        "where", Kind("column=value", "KEY=VALUE", None, "list"), "Use only the rows with this value in this column."
    ),
    Setting("sheet", TEXT, "The workbook's sheet.", Described("the one that holds a table")),
    Setting("decimal", NAME, "The decimal mark, where the table leaves it in doubt.", choices=("point", "comma")),
)


class Settings(Section):
    """What a user has set, read with the declared type, range and default.

    It keeps account of the settings that are looked at, so that any other can be said to have no effect.
    """

    def __init__(self, nodes: Mapping[str, Node], place: Place, declared: Iterable[Setting]) -> None:
        super().__init__(nodes, place)
        self.declared = {setting.name: setting for setting in declared}
        for name, node in nodes.items():
            if name in self.declared:
                node.notes.given[name] = node.place

    def __getitem__(self, key: str) -> Node:
        node = super().__getitem__(key)
        node.notes.asked_for.add(key)
        return node

    def get(self, key: str, default: Any = None) -> Any:
        return self[key] if key in self else default  # noqa: SIM401

    def value(self, key: str, default: Any = None, **narrower: float) -> Any:
        """`default` is for one that is only described. `narrower` are the ends of the range that the input sets."""
        setting = self.declared[key]
        if key not in self:
            return default if setting.default is None or isinstance(setting.default, Described) else setting.default
        assert setting.kind.read is not None
        return setting.kind.read(self[key], setting.bounds._replace(**narrower), setting.choices)

    def bounds(self, key: str) -> Range:
        return self.declared[key].bounds

    def limit_job(self, sizes: Mapping[str, int], limit: int, what: str, keys: Iterable[str]) -> None:
        """Refuse a job if the product of its `sizes` passes the limit. `keys` are the settings that can set them."""
        if (size := math.prod(sizes.values())) <= limit:
            return
        keys = list(keys)
        given = [key for key in keys if key in self] or keys[:1]
        names = [self.declared[key].option if self._is_option(key) else key for key in given]
        problem = f"{size:,} {what} is past the limit of {limit:,}"
        if len(sizes) > 1:
            problem += ": the job has " + " x ".join(f"{count:,} {words}" for words, count in sizes.items())
        raise InputError(self.place_of(given[0]), f"{problem}; reduce {' or '.join(names)}")

    def _is_option(self, key: str) -> bool:
        return self.place_of(key).source.startswith("option --")

    def under(self, root: Node, program: str) -> "Settings":
        """A file's settings, with these laid over them."""
        from fishsim.readers.yaml_file import top_section

        written = top_section(root, program, (name for name, setting in self.declared.items() if setting.in_files))
        for name in written.keys() & self.declared.keys():
            if self.declared[name].kind.is_counted:
                written[name] = written[name].counted()
        return Settings(written | self, written.place, self.declared.values())


def read_options(declared: Iterable[Setting], options: Mapping[str, object], source: Place, notes: Notes) -> Settings:
    """Options, or Python's keywords. Text in braces or brackets is YAML, so that any setting can be typed."""
    by_name = {setting.name: setting for setting in declared}
    nodes: dict[str, Node] = {}
    for name, value in options.items():
        if name not in by_name:
            raise InputError(Place("options"), f"{quoted(name)} is not known; {suggestion(name, by_name)}")
        setting = by_name[name]
        place = Place(f"option {setting.option}" if notes.from_command_line else f"keyword {name}")
        if setting.kind.on_repeat == "list" and isinstance(value, tuple) and any(map(_is_yaml, value)):
            items = [_option_node(setting, item, place, notes) for item in value]
            nodes[name] = items[0] if len(items) == 1 else Node(items, place, notes)
        elif value is not None:
            nodes[name] = _option_node(setting, value, place, notes)
        if name in nodes and setting.kind.is_counted:
            nodes[name] = nodes[name].counted()
    return Settings(nodes, source, by_name.values())


def _is_yaml(value: object) -> bool:
    return isinstance(value, str) and value[:1] + value[-1:] in ("{}", "[]")


def _option_node(setting: Setting, value: object, place: Place, notes: Notes) -> Node:
    if _is_yaml(value) and setting.kind not in (TEXT, COLUMN):
        from fishsim.readers.yaml_file import read_yaml

        return read_yaml(Source(place.source, str(value).encode()), notes)
    return node_of(value, place, notes, setting.name)


def read_settings(
    source: Source, options: Settings, program: str, data_key: str, notes: Notes, data_kind: str = ""
) -> Settings:
    """The settings of a program whose INPUT is either its own YAML or what `data_key` names.

    That may be a saved file, of the `data_kind` if its kind is not the key itself.
    """
    if source.is_yaml and not source.holds_table:
        from fishsim.readers.yaml_file import kind_of, read_yaml

        if kind_of(root := read_yaml(source, notes)) != (data_kind or data_key):
            return options.under(root, program)
    if data_key in options:
        options[data_key].fail(f"the input, {source.name}, is already the {data_key}")
    data = Node(source.name, source.place, notes, held=source)
    return Settings({data_key: data} | options, source.place, options.declared.values())
