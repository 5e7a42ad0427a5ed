# A department's site. Copy .env.example to .env and fill it in; docs/operations.md has the rest.
x-convecta: &convecta
  build: .
  init: true
  restart: unless-stopped
  environment:
    DATABASE_URL: postgresql://convecta:${POSTGRES_PASSWORD:?set it in .env}@postgres:5432/convecta
    REDIS_URL: redis://redis:6379/0
    CONVECTA_SECRET_KEY: ${CONVECTA_SECRET_KEY:?set it in .env}
    CONVECTA_URL: ${CONVECTA_URL:-}
    CONVECTA_MAIL_URL: ${CONVECTA_MAIL_URL:-}
    CONVECTA_MAIL_FROM: ${CONVECTA_MAIL_FROM:-}
    CONVECTA_OIDC_ISSUER: ${CONVECTA_OIDC_ISSUER:-}
    CONVECTA_OIDC_CLIENT_ID: ${CONVECTA_OIDC_CLIENT_ID:-}
    CONVECTA_OIDC_CLIENT_SECRET: ${CONVECTA_OIDC_CLIENT_SECRET:-}
    CONVECTA_OIDC_NAME: ${CONVECTA_OIDC_NAME:-}
  volumes:
    - data:/data
  depends_on:
    postgres:
      condition: service_healthy
    redis:
      condition: service_healthy

x-alive: &alive
  test: ["CMD-SHELL", "find /tmp/alive -mmin -1 | grep -q ."]
  interval: 15s
  start_period: 60s

services:
  web:
    <<: *convecta
    command: ["convecta", "web", "--host", "0.0.0.0", "--port", "8000", "--processes", "${WEB_PROCESSES:-2}"]
    ports:
      # On loopback, for the HTTPS proxy. For several containers give a range, such as 127.0.0.1:8000-8003.
      - "${WEB_PORTS:-127.0.0.1:8000}:8000"
    healthcheck:
      test: ["CMD", "python", "-c", "import urllib.request as u; u.urlopen('http://127.0.0.1:8000/healthz', timeout=5)"]
      interval: 15s
      start_period: 60s

  worker:
    <<: *convecta
    command: ["convecta", "worker", "--alive-file", "/tmp/alive"]
    healthcheck: *alive

  sweeper:
    <<: *convecta
    command: ["convecta", "sweeper", "--alive-file", "/tmp/alive"]
    healthcheck: *alive

  postgres:
    image: postgres:15-bookworm
    restart: unless-stopped
    environment:
      POSTGRES_USER: convecta
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      test: ["CMD", "pg_isready", "--host", "127.0.0.1", "--username", "convecta"]
      interval: 5s
      retries: 12

  # It holds nothing that the database lacks, so it keeps nothing on disk.
  redis:
    image: redis:7-bookworm
    restart: unless-stopped
    command: ["redis-server", "--save", "", "--appendonly", "no"]
    healthcheck:
      test: ["CMD", "redis-cli", "ping"]
      interval: 5s

volumes:
  data:
  postgres:
