"""Django's SQLite backend, made fit for a server with a thread for each request."""
