"""Trying rules on the stock, by the short cut or with full feedback, on as many workers as there are."""

import uuid
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from fishsim.arrays import Floats
from fishsim.errors import Notes
from fishsim.models.simulation.harvest import SERIES, HarvestJob, Simulator, Statistics, run_blocks
from fishsim.models.simulation.harvest_rules import Rules
from fishsim.programs.common.sharing import Sharing

if TYPE_CHECKING:
    from fishsim.models.simulation.feedback import FeedbackJob

_WORTH_SHARING, _FITS_WORTH_SHARING = 2_000_000, 500  # stock-years; fewer are done before workers could start
_RULES_IN_MEMORY = 10


class Trials(NamedTuple):
    job: HarvestJob
    feedback: "FeedbackJob | None"
    sharing: Sharing
    notes: Notes

    def where(self, **changes: object) -> "Trials":
        """In a world with these changes."""
        return self._replace(job=self.job._replace(world=self.job.world._replace(**changes)))  # type: ignore[arg-type]

    def afresh(self) -> "Trials":
        return self.where(chance=self.job.world.chance._replace(stage=1))

    def statistics(self, rules: Rules) -> Statistics:
        """By rule, in their order."""
        world = self.job.world
        work = world.chance.replicates * world.years * rules.size
        if self.feedback:
            groups = (rules.select(slice(n, n + _RULES_IN_MEMORY)) for n in range(0, rules.size, _RULES_IN_MEMORY))
            return _end_to_end([one for group in groups for one in self._with_feedback(group, work)])
        blocks = self.job.blocks(rules)
        parts = self.sharing.run(
            run_blocks, self.job, [*map(rules.select, blocks)], len(blocks[0]), work > _WORTH_SHARING, self.notes
        )
        order = np.concatenate(blocks).argsort()
        return {name: values[order] for name, values in _end_to_end(parts).items()}

    def _with_feedback(self, rules: Rules, work: int) -> list[Statistics]:
        from fishsim.models.simulation.feedback import run_batches, summarise_batches

        assert self.feedback is not None
        job = self.feedback._replace(harvest=self.job)
        batches = job.batches(self.job.world.chance.replicates)
        tasks = [(rules.select(slice(n, n + 1)), batch) for n in range(rules.size) for batch in batches]
        records = self.sharing.run(run_batches, job, tasks, 1, work > _FITS_WORTH_SHARING, self.notes)
        return [summarise_batches(job, records[n : n + len(batches)]) for n in range(0, len(records), len(batches))]

    def histories(self, rule: Rules, replicates: int) -> dict[str, Floats]:
        """One rule's series, [replicate, year], for the first so many replicates."""
        count = min(replicates, self.job.world.chance.replicates)
        if self.feedback:
            from fishsim.models.simulation.feedback import run_batch

            job, key = self.feedback._replace(harvest=self.job), uuid.uuid4().hex
            records = [run_batch(key, job, rule, batch) for batch in job.batches(count)]
        else:
            records = [Simulator(self.job).record(rule, 0, count)]
        return {name: np.vstack([record.series[name][0].T for record in records]).astype(float) for name in SERIES}


def _end_to_end(parts: list[Statistics]) -> Statistics:
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
