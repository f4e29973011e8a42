"""Results out: line-printer pages, punched cards, JSON, CSV and plots."""
