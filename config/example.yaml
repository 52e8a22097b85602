# yaml-language-server: $schema=config.schema.json
# An annotated example. Copy it, cut what you do not need, and run: nmm-gateway check --config FILE
# docs/reference/settings.md lists every setting. ${NAME} is a variable, or the content of the file that NAME_FILE names.
# ${NAME:-default} and ${NAME:?message} work as in Compose, and variables can be set in ./.env.
version: 1

listen:
  host: 127.0.0.1 # any address beyond loopback needs auth, or "auth: none"
  port: 8080
  trustProxy: [loopback] # trust X-Forwarded-For and X-Forwarded-Prefix from these proxies

auth:
  apiKeys:
    - { name: portal, key: '${PORTAL_KEY}', scopes: [read, write] }
  # jwt: { issuer: 'https://login.example', audience: nmm-gateway }

cors:
  origins: ['https://portal.example']

rateLimit: { requests: 600, windowMs: 60000 } # for each caller

# Idempotency-Keys and the line-up are stored on disk, by default in your user's state folder. To choose another:
# store: { dir: /var/lib/nmm-gateway }
# With more than one replica, share them and the rate limits through Redis:
# store: { redis: 'redis://127.0.0.1:6379' }

upstreams:
  # The first is the default. The NMM_ variables apply to it, and override this file.
  tv1:
    url: tvcaster.example # short for https://tvcaster.example:8111/RPC2
    description: The TVCaster in the hall. # shown at the top of Swagger UI, which is public
    user: rpcuser
    password: ${TV1_PASSWORD}
    tls:
      # `nmm-gateway doctor` prints the fingerprint, and says whether legacy is needed.
      fingerprint: '0000000000000000000000000000000000000000000000000000000000000000'
      legacy: true
    timeoutMs: 10000
    concurrency: 1 # for a server that takes one call at a time
    fallbackCharset: windows-1252 # for channel names that are not UTF-8
    expose:
      deny: ['*reboot*'] # hidden from /rpc and /batch
    # restoreMs: 60000 # send the line-up again this often, to bring it back after a reboot
    # playlist: { public: true } # serve /lineup.m3u without an API key, since players cannot send one
    routes: [] # demo.yaml has examples

  # Reached under /upstreams/relay1/.
  relay1:
    url: relaycaster.example
    user: rpcuser
    password: ${RELAY1_PASSWORD}
    tls: { fingerprint: '0000000000000000000000000000000000000000000000000000000000000000' }
    profile: none # the default profile's POST /streams works only on a TVCaster

  # Any other XML-RPC server works too. docs/reference/routes.md lists the profiles, and docs/reference/upstreams.md
  # describes the URLs and logins.
  workers:
    url: unix:///run/supervisor.sock
    profile: supervisor
