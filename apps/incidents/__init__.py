"""Incidents: `models` store them, `actions` make every change, and `queries` read them."""
