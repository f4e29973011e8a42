"""How `risk` and `mse` share their blocks of rules among workers, and show their progress."""

import uuid
from collections.abc import Callable, Sequence
from contextlib import closing
from typing import Any, NamedTuple, TypeVar

from fishsim.errors import Notes
from fishsim.programs.common import workers
from fishsim.readers.declarations import WHOLE, Described, Kind, Setting, Settings
from fishsim.readers.fields import Range
from fishsim.readers.settings import Node

_Block = TypeVar("_Block")
_Outcome = TypeVar("_Outcome")
SHARING_SETTINGS = (
    Setting(
        "workers", WHOLE, "Local processes.", Described("on Linux, every core for a large job; else 1"), Range(1, 256)
    ),
    Setting("chunk_size", WHOLE, "Rules in a worker's task, rounded up to whole blocks.", bounds=Range(1)),
    # Never from a file, which could then send work anywhere.
    Setting(
        "scheduler",
        Kind("an address", "ADDRESS"),
        "Send the work to this Dask scheduler. It is never read from YAML.",
        in_files=False,
    ),
)


class Sharing(NamedTuple):
    workers: int | None
    chunk_size: int | None
    scheduler: Node | None

    def run(
        self,
        task: Callable[[str, Any, Sequence[_Block]], list[_Outcome]],
        job: object,
        blocks: Sequence[_Block],
        block_size: int,
        is_large: bool,
        notes: Notes,
    ) -> list[_Outcome]:
        """Each block's outcome, in their order. A job that is not large is done before workers could start."""
        cores = self.workers or (workers.default_workers() if is_large else 1)
        per_chunk = -(-self.chunk_size // block_size) if self.chunk_size else -(-len(blocks) // (50 * cores))
        key = uuid.uuid4().hex
        tasks = [(key, job, blocks[start : start + per_chunk]) for start in range(0, len(blocks), per_chunk)]
        outcomes = (
            workers.on_cluster(task, tasks, self.scheduler) if self.scheduler else workers.on_cores(task, tasks, cores)
        )
        by_task: dict[int, list[_Outcome]] = {}
        notes.progress(0, len(tasks))
        with closing(outcomes):
            for number, results in outcomes:
                by_task[number] = results
                notes.progress(len(by_task), len(tasks))
        return [result for number in sorted(by_task) for result in by_task[number]]


def read_sharing(section: Settings) -> Sharing:
    return Sharing(section.value("workers"), section.value("chunk_size"), section.get("scheduler"))
