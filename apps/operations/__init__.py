"""Running the product: the server, its clock, its health and its backups."""
