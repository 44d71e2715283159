# Set HC_PUBLIC_URL, HC_SECRET_KEY and POSTGRES_PASSWORD in docker/.env. See docs/operations.md.
name: hospital-control

x-product: &product
  build:
    context: ..
    dockerfile: docker/Dockerfile
  restart: unless-stopped
  init: true
  read_only: true
  tmpfs: [/tmp]
  volumes: ["data:/data", "./authorities:/authorities:ro"]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  env_file: .env # For any other setting.
  environment:
    DATABASE_URL: ${DATABASE_URL:-postgresql://control:${POSTGRES_PASSWORD:?}@postgres:5432/control}
    REDIS_URL: ${REDIS_URL:-redis://redis:6379/0}
    HC_PUBLIC_URL: ${HC_PUBLIC_URL:?}
    HC_SECRET_KEY: ${HC_SECRET_KEY:?}
    # No port but the proxy's is published, so the caller's address that it passes on is true.
    FORWARDED_ALLOW_IPS: "*"
  depends_on:
    migrate: { condition: service_completed_successfully }
    redis: { condition: service_started }

services:
  migrate:
    <<: *product
    command: [hospital-control, migrate]
    restart: "no"
    depends_on:
      postgres: { condition: service_healthy }

  web:
    <<: *product
    command: [hospital-control, serve, --host, 0.0.0.0, --port, "8000", --workers, "2"]
    healthcheck:
      test:
        - CMD
        - python
        - -c
        - from urllib.request import urlopen; urlopen("http://127.0.0.1:8000/healthz", timeout=3)
      interval: 10s
      start_period: 30s

  worker:
    <<: *product
    command: [celery, --app, hospital_control.celery, worker]

  beat:
    <<: *product
    command: [celery, --app, hospital_control.celery, beat]

  postgres:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: control
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?}
    command:
      - postgres
      # Its log would otherwise quote a refused statement, with the patient in it.
      - --log_min_error_statement=panic
      - --log_error_verbosity=terse
      # A write-ahead file that is kept to be used again still holds what was erased.
      - --wal_recycle=off
    volumes: ["postgres:/var/lib/postgresql/data"]
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, control]
      interval: 2s
      start_period: 60s

  redis:
    image: redis:7
    restart: unless-stopped
    command: [redis-server, --save, ""] # It holds nothing that the database does not.

  proxy:
    image: caddy:2
    restart: unless-stopped
    command: [caddy, run, --config, /etc/caddy/Caddyfile, --adapter, caddyfile]
    environment:
      HC_PUBLIC_URL: ${HC_PUBLIC_URL:?}
      CADDY_TLS: ${CADDY_TLS:-}
    ports: ["80:80", "443:443"]
    volumes:
      - ./Caddyfile:/etc/caddy/Caddyfile:ro
      - ./certificates:/certificates:ro
      - certificates:/data
    depends_on: [web]

volumes:
  certificates:
  data:
  postgres:
