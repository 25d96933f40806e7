import {
  type Addressed,
  type EngineModule,
  type ImportModule,
  type Locate,
  type SessionReply,
  type SessionRequest,
  toFailure,
} from './protocol.ts';
import { Session } from './session.ts';

/** Makes an engine, on whichever thread calls this, and returns the function that takes its requests. */
export function createEngine(
  reply: (reply: Addressed<SessionReply>) => void,
  importModule: ImportModule,
): (request: Addressed<SessionRequest>) => void {
  const sessions = new Map<number, Session>();
  return (request) => {
    const { session } = request;
    try {
      if (request.type === 'open') {
        sessions.set(session, new Session((message) => reply({ ...message, session }), importModule));
      } else if (request.type === 'close') {
        sessions.get(session)?.close();
        sessions.delete(session);
      } else {
        sessions.get(session)?.receive(request);
      }
    } catch (error) {
      reply({ session, type: 'failure', failure: toFailure(error) });
    }
  };
}

/** Modules that came in this worker's own script, as in the userscript, and so need no import. */
const { doukiModules } = globalThis as { doukiModules?: Record<EngineModule, () => unknown> };

/** Runs an engine in this worker. */
export function serveEngine(): void {
  const locating: ((url: string) => void)[] = [];
  const evaluated: Partial<Record<EngineModule, unknown>> = {};

  async function importModule(name: EngineModule): Promise<unknown> {
    if (doukiModules) return (evaluated[name] ??= doukiModules[name]());
    postMessage({ type: 'locate', name } satisfies Locate);
    const url = await new Promise<string>((resolve) => locating.push(resolve));
    return import(url);
  }

  const receive = createEngine((reply) => postMessage(reply), importModule);
  addEventListener('message', ({ data }: MessageEvent<Addressed<SessionRequest> | Locate>) => {
    if (data.type === 'locate') locating.shift()?.(data.url ?? '');
    else receive(data);
  });
  postMessage('hello');
}
