import { once } from 'node:events';
import { createServer, type Server } from 'node:http';
import { type AddressInfo, isIPv6 } from 'node:net';
import { DoukiError } from '../../core/util/errors.ts';
import { systemCode } from '../files/file-error.ts';
import { createApp, syncPathOf } from './app.ts';
import { LibraryStore } from './library-store.ts';
import { DEFAULT_PORT, type ServerSettings } from './settings.ts';

export interface RunningServer {
  /** Where the studio is. */
  url: string;
  /** Where the library's index is, or its catalogue if it has outgrown that. */
  syncUrl: string;
  /** How many sections the library had at the start. */
  sections: number;
  close(): Promise<void>;
}

const LOOPBACK = '127.0.0.1';

const LISTEN_FAILURES: Record<string, string> = {
  EADDRINUSE: 'the port is in use; choose another with --port',
  EACCES: 'this port needs privileges; choose another with --port',
  EADDRNOTAVAIL: 'this machine has no such address',
  ENOTFOUND: 'there is no such host name',
};

async function listen(server: Server, host: string, port: number, orAnyPort: boolean): Promise<void> {
  try {
    await once(server.listen(port, host), 'listening');
  } catch (cause) {
    const code = systemCode(cause) ?? '';
    if (code === 'EADDRINUSE' && orAnyPort) return listen(server, host, 0, false);
    const reason = LISTEN_FAILURES[code] ?? (cause as Error).message;
    throw new DoukiError('io', `cannot listen on ${host}, port ${port}: ${reason}`, { cause });
  }
}

/** Starts `douki serve`, and resolves once it answers. */
export async function startServer(settings: ServerSettings): Promise<RunningServer> {
  const { sharing, port } = settings;
  const store = await LibraryStore.open(settings);
  try {
    // A local upload can be a whole film from a slow disk. A stranger's keeps Node's limit of five minutes.
    const server = createServer(sharing ? {} : { requestTimeout: 0 }, await createApp(store, settings));
    const host = sharing?.host ?? LOOPBACK;
    const { sections } = await store.current();
    await listen(server, host, port ?? DEFAULT_PORT, port === undefined && !sharing);
    const name = host === '0.0.0.0' || host === '::' ? 'localhost' : isIPv6(host) ? `[${host}]` : host;
    const url = `http://${name}:${(server.address() as AddressInfo).port}/`;
    const close = async () => {
      server.close().closeAllConnections();
      await store.close();
    };
    return { url, syncUrl: url + syncPathOf(store.latest), sections: sections.length, close };
  } catch (error) {
    await store.close();
    throw error;
  }
}
