# Copy .env.example to .env, fill it in, and run `docker compose up -d`. See docs/guides/server.md.
name: alarmreg

x-alarmreg: &alarmreg
  build: .
  init: true
  restart: unless-stopped
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  env_file: .env
  environment:
    ALARMREG_SECRET_KEY: ${ALARMREG_SECRET_KEY:?Set it in .env}
    ALARMREG_HEALTHCHECK_FILE: /tmp/healthcheck
    DATABASE_URL: postgres://alarmreg:${POSTGRES_PASSWORD:?Set it in .env}@postgres:5432/alarmreg
    CELERY_BROKER_URL: redis://:${REDIS_PASSWORD:?Set it in .env}@redis:6379/0
  volumes:
    - data:/data

x-background: &background
  <<: *alarmreg
  depends_on:
    web: {condition: service_healthy}  # it has migrated the database by then
  healthcheck:
    test: [CMD, alarmreg, healthcheck]
    interval: 30s
    start_period: 60s

services:
  web:
    <<: *alarmreg
    command: [alarmreg, serve, --web-only, --host, 0.0.0.0, --port, "8000"]
    ports:
      - ${ALARMREG_LISTEN:-127.0.0.1:8000}:8000
    depends_on:
      postgres: {condition: service_healthy}
      redis: {condition: service_healthy}
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as r; r.build_opener(r.ProxyHandler({})).open('http://127.0.0.1:8000/readyz')"]
      interval: 10s
      start_period: 10m

  jobs:
    <<: *background
    command: [alarmreg, worker, --queue=jobs]

  verdicts:
    <<: *background
    command: [alarmreg, worker, --queue=verdicts]
    deploy:
      replicas: 2

  schedule:
    <<: *background
    command: [alarmreg, schedule]

  postgres:
    image: postgres:15
    restart: unless-stopped
    shm_size: 256mb
    environment:
      POSTGRES_USER: alarmreg
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set it in .env}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --port, "5432"]
      interval: 5s
      start_period: 60s

  # It needs no volume: messages only hurry along the work that the database holds.
  redis:
    image: redis:7
    restart: unless-stopped
    command: [redis-server, --port, "6379", --save, "", --requirepass, "${REDIS_PASSWORD:?Set it in .env}"]
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?Set it in .env}
    healthcheck:
      test: [CMD, redis-cli, -e, -p, "6379", ping]
      interval: 5s

volumes:
  data:
  database:
