"""Punched cards and FORTRAN formats."""
