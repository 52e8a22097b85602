import { X509Certificate } from 'node:crypto';
import { chmodSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { generate } from 'selfsigned';
import { startServer } from './processes.js';
import { freePort } from '../support/ports.js';
import { listXml, MARKUP, replyXml } from './workload.js';

const EXISTS_XML =
  '<methodResponse><fault><value><struct><member><name>faultCode</name><value><i4>1</i4></value></member>' +
  '<member><name>faultString</name><value>the stream already exists</value></member></struct></value></fault></methodResponse>';

/** nginx as a fast TLS 1.2 upstream. The path chooses the reply. */
export async function startUpstream(folder) {
  const extensions = [{ name: 'subjectAltName', altNames: [{ type: 7, ip: '127.0.0.1' }] }];
  const pems = await generate([{ name: 'commonName', value: 'bench' }], { algorithm: 'sha256', extensions });
  const port = await freePort();
  const files = {
    'cert.pem': pems.cert,
    'key.pem': pems.private,
    '1mb': listXml(3000),
    '10mb': listXml(30_000),
    ...Object.fromEntries(
      Object.entries(MARKUP).map(([name, add]) => [`10mb-${name}`, add(listXml(30_000))]),
    ),
    'nginx.conf': configFor(folder, port),
  };
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  // Started by root, nginx reads the replies as another user.
  chmodSync(folder, 0o755);

  const args = ['-p', folder, '-c', 'nginx.conf', '-e', 'stderr'];
  const env = { PATH: `${process.env.PATH}:/usr/sbin` };
  return {
    ...(await startServer(port, 'nginx', args, { stdio: 'inherit', env })),
    folder,
    origin: `https://127.0.0.1:${port}`,
    caFile: join(folder, 'cert.pem'),
    fingerprint: new X509Certificate(pems.cert).fingerprint256,
    /** For each call to /closing, whether nginx saw its session resumed. */
    resumptions: () =>
      [...readFileSync(join(folder, 'closing.log'), 'utf8').matchAll(/[r.]/g)].map(([mark]) => mark === 'r'),
  };
}

function configFor(folder, port) {
  const created = `return 200 '${replyXml('<i4>1</i4>')}';`;
  const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map(
    (use) => `${use}_temp_path temp;`,
  );
  return `
    daemon off;
    pid nginx.pid;
    events {}
    http {
      ${temporary.join(' ')}
      default_type text/xml;
      access_log off;
      log_format resumption $ssl_session_reused;
      keepalive_requests 100000000;
      # Four digits tell the connections of a run apart, so that no two calls to /new-ids get one id.
      map $connection $padded { default 000$connection; }
      map $padded $lane { ~(....)$ $1; }
      server {
        listen 127.0.0.1:${port} ssl;
        ssl_protocols TLSv1.2;
        ssl_certificate cert.pem;
        ssl_certificate_key key.pem;
        root ${folder};
        # nginx serves no file in answer to a POST, unless as an error page.
        error_page 405 =200 $uri;
        location /keep-alive { ${created} }
        location /new-ids { return 200 '${replyXml('<i4>$connection_requests$lane</i4>')}'; }
        location /exists { return 200 '${EXISTS_XML}'; }
        location /closing { keepalive_timeout 0; access_log closing.log resumption; ${created} }
      }
    }`;
}
