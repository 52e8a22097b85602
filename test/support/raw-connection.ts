import { connectTo } from './client.js';

export const head = (line, ...headers) =>
  [`${line} HTTP/1.1`, 'Host: localhost', ...headers, '', ''].join('\r\n');

export const post = (path, ...headers) =>
  `${head(`POST ${path}`, 'Content-Type: application/json', 'Content-Length: 2', ...headers)}{}`;

/** A connection to write any bytes to. `answers` gives all that came back, once the gateway has hung up. */
export async function openConnection(url) {
  const socket = await connectTo(url);
  const chunks = [];
  socket.on('data', (chunk) => chunks.push(chunk));
  const closed = new Promise((resolve) => socket.on('close', resolve));
  return { socket, answers: () => closed.then(() => splitAnswers(Buffer.concat(chunks).toString())) };
}

function splitAnswers(received) {
  return received
    .split(/(?=HTTP\/1\.1 \d{3} )/)
    .filter(Boolean)
    .map((answer) => {
      const [top, text] = answer.split('\r\n\r\n');
      const [statusLine, ...lines] = top.split('\r\n');
      const fields = lines
        .map((line) => line.split(': '))
        .map(([name, value]) => [name.toLowerCase(), value]);
      return {
        status: Number(statusLine.slice(9, 12)),
        headers: Object.fromEntries(fields),
        body: JSON.parse(text),
      };
    });
}
