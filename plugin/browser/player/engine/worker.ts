import { createEngine } from './engine.ts';
import type { Addressed, EngineModule, Locate, SessionRequest } from './protocol.ts';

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
