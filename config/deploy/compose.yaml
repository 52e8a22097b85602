# Write the .env that the README describes, with GATEWAY_API_KEYS and, for a config file, GATEWAY_CONFIG. Then:
#   docker compose -f config/deploy/compose.yaml up --build
name: nmm-gateway
services:
  gateway:
    build: ../..
    restart: unless-stopped
    ports: ['127.0.0.1:8080:8080']
    # The gateway reads .env itself, since Compose's env_file would expand a $ in a password, and never reload.
    working_dir: /site
    environment:
      # These are passed to the container if they are exported, and then override .env.
      NMM_URL:
      NMM_USER:
      NMM_PASSWORD:
      NMM_TLS_FINGERPRINT:
      NMM_TLS_LEGACY:
      GATEWAY_API_KEYS:
      GATEWAY_CORS_ORIGINS:
      GATEWAY_CONFIG:
      GATEWAY_DATA_DIR: /var/lib/nmm-gateway
      NODE_OPTIONS: --max-old-space-size=128 --max-semi-space-size=8
      MALLOC_MMAP_THRESHOLD_: '262144'
    volumes:
      # The folder with .env, a config file and line-ups, which user 1000 must be able to read.
      - ${SITE_FOLDER:-../..}:/site:ro
      - state:/var/lib/nmm-gateway
    mem_limit: 384m
    read_only: true
    cap_drop: [ALL]
    security_opt: ['no-new-privileges:true']
    # Longer than listen.shutdownMs, so that calls in flight can finish.
    stop_grace_period: 30s
volumes:
  # Stores the Idempotency-Keys and the line-up. `docker compose down --volumes` deletes them.
  state:
