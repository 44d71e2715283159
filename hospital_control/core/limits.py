"""Bounds on input. Each is well above real use, and low enough to catch a slip of the finger."""

TALLY = 2_000
ESTIMATE = 20_000
PATIENTS_PER_LOAD = 100
PATIENTS_AT_ONCE = 500
AGE = 120
TRAVEL_MINUTES = 1_440
NAME_LENGTH = 120
TAG_LENGTH = 40
TEXT_LENGTH = 2_000
JSON_DEPTH = 12
