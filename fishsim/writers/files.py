"""Files are written whole or not at all, and never over an input."""

import errno
import os
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path

from fishsim.errors import ComputationError, InputError, Place


def write_files(
    outputs: Sequence[tuple[Path, str | bytes]], inputs: Iterable[Path] = (), folders: Iterable[Path] = ()
) -> None:
    """Write every file beside its place, then move them all in. `folders` are made if need be."""
    drafts: list[tuple[Path, Path]] = []
    made: list[Path] = []
    path = Path()
    try:
        _refuse_clashes([path for path, _ in outputs], list(inputs))
        for path in folders:
            for missing in reversed([part for part in (path, *path.parents) if not part.exists()]):
                missing.mkdir()
                made.append(missing)
        for path, content in outputs:
            data = content.encode(errors="replace") if isinstance(content, str) else content
            if path.exists() and not path.is_file():  # a device or a pipe, which cannot be replaced
                path.write_bytes(data)
                continue
            target = path.resolve()
            draft = target.with_name(f".{os.getpid()}-{len(drafts)}.partial")
            drafts.append((draft, target))
            draft.write_bytes(data)
            if target.exists():
                draft.chmod(target.stat().st_mode)
        for draft, path in drafts:
            draft.replace(path)
        made.clear()
    except OSError as error:
        problem = f"cannot be written: {(error.strerror or str(error)).lower()}"
        if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EIO):
            raise ComputationError(f"{path}: {problem}") from None
        raise InputError(Place(str(path)), problem) from None
    finally:
        for remove in [draft.unlink for draft, _ in drafts] + [folder.rmdir for folder in reversed(made)]:
            with suppress(OSError):
                remove()


def _refuse_clashes(paths: list[Path], inputs: list[Path]) -> None:
    seen = set()
    for path in paths:
        if path.is_dir():
            raise InputError(Place(str(path)), "cannot be written: it is a folder")
        if path.is_file() and any(other.is_file() and path.samefile(other) for other in inputs):
            raise InputError(Place(str(path)), "this file is an input, and is never overwritten")
        if path.resolve() in seen and (path.is_file() or not path.exists()):
            raise InputError(Place(str(path)), "two outputs have this same name")
        seen.add(path.resolve())
