"""The tests that `pytest` leaves to `pytest -m slow`, by a part of their names. .ci/run runs them."""

SLOW = {
    "test_workers.py": ("cluster", "scheduler", "another_release", "told_of_the_guard", "no_guard_runs_once", "ctrl_c"),
    "test_docs.py": (
        *("[mse.md]", "[tutorial.md]", "[tutorial-surveys.md]", "[output.md]", "[tuning.md]", "[reproduce.md]"),
        *("works[reproduce]", "counts_of_claims"),
    ),
    "test_feedback.py": ("[adapt]", "-adapt]", "settles_where", "errors_are_those", "same_digits_on_any_workers"),
    "test_tuning.py": (
        "spread_of_repeated_surveys",
        "spread_of_its_estimates",
        "one_index_of_biomass",
        "whole_refits",
        "cohort_that_no_index_sees",
    ),
    "test_chain.py": ("recovers_a_simulated_stock", "maturity_that_falls_with_biomass"),
    "test_project.py": ("leaves_a_spawning_biomass[0.6",),
    "test_reproduce.py": ("fails_its_claim[tillman1972", "fails_its_claim[parrish1978", "claim_holds[tillman1972]"),
    "test_process.py": ("settings_of_matplotlib[MPLBACKEND",),
    "test_vpa.py": ("feed_the_other_programs",),
    "test_assumptions.py": ("flat_selectivity[sparse]",),
    "test_tuning_peers.py": ("a_second_solution",),
    "test_mse.py": ("ices_sequence_is_its_separate_runs",),
    "test_risk.py": ("stationary_from_the_first_year",),
    "test_trends.py": ("equals_a_plain_simulation",),
    "test_monthly.py": ("do not rise towards a limit",),
    "test_estimators.py": ("test_von_bertalanffy",),
    "test_yaml.py": ("any_punchable_values",),
    "test_cards.py": ("partly_retyped_deck",),
    "test_laws.py": ("complete_sweep",),
    "test_fuzz.py": ("test_mutants",),
    "test_oversized.py": ("test_refused_within_the_cap",),
}
