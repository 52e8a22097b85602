# Any image with Node 24 and npm will do.
ARG BASE=node:24-slim

FROM ${BASE} AS build
WORKDIR /app
COPY package.json package-lock.json tsconfig.json ./
RUN npm ci --include=dev --ignore-scripts --no-audit --no-fund
COPY scripts/build.js scripts/
COPY gateway gateway
RUN npm run build && npm prune --omit=dev --ignore-scripts --no-audit --no-fund

FROM ${BASE}
# For a base that has a user of its own.
USER 0
WORKDIR /app
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/dist dist
COPY package.json ./
COPY config config
RUN chmod -R a+rX package.json config && chmod 755 dist/cli/main.js && ln -s /app/dist/cli/main.js /usr/local/bin/nmm-gateway
# A container is reached from outside itself, so the gateway will insist on keys or on "auth: none".
ENV NODE_ENV=production GATEWAY_HOST=0.0.0.0 GATEWAY_PORT=8080
# Without this, glibc keeps the memory of freed buffers, and a busy gateway can pass its container's limit.
ENV MALLOC_MMAP_THRESHOLD_=262144
# The store is in the default folder and not in a named one, so that a user who cannot write there still starts.
ENV XDG_STATE_HOME=/var/lib
RUN mkdir -m 700 /var/lib/nmm-gateway && chown 1000:1000 /var/lib/nmm-gateway
VOLUME /var/lib/nmm-gateway
# A number, so that Kubernetes can verify runAsNonRoot.
USER 1000:1000
EXPOSE 8080
HEALTHCHECK --interval=30s --timeout=5s --start-period=10s CMD ["node", "/app/config/deploy/healthcheck.js"]
ENTRYPOINT ["nmm-gateway"]
CMD ["serve"]
