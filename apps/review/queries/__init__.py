"""What the review's pages ask. Nothing here writes."""
