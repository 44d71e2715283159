"""The plans' own forms, as tables for print, CSV and xlsx."""
