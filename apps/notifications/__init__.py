"""Inboxes, and the ways of reaching them. Knows recipients, not incidents."""
