"""Where a hospital is paged."""
