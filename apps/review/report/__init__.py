"""The after-action report, made from the record alone."""
