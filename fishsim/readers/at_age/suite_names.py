"""What the files of a stock are called: SAM's names and Lowestoft's usual ones, with any prefix and suffix."""

import re
from collections.abc import Collection, Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from fishsim.errors import InputError
from fishsim.readers.at_age.lowestoft import is_lowestoft_file
from fishsim.readers.source import Source

SAM_NAMES = {
    "landings": "la",
    "catch": "cn",
    "catch_weights": "cw",
    "weights": "sw",
    "m": "nm",
    "maturity": "mo",
    "f_before_spawning": "pf",
    "m_before_spawning": "pm",
    "landed_fraction": "lf",
    "landings_weights": "lw",
}
USUAL_NAMES = {
    "landings": "caton",
    "catch": "canum",
    "catch_weights": "weca",
    "weights": "west",
    "m": "natmor",
    "maturity": "matprop",
    "f_before_spawning": "fprop",
    "m_before_spawning": "mprop",
}
# Beside discards, FLR gives the landings the codes 2 and 3, and the whole catch 24 to 26.
BY_CODE = {
    1: "landings",
    2: "catch",
    3: "catch_weights",
    4: "weights",
    5: "m",
    6: "maturity",
    7: "f_before_spawning",
    8: "m_before_spawning",
    21: "discards",
    22: "discarded_number",
    23: "discard_weights",
    24: "total_catch",
    25: "whole_catch",
    26: "whole_catch_weights",
}
_MOST_NEIGHBOURS = 300


class Naming(NamedTuple):
    """How one stock's files are named, in lower case. COD_cn.dat has the prefix cod_ and the ending .dat."""

    prefix: str = ""
    suffix: str = ""
    ending: str = ".dat"
    is_sams: bool = True  # and not by the usual names

    def of(self, stem: str, ending: str = "") -> str:
        return f"{self.prefix}{stem}{self.suffix}{ending or self.ending}"

    def contents(self) -> dict[str, str]:
        """By the name of each file, what it holds."""
        stems = SAM_NAMES if self.is_sams else USUAL_NAMES
        return {self.of(stem): content for content, stem in stems.items()}


def naming_of(catch: str, neighbours: Collection[str]) -> Naming | None:
    """From the name of a file that may be the catch, and those of the files with it, all in lower case.

    Letters that run into `cn`, as in hadivcn.dat, are a prefix only if another file has them too.
    """
    path = Path(catch)
    found = []
    for match in re.finditer(f"{SAM_NAMES['catch']}|{USUAL_NAMES['catch']}", path.stem):
        prefix, suffix = path.stem[: match.start()], path.stem[match.end() :]
        naming = Naming(prefix, suffix, path.suffix, match[0] == SAM_NAMES["catch"])
        others = sum(name in neighbours for name in naming.contents() if name != catch)
        if others or not (prefix[-1:].isalpha() or suffix[:1].isalpha()):
            found.append((others, naming))
    return max(found)[1] if found else None


def namings_in(folder: Path) -> list[Naming]:
    """One for each stock that has files here. A catch with no other file counts only if no catch has any."""
    files = files_in(folder)
    if "cn.dat" in files:
        return [Naming()]
    namings = []
    for opening in openings_in(folder):
        naming = naming_of(Path(opening.name).name.lower(), files)
        if naming and is_lowestoft_file(opening):
            namings.append(naming)
    return [naming for naming in namings if len(naming.contents().keys() & files.keys()) > 1] or namings


def sams_naming(catch: Source) -> Naming | None:
    """If the catch is a folder of one stock's files under SAM's names, or the file of the catch among those."""
    if catch.path is None:
        return None
    if catch.is_folder:
        namings = namings_in(catch.path)
        naming = namings[0] if len(namings) == 1 else None
    elif catch.holds_table or not is_lowestoft_file(catch):
        naming = None
    else:
        naming = naming_of(catch.path.name.lower(), files_in(catch.folder))
    return naming if naming and naming.is_sams else None


def sams_file(data: Source, name: str) -> Path | None:
    """A file such as model.cfg in this folder, or beside this file of the catch or the surveys.

    One with the stock's own prefix and suffix comes before one without.
    """
    if data.path is None:
        return None
    files = files_in(data.path if data.is_folder else data.folder)
    naming = sams_naming(data)
    prefix, is_survey, suffix = data.path.stem.lower().rpartition("survey")
    if naming is None:
        naming = Naming(prefix, suffix) if is_survey else Naming()
    return files.get(naming.of(Path(name).stem, Path(name).suffix)) or files.get(name)


def content_by_name(name: str) -> str | None:
    """What a file's name suggests that it holds, whatever stock it is of."""
    words = re.findall("[a-z]+", Path(name).stem.lower())
    stems = (*SAM_NAMES.items(), *USUAL_NAMES.items())
    return next((content for content, stem in stems if stem in words), None)


def by_usual_names(files: dict[str, Path]) -> dict[str, Path]:
    """By what they hold, the files that have just their usual name, under any ending."""
    found = {}
    for content, stem in USUAL_NAMES.items():
        paths = [path for path in files.values() if path.stem.lower() == stem]
        if len(paths) == 1:
            found[content] = paths[0]
    return found


def files_in(folder: Path) -> dict[str, Path]:
    """By their names in lower case."""
    try:
        return {path.name.lower(): path for path in sorted(folder.iterdir()) if path.is_file()}
    except OSError:
        return {}


def openings_in(folder: Path) -> Iterator[Source]:
    """The first lines of each text file in a folder."""
    for path in list(files_in(folder).values())[:_MOST_NEIGHBOURS]:
        if opening := opening_of(path):
            yield opening


def opening_of(path: Path) -> Source | None:
    with suppress(OSError, InputError), path.open("rb") as stream:
        opening = Source(str(path), stream.read(2000), path)
        if opening.text:
            return opening
    return None
