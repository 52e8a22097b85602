# Set NMM_URL, NMM_USER, NMM_PASSWORD, NMM_TLS_FINGERPRINT and GATEWAY_API_KEYS, then:
#   docker compose -f config/deploy/compose.yaml up --build
name: nmm-gateway
services:
  gateway:
    build: ../..
    restart: unless-stopped
    ports: ['127.0.0.1:8080:8080']
    environment:
      NMM_URL: ${NMM_URL:?the host name of the appliance}
      NMM_USER: ${NMM_USER:?the user of its XML-RPC interface}
      NMM_PASSWORD: ${NMM_PASSWORD:?the password of that user}
      NMM_TLS_FINGERPRINT: ${NMM_TLS_FINGERPRINT:-}
      NMM_TLS_LEGACY: ${NMM_TLS_LEGACY:-false}
      GATEWAY_API_KEYS: ${GATEWAY_API_KEYS:?a long random key}
      GATEWAY_CORS_ORIGINS: ${GATEWAY_CORS_ORIGINS:-}
      GATEWAY_DATA_DIR: /var/lib/nmm-gateway
      NODE_OPTIONS: --max-old-space-size=128 --max-semi-space-size=8
    volumes: ['state:/var/lib/nmm-gateway']
    mem_limit: 384m
    read_only: true
    cap_drop: [ALL]
    security_opt: ['no-new-privileges:true']
    # Above listen.shutdownMs, so that calls in flight finish.
    stop_grace_period: 30s
volumes:
  # Idempotency-Keys and the line-up. `docker compose down --volumes` deletes them.
  state:
