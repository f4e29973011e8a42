"""Delimited text, workbooks and tables in memory."""
