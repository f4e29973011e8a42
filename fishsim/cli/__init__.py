"""The installed commands."""

import atexit
import gc
import os


def _prepare_process() -> None:
    # The kernels' products are too small for threads, and starting them slows numpy's import.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Start-up makes many objects and no garbage, so looking for it early is wasted time.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)  # and so is looking for it at exit


def main() -> None:
    _prepare_process()
    from fishsim.cli.commands import fishsim

    fishsim(prog_name="fishsim")


def _short_form(name: str) -> None:
    _prepare_process()
    from fishsim.cli.program_commands import run_command

    run_command(name)(prog_name=name)


def isoe() -> None:
    _short_form("isoe")


def quotae() -> None:
    _short_form("quotae")
