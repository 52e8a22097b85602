# What a user of format version 1 may have stored. Every release must open it, so it is never edited.
version: 1
listen: { host: 127.0.0.1, port: 8080, allowedHosts: [gateway], trustProxy: [loopback] }
auth:
  apiKeys:
    - { name: portal, key: '${PORTAL_KEY}', scopes: [read, write, admin] }
cors: { origins: ['https://portal.example'] }
rateLimit: { requests: 600, windowMs: 60000 }
limits: { queue: 50 }
upstreams:
  tv1:
    url: https://127.0.0.1:1/RPC2
    user: rpcuser
    password: ${TV_PASSWORD}
    tls: { insecure: true, legacy: true }
    profile: tvcaster
    timeoutMs: 5000
    concurrency: 4
    expose: { allow: ['*'], deny: ['*reboot*'] }
    routes:
      - route: GET /streams/{id}
        call: sim_getStream
        params:
          - { name: id, type: int }
        result: struct
        cacheMs: 500
        faults:
          - { match: 'no such stream', status: 404 }
