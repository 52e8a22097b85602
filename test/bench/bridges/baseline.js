// The bridge that a user would write: no validation, logs or metrics.
import { readFileSync } from 'node:fs';
import https from 'node:https';
import express from 'express';
import helmet from 'helmet';
import xmlrpc from 'xmlrpc';
import { toParams } from '../workload.js';

const { PORT, UPSTREAM_URL, CA_FILE, CONCURRENCY } = process.env;
const { hostname: host, port, pathname: path } = new URL(UPSTREAM_URL);
const agent = new https.Agent({
  keepAlive: true,
  maxSockets: Number(CONCURRENCY),
  ca: readFileSync(CA_FILE),
});
const basic_auth = { user: 'rpcuser', pass: 'secret' };
const client = xmlrpc.createSecureClient({ host, port, path, agent, basic_auth });

express()
  .use(helmet(), express.json())
  .post('/streams', (req, res, next) => {
    client.methodCall('rpc_createCorporateStream', toParams(req.body), (error, id) =>
      error ? next(error) : res.status(201).json({ id, ...req.body }),
    );
  })
  .post('/rpc/:method', (req, res, next) => {
    client.methodCall(req.params.method, req.body.params, (error, result) =>
      error ? next(error) : res.json({ result }),
    );
  })
  .listen(Number(PORT), '127.0.0.1');
