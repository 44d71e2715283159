"""An incident as its events tell it."""
