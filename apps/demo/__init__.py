"""A playable drill. This app is installed by the demo's settings alone."""
