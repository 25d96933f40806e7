import { createEngine } from './engine.ts';
import type { Addressed, EngineModule, Locate, SessionRequest } from './protocol.ts';

/** Runs an engine in this worker. */
export function serveEngine(): void {
  const locating: ((url: string) => void)[] = [];

  async function importModule(name: EngineModule): Promise<unknown> {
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
