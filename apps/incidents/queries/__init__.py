"""Reading incidents. Nothing here writes."""
