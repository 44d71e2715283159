"""Every change to extracts, areas and routes."""
