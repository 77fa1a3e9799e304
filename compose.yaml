x-mcapp: &mcapp
  # Only `api` builds the image: several builds under one name can collide.
  image: mcapp:0.1.0
  pull_policy: never
  environment:
    MCAPP_REDIS_URL: redis://:${REDIS_PASSWORD:?Set REDIS_PASSWORD to some letters and digits}@mcapp-redis:6379/0
    MCAPP_HEARTBEAT_DIR: /tmp/heartbeats
  depends_on:
    mcapp-redis:
      condition: service_healthy
  init: true
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  restart: unless-stopped
  stop_grace_period: 30s

services:
  api:
    <<: *mcapp
    build: .
    pull_policy: build
    command: [api, --host, 0.0.0.0, --port, "8000"]
    ports: ["127.0.0.1:8000:8000"]
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/readyz')"]
  worker:
    <<: *mcapp
    command: [worker]
    healthcheck:
      test: [CMD, mcapp, probe, worker, --ready]
  scheduler:
    <<: *mcapp
    command: [scheduler]
    healthcheck:
      test: [CMD, mcapp, probe, scheduler, --ready]
  mcapp-redis:
    image: redis:7.4-alpine
    command:
      [redis-server, --port, "6379", --dir, /data, --requirepass, "${REDIS_PASSWORD}", --appendonly, "yes",
       --appendfsync, always, --maxmemory, 1gb, --maxmemory-policy, noeviction]
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD}
    volumes: ["data:/data"]
    restart: unless-stopped
    healthcheck:
      test: [CMD, sh, -c, "redis-cli -p 6379 ping | grep -q PONG"]
      interval: 2s
      retries: 60

volumes:
  data:
