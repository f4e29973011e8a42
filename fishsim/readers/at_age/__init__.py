"""Quantities by year and age, from tables, settings and Lowestoft files."""
