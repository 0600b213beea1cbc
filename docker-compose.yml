# There is no default for any secret. Set these variables, or put them in a file named .env: see docs/operations.md.
x-interlock: &interlock
  build: .
  image: interlock
  init: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  environment:
    INTERLOCK_DATABASE_URL: postgresql://interlock@database/interlock?sslmode=disable
    PGPASSWORD: ${INTERLOCK_DATABASE_PASSWORD:?set it to a long random text}
    INTERLOCK_SECRET: ${INTERLOCK_SECRET:?set it to the output of openssl rand -hex 32, and keep a copy}
    INTERLOCK_BASE_URL: ${INTERLOCK_BASE_URL:?set it to the https address of your TLS proxy}
    INTERLOCK_SMTP_URL: ${INTERLOCK_SMTP_URL:-}
    INTERLOCK_MAIL_FROM: ${INTERLOCK_MAIL_FROM:-}

services:
  database:
    image: postgres:16
    restart: unless-stopped
    environment:
      POSTGRES_USER: interlock
      POSTGRES_DB: interlock
      POSTGRES_PASSWORD: ${INTERLOCK_DATABASE_PASSWORD:?set it to a long random text}
    volumes: ["database:/var/lib/postgresql/data"]
    healthcheck:
      # Over TCP, since during its first start the server answers on its socket and then stops again.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, interlock]
      interval: 5s
      retries: 24

  migrate:
    <<: *interlock
    command: [migrate]
    healthcheck: {disable: true}
    depends_on:
      database: {condition: service_healthy}

  web:
    <<: *interlock
    command: [serve, --host, 0.0.0.0, --port, "8000", --no-worker]
    restart: unless-stopped
    # For a TLS proxy on the same machine.
    ports: ["127.0.0.1:8000:8000"]
    depends_on:
      migrate: {condition: service_completed_successfully}

  worker:
    <<: *interlock
    command: [worker]
    restart: unless-stopped
    stop_grace_period: 2m
    healthcheck: {disable: true}
    depends_on:
      migrate: {condition: service_completed_successfully}

volumes:
  database:
