import { once } from 'node:events';
import { createServer, request as forward } from 'node:http';
import { pipeline } from 'node:stream';

/**
 * Starts the HTTP proxy that WebKit is sent through, since it has no rules for host names and WebDriver reports no
 * requests. `names` lead to loopback, and every other host is refused. Gives `{ address, close }`.
 */
export async function startProxy(names, onRequest) {
  const server = createServer((request, response) => {
    onRequest(request.url);
    const { hostname, port, pathname, search } = new URL(request.url);
    if (!names.includes(hostname)) return response.destroy();
    const { method, headers } = request;
    const onward = forward({ host: '127.0.0.1', port, path: pathname + search, method, headers }, (answer) =>
      // Browsers hang up on media all the time, so a broken pipe is no failure.
      pipeline(answer, response.writeHead(answer.statusCode, answer.headers), () => {}),
    );
    request.pipe(onward.on('error', () => response.destroy()));
  });
  server.on('connect', (request, socket) => {
    onRequest(`https://${request.url}`);
    socket.destroy();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return { address: `127.0.0.1:${server.address().port}`, close: () => server.close().closeAllConnections() };
}
