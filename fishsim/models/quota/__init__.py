"""QUOTAE's stock under a two-step quota rule."""
