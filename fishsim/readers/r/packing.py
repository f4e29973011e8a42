"""Tells R's data files from others, and unpacks them no further than the limit."""

import io
import re
from importlib import import_module

from fishsim import limits
from fishsim.errors import InputError, Place

_PACKINGS = {b"\x1f\x8b": "gzip", b"BZh": "bz2", b"\xfd7zXZ\0": "lzma"}
_ZSTD = b"\x28\xb5\x2f\xfd"
# What save() writes first, or else saveRDS(): a format, and a version of 2 or 3.
_OPENING = re.compile(rb"RD[XAB][23]\r?\n[XAB]\r?\n|X\n\0\0\0[\2\3]|B\n[\2\3]\0\0\0|A\r?\n[23]\r?\n[0-9]{6}\r?\n")
_OPENING_BYTES = 20


def _packing(data: bytes) -> str | None:
    return next((module for mark, module in _PACKINGS.items() if data.startswith(mark)), None)


def _first_bytes(data: bytes, count: int) -> bytes:
    packing = _packing(data)
    if packing is None:
        return data[:count]
    with import_module(packing).open(io.BytesIO(data)) as stream:
        return bytes(stream.read(count))


def is_from_r(data: bytes) -> bool:
    """One that is packed with zstd counts, and so does a damaged one, so that the error can say which it is."""
    try:
        return data.startswith(_ZSTD) or bool(_OPENING.match(_first_bytes(data, _OPENING_BYTES)))
    except Exception:  # each packing has errors of its own
        return not data.isascii()


def unpacked(data: bytes, place: Place) -> bytes:
    if data.startswith(_ZSTD):
        raise InputError(place, 'this is packed with zstd; if it is from R, save it again with compress = "gzip"')
    try:
        content = _first_bytes(data, limits.R_BYTES + 1)
    except Exception as error:
        raise InputError(place, f"this file is damaged or cut short, and cannot be unpacked ({error})") from None
    if len(content) > limits.R_BYTES:
        problem = f"once unpacked, the file is past the limit of {limits.R_BYTES // 2**20} MiB"
        raise InputError(place, f"{problem}; in R, save only the object that is needed, or fewer iterations")
    return content
