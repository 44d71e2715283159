"""Hospital lists: reading the ones that agencies publish, and writing our own."""
