"""How fast a load reaches its receiver, as ratios. See docs/performance.md."""
