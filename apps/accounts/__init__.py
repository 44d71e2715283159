"""People, programs, and the roles that they hold."""
