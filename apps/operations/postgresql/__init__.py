"""Django's PostgreSQL backend, made to outlast a frozen client, a frozen server and a failover."""
