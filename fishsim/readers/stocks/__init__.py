"""Stocks and recruitment curves, as they are saved or typed."""
