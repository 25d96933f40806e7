// The worker's script, and also the module that the main thread imports where workers are blocked.
import { serveEngine } from '../player/engine/worker.ts';

export { createEngine } from '../player/engine/engine.ts';

if ('DedicatedWorkerGlobalScope' in globalThis) serveEngine();
