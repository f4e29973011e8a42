"""The one way in which the programs take an environment: its past, its scenarios, and what they say of both."""
