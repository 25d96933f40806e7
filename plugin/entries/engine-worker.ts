// The worker's script, and also the module that the main thread imports where workers are blocked.
import { createEngine, serveEngine } from '../browser/player/engine/engine.ts';

export { createEngine };

if ('DedicatedWorkerGlobalScope' in globalThis) serveEngine();
