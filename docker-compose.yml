# Needs a .env file with three secrets. docs/deployment.md makes it.
name: zancudo

x-zancudo: &zancudo
  build: .
  restart: unless-stopped
  init: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  volumes:
    - home:/var/lib/zancudo # shared, so that a worker can read a large upload
  depends_on:
    postgres:
      condition: service_healthy

x-store: &store
  DATABASE_URL: postgresql://zancudo@postgres/zancudo
  PGPASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
  ZANCUDO_EXAMPLE_DATA: ${ZANCUDO_EXAMPLE_DATA:-1}

services:
  web: # gunicorn
    <<: *zancudo
    command: zancudo serve --host 0.0.0.0 --port 8050 --processes ${WEB_PROCESSES:-2} --workers 0
    environment:
      <<: *store
      ZANCUDO_SECRET_KEY: ${ZANCUDO_SECRET_KEY:?set it in .env}
      ZANCUDO_ADMIN_PASSWORD: ${ZANCUDO_ADMIN_PASSWORD:-}
      ZANCUDO_URL: ${ZANCUDO_URL:-}
    ports:
      - ${PUBLISHED_PORT:-8050}:8050

  worker:
    <<: *zancudo
    command: zancudo worker
    environment: *store
    healthcheck:
      disable: true # the image's check is for the web port

  postgres:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: zancudo
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, zancudo]
      interval: 5s
      retries: 20

volumes:
  home:
  postgres:
