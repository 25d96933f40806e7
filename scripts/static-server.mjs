import { once } from 'node:events';
import { createServer } from 'node:http';
import serveStatic from 'serve-static';

const LOOPBACK = '127.0.0.1';
/** How many ports are tried, counting up from the one asked for. */
const PORTS_TO_TRY = 100;

/** Serves a folder on loopback, with range requests, on `port` or the next free one. Gives `{ url, close }`. */
export async function serveFolder(root, { port = 0 } = {}) {
  const files = serveStatic(root, { fallthrough: false });
  const server = createServer((request, response) =>
    files(request, response, (error) => {
      if (response.headersSent) response.destroy();
      else response.writeHead(error?.status ?? 500, { ...error?.headers, 'content-length': 0 }).end();
    }),
  );
  for (let tried = 0; !server.listening; tried++) {
    try {
      await once(server.listen(port + tried, LOOPBACK), 'listening');
    } catch (error) {
      if (!['EADDRINUSE', 'EACCES'].includes(error.code) || tried + 1 === PORTS_TO_TRY) throw error;
    }
  }
  const close = () => new Promise((resolve) => server.close(resolve).closeAllConnections());
  return { url: `http://${LOOPBACK}:${server.address().port}/`, close };
}
