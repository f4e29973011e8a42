"""From catches and surveys to the history of a stock."""
