"""Scenarios: made up or exported, then replayed, compared, or run live as a drill."""
