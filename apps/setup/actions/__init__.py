"""Every change that a set-up page makes. Each writes its line in the region's history."""
