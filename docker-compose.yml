# Set POSTGRES_PASSWORD and FEWLABELS_ADMIN_TOKEN in .env first: see docs/operations.md.
name: fewlabels

x-image: &image
  build: .
  restart: unless-stopped

x-parquet: &parquet ${FEWLABELS_PARQUET_DIR:-./parquet}:/parquet:ro

x-s3: &s3
  AWS_ACCESS_KEY_ID:
  AWS_SECRET_ACCESS_KEY:
  AWS_SESSION_TOKEN:
  AWS_DEFAULT_REGION:
  AWS_ENDPOINT_URL:

services:
  service:
    <<: *image
    environment:
      <<: *s3
      FEWLABELS_DATABASE_URL: postgresql://fewlabels@postgres/fewlabels
      # Apart from the URL, so that the password needs no escaping.
      PGPASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
      FEWLABELS_ADMIN_TOKEN: ${FEWLABELS_ADMIN_TOKEN:?Set FEWLABELS_ADMIN_TOKEN in .env, 20 characters or more}
      FEWLABELS_WORKERS: ${FEWLABELS_WORKERS:-2}
      # Each of these is passed on if .env sets it.
      FORWARDED_ALLOW_IPS:
      FEWLABELS_CACHE_BYTES:
      FEWLABELS_DASK_SCHEDULER:
      FEWLABELS_CORS_ORIGINS:
      FEWLABELS_WEBHOOK_NETWORKS:
      FEWLABELS_IMAGE_DIR:
      FEWLABELS_ACCESS_LOG:
      FEWLABELS_STALE_SECONDS:
      FEWLABELS_RECEIPT_DAYS:
      FEWLABELS_LOCK_SECONDS:
      FEWLABELS_MAX_RUNNING:
      FEWLABELS_MAX_WAITING:
      FEWLABELS_MAX_BYTES:
      FEWLABELS_MAX_JSON_BYTES:
      FEWLABELS_MAX_JSON_DEPTH:
      FEWLABELS_MAX_ROWS:
      FEWLABELS_MAX_COLUMNS:
      FEWLABELS_MAX_TERMS:
      FEWLABELS_MAX_LEVELS:
      FEWLABELS_MAX_BATCH_SIZE:
      FEWLABELS_MAX_CELLS:
      FEWLABELS_MAX_FOCUS:
      FEWLABELS_MAX_MEASUREMENT_ROWS:
      FEWLABELS_MAX_LINE_BYTES:
      FEWLABELS_MAX_WORKBOOK_MEMORY:
    # Time to finish requests, or to tell them why not.
    stop_grace_period: 20s
    ports:
      - ${FEWLABELS_PUBLISH:-127.0.0.1:8000}:8000
    volumes:
      - cache:/home/fewlabels/.cache
      - *parquet
    depends_on:
      postgres:
        condition: service_healthy
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/healthz')"]
      interval: 10s
      timeout: 5s
      start_period: 30s

  postgres:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: fewlabels
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      # Over TCP, because the server that first sets up the volume listens on a socket only.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=fewlabels]
      interval: 5s
      timeout: 5s
      retries: 12

  # A scheduler runs whatever it is sent, so its port is never published.
  scheduler:
    <<: *image
    profiles: [cluster]
    command: [dask, scheduler, --no-dashboard]
    healthcheck:
      test: [CMD, python, -c, "import socket; socket.create_connection(('127.0.0.1', 8786))"]
      interval: 10s

  worker:
    <<: *image
    profiles: [cluster]
    command: [dask, worker, "tcp://scheduler:8786", --nthreads=1, --memory-limit=2GB, --no-dashboard]
    environment: *s3
    volumes:
      - *parquet
    deploy:
      replicas: 2
    depends_on:
      scheduler:
        condition: service_healthy
    healthcheck:
      disable: true

volumes:
  database:
  cache:
