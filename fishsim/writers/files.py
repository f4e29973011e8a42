"""Files are written whole or not at all, and never over an input."""

import errno
import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from fishsim.errors import ComputationError, InputError, Place


def write_files(
    outputs: Sequence[tuple[Path, str | bytes]], inputs: Iterable[Path] = (), folders: Iterable[Path] = ()
) -> None:
    """Write every file beside its place, then move them all in. `folders` are made if need be."""
    drafts: list[tuple[Path, Path]] = []
    made: list[Path] = []
    refuse_clashes([path for path, _ in outputs], inputs)
    try:
        for folder in folders:
            with _writing(folder):
                for missing in _missing_folders(folder):
                    missing.mkdir()
                    made.append(missing)
        for path, content in outputs:
            data = content.encode(errors="replace") if isinstance(content, str) else content
            with _writing(path):
                if path.exists() and not path.is_file():  # a device or a pipe, which cannot be replaced
                    path.write_bytes(data)
                    continue
                target = _real(path)
                draft = _draft_in(target.parent, len(drafts))
                drafts.append((draft, target))
                draft.write_bytes(data)
                if target.exists():
                    draft.chmod(target.stat().st_mode)
        for draft, target in drafts:
            with _writing(target):
                draft.replace(target)
        made.clear()
    finally:
        for remove in [draft.unlink for draft, _ in drafts] + [folder.rmdir for folder in reversed(made)]:
            with suppress(OSError):
                remove()


def check_paths(files: Sequence[Path], folder: Path | None, inputs: Iterable[Path]) -> None:
    """Refuse what could not be written, and leave nothing behind. `folder` is to be made before the files are."""
    to_make: list[Path] = []
    if folder is not None:
        with _writing(folder):
            to_make = _missing_folders(_real(folder))
            if not to_make and not folder.is_dir():
                raise InputError(Place(str(folder)), "cannot be written: it is a file, and a folder is needed")
            _try_writing_in(to_make[0].parent if to_make else folder)
    refuse_clashes(files, inputs)
    for path in files:
        with _writing(path):
            target = _real(path)
            if target in to_make:
                raise InputError(Place(str(path)), "two outputs have this same name, as a file and as a folder")
            if target.parent in to_make or (path.exists() and not path.is_file()):
                continue
            if not target.parent.exists():
                missing = target.parent if path.is_symlink() else path.parent
                raise InputError(Place(str(path)), f"cannot be written: there is no folder {missing}; make it first")
            _try_writing_in(target.parent)


def refuse_clashes(paths: Iterable[Path], inputs: Iterable[Path]) -> None:
    """No file may replace a folder, an input, a protected file or another of the files."""
    seen = set()
    input_files = [path for path in inputs if os.path.isfile(path)]  # noqa: PTH113  (Path's raises for a bad name)
    for path in paths:
        place = Place(str(path))
        with _writing(path):
            if path.is_dir():
                raise InputError(place, "cannot be written: it is a folder")
            if path.is_file() and any(map(path.samefile, input_files)):
                raise InputError(place, "this file is an input, and is never overwritten")
            if path.exists() and not os.access(path, os.W_OK):
                raise InputError(place, "cannot be written: it is read-only")
            if _real(path) in seen and (path.is_file() or not path.exists()):
                raise InputError(place, "two outputs have this same name")
            seen.add(_real(path))


@contextmanager
def _writing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        problem = f"cannot be written: {(error.strerror or str(error)).lower()}"
        if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EIO):
            raise ComputationError(f"{path}: {problem}") from None
        raise InputError(Place(str(path)), problem) from None


def _real(path: Path) -> Path:
    """With its links followed. Path.resolve raises no OSError for links in a loop."""
    with suppress(FileNotFoundError):
        path.stat()
    return path.resolve()


def _missing_folders(folder: Path) -> list[Path]:
    return [part for part in (*reversed(folder.parents), folder) if not part.exists()]


def _draft_in(folder: Path, number: int = 0) -> Path:
    return folder / f".{os.getpid()}-{number}.partial"


def _try_writing_in(folder: Path) -> None:
    """Permissions alone do not tell, as on a network drive."""
    draft = _draft_in(folder)
    draft.touch()
    draft.unlink()
