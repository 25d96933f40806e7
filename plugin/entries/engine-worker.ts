// The worker's script, and also the module that the main thread imports where workers are blocked.
import { serveEngine } from '../browser/player/engine/worker.ts';

export { createEngine } from '../browser/player/engine/engine.ts';

if ('DedicatedWorkerGlobalScope' in globalThis) serveEngine();
