"""What an extract says of streets and buildings, kept in one SQLite file."""
