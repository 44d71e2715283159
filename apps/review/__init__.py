"""Reading the record afterward."""
