"""Django's PostgreSQL backend, made to notice an outage at once."""
