// Exits 0 if the gateway in this container is alive, whether or not it serves TLS.
import http from 'node:http';
import https from 'node:https';

// The certificate is not verified, because it is not issued for this address and no secret is sent.
const options = {
  host: '127.0.0.1',
  port: process.env.GATEWAY_PORT,
  path: '/healthz',
  rejectUnauthorized: false,
};

const isAlive = (protocol) =>
  new Promise((resolve) => {
    protocol.get(options, ({ statusCode }) => resolve(statusCode === 200)).on('error', () => resolve(false));
  });

process.exit((await isAlive(http)) || (await isAlive(https)) ? 0 : 1);
