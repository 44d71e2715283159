"""Valhalla, which runs in a process of its own so that a crash takes nothing with it."""
