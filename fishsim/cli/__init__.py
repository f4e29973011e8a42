"""The installed commands. Each function here is a whole process, and is not for calling from Python."""

import atexit
import gc
import os
import sys
from contextlib import suppress

from fishsim.cli.plain_deck import plain_deck_job, run_plain_deck


def _process(program: str | None) -> None:
    """Run `fishsim`, or one program's short form, with no more start-up and shut-down than it needs."""
    # The kernels' products are too small for threads, and starting them slows numpy's import.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    os.environ.pop("MPLBACKEND", None)  # a notebook names its own, which may not be installed here; none is needed
    gc.set_threshold(200_000)  # start-up makes many objects and no garbage
    outcome: list[int] = []
    atexit.register(_leave, outcome)  # registered first, so it runs after every library's own handler
    try:
        _run_command(program)
    except SystemExit as finish:
        # Only as the script that the process was started for; any other caller keeps its own exit status.
        if isinstance(finish.code, int) and sys._getframe(2).f_globals["__name__"] == "__main__":
            outcome.append(finish.code)
        raise
    except OSError as error:  # click prints its help itself
        with suppress(OSError):
            print(f"failed: standard output cannot be written: {str(error.strerror).lower()}", file=sys.stderr)
        outcome.append(1)


def _run_command(program: str | None) -> None:
    if job := plain_deck_job(["run", program, *sys.argv[1:]] if program else sys.argv[1:]):
        run_plain_deck(*job)
    from fishsim.cli.commands import fishsim
    from fishsim.cli.program_commands import short_form

    (short_form(program) if program else fishsim)(prog_name=program or "fishsim")


def _leave(outcome: list[int]) -> None:
    """End without dismantling every module, which takes a twentieth of a deck run."""
    for status in outcome:
        for stream in filter(None, (sys.stdout, sys.stderr)):
            with suppress(OSError, ValueError):
                stream.flush()
        os._exit(status)


def main() -> None:
    _process(None)


def isoe() -> None:
    _process("isoe")


def quotae() -> None:
    _process("quotae")


def bmdp3r() -> None:
    _process("bmdp3r")
