"""The door for a region's coordinator: hospitals, plan, people and readiness."""
