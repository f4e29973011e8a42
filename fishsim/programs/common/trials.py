"""The one way in to the simulation of harvest rules: by the short cut or with full feedback, on any workers."""

import uuid
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from fishsim.arrays import Floats
from fishsim.errors import Notes
from fishsim.models.simulation.harvest import SERIES, HarvestJob, Simulator, Statistics, run_blocks
from fishsim.models.simulation.monte_carlo import independent_groups
from fishsim.models.simulation.rules.rule import Rule, together
from fishsim.programs.common.sharing import Sharing
from fishsim.programs.common.workers import with_one_thread

if TYPE_CHECKING:
    from fishsim.models.simulation.feedback import FeedbackJob

# Less work than this is done before workers could start.
_STOCK_YEARS_WORTH_SHARING = 2_000_000
_FITS_WORTH_SHARING = 500
_RULES_IN_MEMORY = 10  # with full feedback


class Trials(NamedTuple):
    job: HarvestJob
    feedback: "FeedbackJob | None"
    sharing: Sharing
    notes: Notes

    def where(self, **changes: Any) -> "Trials":
        """With these changes to the operating model."""
        return self._replace(job=self.job._replace(model=self.job.model._replace(**changes)))

    def for_fmsy(self, msy_of: str, are_draws_random: bool) -> "Trials":
        """With the statistics from which Fmsy has its Monte Carlo error."""
        groups = independent_groups(self.job.model.errors, are_draws_random)
        return self._replace(job=self.job._replace(groups=groups, msy_of=msy_of))

    def afresh(self) -> "Trials":
        """With other replicates."""
        return self.where(errors=self.job.model.errors._replace(stage=1))

    def statistics(self, rules: Sequence[Rule]) -> Statistics:
        """By rule, in their order."""
        model = self.job.model
        stock_years = model.errors.replicates * model.years * len(rules)
        if self.feedback:
            by_rule = []
            for start in range(0, len(rules), _RULES_IN_MEMORY):
                by_rule += self._with_feedback(rules[start : start + _RULES_IN_MEMORY], stock_years)
            return end_to_end(by_rule)
        numbers = self.job.blocks(rules)
        blocks = [together([rules[number] for number in block]) for block in numbers]
        is_large = stock_years > _STOCK_YEARS_WORTH_SHARING
        by_block = self.sharing.run(run_blocks, self.job, blocks, blocks[0].size, is_large, self.notes)
        order = np.concatenate(numbers).argsort()
        return {name: values[order] for name, values in end_to_end(by_block).items()}

    def _with_feedback(self, rules: Sequence[Rule], fits: int) -> list[Statistics]:
        from fishsim.models.simulation.feedback import run_batches, summarise_batches

        assert self.feedback is not None
        job = self.feedback._replace(harvest=self.job)
        batches = job.batches(self.job.model.errors.replicates)
        tasks = [(rule, batch) for rule in rules for batch in batches]
        records = self.sharing.run(run_batches, job, tasks, 1, fits > _FITS_WORTH_SHARING, self.notes)
        return [summarise_batches(job, records[n : n + len(batches)]) for n in range(0, len(records), len(batches))]

    def trajectories(self, rule: Rule, replicates: int) -> dict[str, Floats]:
        """One rule's series, [replicate, year], for the first so many replicates."""
        count = min(replicates, self.job.model.errors.replicates)
        if self.feedback:
            from fishsim.models.simulation.feedback import run_batch

            job = self.feedback._replace(harvest=self.job)
            key = uuid.uuid4().hex
            with with_one_thread():  # as in a worker, so that these are the very years that were summarised
                records = [run_batch(key, job, rule, batch) for batch in job.batches(count)]
        else:
            records = [Simulator(self.job).record(rule, 0, count)]
        return {name: np.vstack([record.series[name][0].T for record in records]).astype(float) for name in SERIES}


def end_to_end(parts: Sequence[Statistics]) -> Statistics:
    """The statistics of several lists of rules, as those of one."""
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
