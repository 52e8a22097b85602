import { X509Certificate } from 'node:crypto';
import { once } from 'node:events';
import http from 'node:http';
import https from 'node:https';
import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { generate } from 'selfsigned';
import { onTestFinished } from 'vitest';
import Deserializer from 'xmlrpc/lib/deserializer.js';
import Serializer from 'xmlrpc/lib/serializer.js';

// A server that a test scripts. It reads and writes with the `xmlrpc` package, not with our codec.

export const replyXml = (value) =>
  `<?xml version="1.0"?><methodResponse><params><param><value>${value}</value></param></params></methodResponse>`;

/** A handler gives a value, or one of these functions of the response. */
export const raw =
  (body, status = 200, headers = { 'content-type': 'text/xml' }) =>
  (res) =>
    res.writeHead(status, headers).end(body);
export const fault = (faultCode, faultString, status = 200) =>
  raw(Serializer.serializeFault({ faultCode, faultString }), status);
export const reset = (res) => res.socket.destroy();
export const silence = () => undefined;
export const cutOff = (res) =>
  res.writeHead(200, { 'content-length': 500 }).write('<methodResponse><par', () => res.socket.destroy());

/** Answers with the first parameter, byte for byte. */
export const echo = ({ xml }) => raw(replyXml(/<param><value>([^]*?)<\/value><\/param>/.exec(xml)[1]));

export async function startPeer(handler, tls?) {
  const peer = {
    url: '',
    port: 0,
    calls: [],
    inFlight: 0,
    mostInFlight: 0,
    handler,
    server: undefined,
    stop,
    start,
  };

  async function serve(req, res) {
    const xml = await text(req);
    const [method, params] = await new Promise((resolve) => {
      new Deserializer().deserializeMethodCall(Readable.from([xml]), (_error, ...call) => resolve(call));
    });
    const call = { method, params, xml, headers: req.headers, path: req.url, socket: req.socket };
    peer.calls.push(call);
    peer.mostInFlight = Math.max(peer.mostInFlight, ++peer.inFlight);
    const result = await peer.handler(call);
    peer.inFlight--;
    (typeof result === 'function' ? result : raw(Serializer.serializeMethodResponse(result)))(res);
  }
  const listener = (req, res) => serve(req, res).catch(() => res.destroy());
  const server = (peer.server = tls ? https.createServer(tls, listener) : http.createServer(listener));

  async function start() {
    await once(server.listen(peer.port, '127.0.0.1'), 'listening');
    peer.port = server.address().port;
    peer.url = `${tls ? 'https' : 'http'}://127.0.0.1:${peer.port}/RPC2`;
  }
  function stop() {
    server.close().closeAllConnections();
  }
  await start();
  onTestFinished(stop);
  return peer;
}

/** A handler with introspection. Each method is `{ signature, help, run }`. */
export function introspectable(methods) {
  return (call) => {
    const [name] = call.params ?? [];
    if (call.method === 'system.listMethods') return Object.keys(methods);
    if (call.method === 'system.methodSignature') return methods[name]?.signature ?? 'undef';
    if (call.method === 'system.methodHelp') return methods[name]?.help ?? '';
    return methods[call.method]
      ? (methods[call.method].run ?? (() => 1))(call)
      : fault(-32601, 'no such method');
  };
}

export const callsTo = (peer, method) => peer.calls.filter((call) => call.method === method);

/** Holds a handler back until the test opens it. */
export function createGate() {
  const gate = {};
  gate.opened = new Promise((resolve) => (gate.open = resolve));
  onTestFinished(() => gate.open());
  return gate;
}

export async function createCertificate(options = {}) {
  const altNames = [{ type: 7, ip: options.ip ?? '127.0.0.1' }];
  const extensions = [
    { name: 'basicConstraints', cA: true },
    { name: 'subjectAltName', altNames },
  ];
  const pems = await generate([{ name: 'commonName', value: 'test-peer' }], {
    algorithm: 'sha256',
    extensions,
    ...options,
  });
  return { key: pems.private, cert: pems.cert, fingerprint: new X509Certificate(pems.cert).fingerprint256 };
}
