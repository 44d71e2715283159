"""Hospitals, the regions that they serve, and places."""
