"""The `risk` program: its options and tables."""

from typing import TYPE_CHECKING

from fishsim.errors import Notes
from fishsim.models.simulation.risk import Simulator
from fishsim.programs import Option, Program
from fishsim.programs.quotae import RECRUITMENT, runs_table
from fishsim.programs.risk.analysis import policies_table, prepare, recommend, trajectories
from fishsim.programs.risk.inputs import RiskInput, read_risk_input
from fishsim.programs.risk.pages import risk_pages, rule_words
from fishsim.results import Result, Table, from_rows, stacked

if TYPE_CHECKING:
    from fishsim.figures import Sheet


def run(found: RiskInput, notes: Notes) -> Result:
    job = prepare(found)
    table = policies_table(found, job, notes)
    if (capped := table["share_rmax_capped"]).any():
        notes.warn(
            None,
            f"RMAX capped recruitment in {100 * capped.mean():.3g}% of years (at worst {100 * capped.max():.3g}%)",
        )
    if count := int((table["share_quota_capped"] > 0).sum()):
        notes.warn(
            None, f"under {count} policies a quota is at times above the whole stock of legal size, and is capped at it"
        )
    recommendation: Table = {}
    best, verdict = None, ""
    if found.max_risk is not None:
        recommendation, best = recommend(found, job, table, notes)
        verdict = "no rule is recommended" if best is None else f"recommended, {rule_words(table, best)}"
    if best is not None:
        tried = table["quota_proportion"][table["run"] == table["run"][best]]
        if tried.min() < table["quota_proportion"][best] == tried.max():
            notes.warn(None, "the recommended quota proportion is the highest tried, so a higher one may do better")
    featured = int(table["mean_yield"].argmax()) if best is None else best
    followed = list(dict.fromkeys(featured if position is None else position for position in found.trajectories))
    settings = {
        name: getattr(job.chance, name) for name in ("replicates", "seed", "sigma", "rho", "assessment_cv", "catch_cv")
    }
    tables = {
        "policies": table,
        "runs": runs_table(found.deck, found.deck.runs),
        "settings": from_rows([settings | {"limit": job.limit, "burn_in": job.burn_in}]),
        "recommendation": recommendation,
    }
    if followed:
        simulator = Simulator(job)
        tables["trajectories"] = stacked(
            trajectories(simulator, table, position, found.trajectory_replicates) for position in followed
        )

    def figures() -> "list[Sheet]":
        from fishsim.programs.risk.figures import risk_figures

        return risk_figures(found, job, table, best, followed or [featured])

    present = {name: rows for name, rows in tables.items() if rows}
    return Result("risk", present, lambda: risk_pages(job, table, recommendation, verdict), figures)


PROGRAM = Program(
    read_risk_input,
    run,
    "samples/quotae_california.yaml --sigma 0.6 --rho 0.5 --replicates 200 --limit 20000 --max-risk 0.05",
    (
        RECRUITMENT,
        Option("sigma", "S", "The stationary standard deviation of ln recruitment. [default: a saved fit's]"),
        Option("rho", "R", "Its lag-1 correlation. [default: a saved fit's, else 0]"),
        Option("replicates", "N", "How many histories. [default: 1000]"),
        Option("seed", "K", "[default: 0]"),
        Option(
            "limit", "B", "The spawning biomass to stay above, or a percentage of the unfished mean. [default: 20%]"
        ),
        Option("max_risk", "P", "Name the best rule within this risk, and confirm it on fresh histories."),
        Option("risk_measure", "NAME", "per-year or ever. [default: per-year]"),
        Option("burn_in", "N", "Leave the first N years out of the statistics."),
        Option("years", "N", "Years in every run."),
        Option("lower_quota_level", "B,B", "Lower levels to sweep.", joins=True),
        Option("upper_quota_level", "B,B", "Upper levels to sweep.", joins=True),
        Option("lower_quota_proportion", "P,P", "Lower proportions to sweep.", joins=True),
        Option("first_quota_proportion", "P", "The first upper proportion, in every run."),
        Option("quota_proportion_step", "P", "The step between upper proportions."),
        Option("quota_proportion_count", "N", "How many upper proportions."),
        Option("maximum_recruitment", "R", "The cap on recruitment (RMAX)."),
        Option("deviates", "KIND", "lognormal; residuals, of a saved fit; or environment. [default: lognormal]"),
        Option("block", "N", "Years in a resampled block. [default: 5]"),
        Option("parameter_draws", "", "Use a saved fit's bootstrap draws. [default: if it has them, and S > 0]"),
        Option("assessment_cv", "CV", "Error in the biomass estimate that sets the quota."),
        Option("catch_cv", "CV", "Error in the catch taken."),
        Option(
            "trajectories",
            "POLICY",
            "Export the years of best, or of [RUN:]AGE:PROPORTION. May be repeated.",
            repeats=True,
        ),
        Option("trajectory_replicates", "N", "How many histories to export. [default: 100]"),
        Option("workers", "N", "Local processes. [default: on Linux, every core for a large job; else 1]"),
        Option("chunk_size", "N", "Policies in a worker's task, rounded up to whole blocks."),
        Option("scheduler", "ADDRESS", "Send the work to this Dask scheduler."),
    ),
)
