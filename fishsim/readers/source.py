"""Input files: opening them, and decoding them however they were saved."""

import codecs
import re
import sys
from collections.abc import Mapping
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fishsim import limits
from fishsim.errors import InputError, Notes, Place
from fishsim.readers.foreign import refuse_if_foreign
from fishsim.readers.r.packing import is_from_r

if TYPE_CHECKING:
    from fishsim.readers.tables.rows import Row

Location = str | PathLike[str]

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NOT_WESTERN = rb"[\x80-\xff]{3}|[\xc2-\xdf][\x80-\xbf]"  # another script, or UTF-8 with a stray byte elsewhere
_YAML_ENDINGS = (".yaml", ".yml")
_DATA_ENDINGS = (".csv", ".tsv", ".xlsx")
_YAML_OPENING = r"---|%YAML|\{|[a-z_\"'-]+ *:(\s|$)"
_YAML_LINE = r"[\s#\]}]|-( |--|$)|\.\.\.|%|[^,;\t]*:(\s|$)|$"
_NUMBERS_ALONE = r"\s*-?[0-9.][-0-9.eE\s]*"


class Source:
    """A file's content. What Python hands over in a file's place is a subclass."""

    holds_table = False  # in memory, as `rows` gives it

    def __init__(self, name: str, data: bytes, path: Path | None = None) -> None:
        self.name, self.data, self.path = name, data, path
        self.place = Place(name)
        self.folder = path.parent if path else Path()  # what paths inside the file are relative to

    @cached_property
    def text(self) -> str:
        """The content, with plain newlines and without byte-order marks or a closing Ctrl-Z."""
        if self.is_r_file:
            raise InputError(self.place, "this is one of R's data files, and a text file is needed here")
        text = self._decode().replace("\ufeff", "").replace("\r\r\n", "\n")
        text = text.replace("\r\n", "\n").replace("\r", "\n")
        if "\x1a" in text:
            text, _, after = text.partition("\x1a")
            if after.strip("\x1a\0\n\t "):
                raise InputError(self.place, "this is not a text file: it goes on past an end-of-file mark")
        text = text.rstrip("\0")
        if "\0" in text:
            raise InputError(self.place, "this is not a text file")
        limits.enforce(self.place, text.count("\n"), limits.LINES, "lines")
        return text

    @property
    def settings(self) -> Mapping[Any, Any] | None:
        """In memory, in place of YAML."""
        return None

    @property
    def product(self) -> object:
        """An earlier result's stock or curve."""
        return None

    def rows(self) -> "list[Row]":
        raise InputError(self.place, "a table is needed here")

    def _decode(self) -> str:
        data = self.data
        encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
        head = data[:200]
        if not encoding and head.rstrip(b"\0").count(0) > len(head) // 4:  # UTF-16 without its mark
            encoding = "utf-16-be" if head[0::2].count(0) > head[1::2].count(0) else "utf-16-le"
        if encoding:
            try:
                return data.removesuffix(b"\x1a" * (len(data) % 2)).decode(encoding)
            except UnicodeDecodeError:
                raise InputError(self.place, f"this is not a text file, or is damaged {encoding}") from None
        for encoding in ("utf-8", "cp1252"):
            try:
                return data.decode(encoding)
            except UnicodeDecodeError:
                continue
        return data.decode("latin-1")

    @property
    def is_folder(self) -> bool:
        return not self.data and self.path is not None and self.path.is_dir()

    @property
    def is_workbook(self) -> bool:
        return self.data.startswith((b"PK\3\4", b"\xd0\xcf\x11\xe0"))

    @cached_property
    def is_r_file(self) -> bool:
        """By its content, whatever its name."""
        return is_from_r(self.data)

    @property
    def is_binary(self) -> bool:
        return self.is_workbook or self.is_r_file

    @property
    def is_yaml(self) -> bool:
        """By the name's ending or, failing that, by most of the lines: a title may hold a colon too."""
        if has_yaml_name(self.name):
            return True
        if self.name.lower().endswith(_DATA_ENDINGS) or self.is_binary:
            return False
        lines = [line for line in self.text[:20_000].split("\n") if line.strip() and not line.startswith("#")]
        if not (lines and re.match(_YAML_OPENING, lines[0])):
            return False
        # Rows of numbers may be indented, as YAML's own lines are, but they have no key or dash.
        others = sum(not re.match(_YAML_LINE, line) or bool(re.fullmatch(_NUMBERS_ALONE, line)) for line in lines)
        return lines[0].startswith("{") or 2 * others <= len(lines)


def has_yaml_name(location: Location) -> bool:
    return str(location).lower().endswith(_YAML_ENDINGS)


def open_source(location: Location, notes: Notes, named_at: Place | None = None, folders: bool = False) -> Source:
    """Read a file, or standard input for `-`. `named_at` is where another input asked for it."""
    path = None if location == "-" else Path(location)
    name = str(path or "standard input")
    try:
        if path and folders and path.is_dir():
            return Source(name, b"", path)
        if path:
            with path.open("rb") as stream:
                data = stream.read(limits.FILE_BYTES + 1)
        else:
            data = sys.stdin.buffer.read(limits.FILE_BYTES + 1) if sys.stdin else b""
    except (OSError, ValueError) as error:
        reason = str(getattr(error, "strerror", None) or error).lower()
        if named_at:
            raise InputError(named_at, f"cannot read {name}: {reason}") from None
        raise InputError(Place(name), f"cannot be read: {reason}") from None
    if len(data) > limits.FILE_BYTES:
        raise InputError(Place(name), f"the file is past the limit of {limits.FILE_BYTES // 2**20} MiB")
    refuse_if_foreign(data, Place(name))
    notes.files.append(path or Path("/dev/stdin"))
    notes.sources.append(source := Source(name, data, path))
    is_text = b"\0" not in data[:200] and not source.is_r_file
    if is_text and not data.isascii() and re.search(_NOT_WESTERN, data):
        try:
            data.decode()
        except UnicodeDecodeError:
            notes.warn(source.place, "this is not UTF-8, and is read as Western text; some letters may be garbled")
    return source
