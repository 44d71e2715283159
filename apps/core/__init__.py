"""The small values that every other app speaks in. No Django here."""
