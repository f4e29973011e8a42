"""The tests that `pytest` leaves to `pytest -m slow`, by a part of their names. .ci/run runs them."""

SLOW = {
    "test_workers.py": ("cluster", "scheduler", "another_release"),
    "test_docs.py": ("[mse.md]", "[tutorial-surveys.md]", "[reproduce.md]", "works[reproduce]", "counts_of_claims"),
    "test_feedback.py": ("[adapt]", "-adapt]", "settles_where", "errors_are_those"),
    "test_tuning.py": (
        "spread_of_repeated_surveys",
        "spread_of_its_estimates",
        "one_index_of_biomass[ssb",
        "whole_refits[adapt]",
        "cohort_that_no_index_sees",
    ),
    "test_chain.py": ("recovers_a_simulated_stock", "maturity_that_falls_with_biomass"),
    "test_project.py": ("leaves_a_spawning_biomass[0.6-0]",),
    "test_reproduce.py": ("fails_its_claim[tillman1972",),
    "test_laws.py": ("complete_sweep",),
    "test_fuzz.py": ("test_mutants",),
    "test_oversized.py": ("test_refused_within_the_cap",),
}
