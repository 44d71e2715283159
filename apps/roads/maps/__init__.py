"""The ground under a map: coasts, lakes, county lines, roads and the names of towns."""
