"""Plays a scenario into a live drill, through the actions that people use."""

from apps.drills.simulator.running import (
    play_drills,
    play_in_the_past,
    simulate,
    start_drill,
    stop_drill,
)

__all__ = ["play_drills", "play_in_the_past", "simulate", "start_drill", "stop_drill"]
