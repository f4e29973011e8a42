"""Results to standard output, remarks to standard error, and a plain outcome for every fault."""

import os
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress

from fishsim.errors import ComputationError, InputError, Notes

FAILED, BAD_INPUT, INTERRUPTED, PIPE_CLOSED = 1, 2, 130, 141
_MOST_WARNINGS = 40


class Unfinished(Exception):
    """Its arguments are the faults that were put off, so that the rest of a result could be delivered."""


def example(*commands: str) -> str:
    """The end of a command's help."""
    return "\b\nExample:\n  fishsim examples samples\n" + "\n".join(f"  {command}" for command in commands)


def emit(text: str) -> None:
    """Write UTF-8 with plain newlines, whatever the platform, so that printouts compare byte for byte."""
    if sys.stdout is None:
        raise ComputationError("standard output is closed")
    try:
        left = memoryview(text.encode(errors="replace"))
        while left:  # an unbuffered stream may take only a part
            left = left[sys.stdout.buffer.write(left) or 0 :]
        sys.stdout.buffer.flush()
    except OSError as error:
        with suppress(OSError):  # Python would try the same write again as it exits
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            sys.exit(PIPE_CLOSED)
        raise ComputationError(f"standard output cannot be written: {str(error.strerror).lower()}") from None


def terminal_columns() -> int | None:
    """COLUMNS, or else the width of the terminal that standard output goes to; None for a file or a pipe."""
    with suppress(KeyError, ValueError):
        return int(os.environ["COLUMNS"]) or None
    with suppress(AttributeError, OSError, ValueError):
        return os.get_terminal_size(sys.stdout.fileno()).columns or None
    return None


def remark(text: str) -> None:
    if sys.stderr:
        with suppress(OSError):
            print(text, file=sys.stderr, flush=True)


def _progress_bar(bars: ExitStack) -> Callable[[int, int], None]:
    bar = None

    def show(done: int, total: int) -> None:
        nonlocal bar
        if not done or bar is None:
            import click

            bar = bars.enter_context(click.progressbar(length=total, label="simulating", file=sys.stderr))
        bar.update(done - bar.pos)
        if done == total:
            bars.close()

    return show


def _outcome(faults: Sequence[Exception]) -> tuple[int, str]:
    lines = [str(fault) if isinstance(fault, InputError) else f"failed: {fault}" for fault in faults]
    is_bad_input = all(isinstance(fault, InputError) for fault in faults)
    return BAD_INPUT if is_bad_input else FAILED, "\n".join(lines)


@contextmanager
def reporting() -> Iterator[Notes]:
    """Run a command's work: show its warnings, and turn its faults into a message and an exit status."""
    notes = Notes()
    notes.from_command_line = True
    status, message = 0, ""
    try:
        with ExitStack() as bars:
            if sys.stderr and sys.stderr.isatty():
                notes.progress = _progress_bar(bars)
            yield notes
    except (InputError, ComputationError) as error:
        status, message = _outcome([error])
    except Unfinished as unfinished:
        status, message = _outcome(unfinished.args)
    except MemoryError:
        status, message = FAILED, "failed: there is not enough memory"
    except KeyboardInterrupt:
        status, message = INTERRUPTED, "interrupted"
    finally:
        for warning in notes.warnings[:_MOST_WARNINGS]:
            remark(f"warning: {warning}")
        if len(notes.warnings) > _MOST_WARNINGS:
            remark(f"warning: and {len(notes.warnings) - _MOST_WARNINGS} more, which --json lists")
    for hint in () if status else notes.hints:
        remark(f"note: {hint}")
    if status:
        remark(message)
        sys.exit(status)
