import { DoukiError, toDoukiError } from '../../../core/util/errors.ts';
import { type Assets, importAsset } from '../../render/assets.ts';
import { withRetries } from '../../render/retries.ts';
import { spawnWorker } from '../../render/spawn-worker.ts';
import type * as engine from './engine.ts';
import type { Addressed, Locate, SessionReply, SessionRequest } from './protocol.ts';
import { nextTask } from './slices.ts';

/** How long the main thread waits for the engine's file. A browser never gives up on a stalled import by itself. */
const IMPORT_TIMEOUT_MS = 30_000;

type Send = (request: Addressed<SessionRequest>, transfer: Transferable[]) => void;

/** A session's end of the line. */
export interface Tenant {
  receive(reply: SessionReply): void;
  /** The engine has failed, and what was asked of it will not be answered. */
  fail(error: DoukiError): void;
}

const hosts = new WeakMap<Assets, EngineHost>();

/** Runs the one engine that all players share: in a worker or, where that is blocked, on this thread. */
export class EngineHost {
  readonly #assets: Assets;
  readonly #life = new AbortController();
  readonly #tenants = new Map<number, Tenant>();
  #nextSession = 0;
  /** Requests made before the engine is up. No audio is lost meanwhile. */
  #backlog: Parameters<Send>[] = [];
  #send: Send = (...request) => this.#backlog.push(request);

  private constructor(assets: Assets) {
    this.#assets = assets;
    this.#start().catch((error) => this.#fail(error));
  }

  /** The running host, or a new one. It stops when its last session closes. */
  static of(assets: Assets): EngineHost {
    const host = hosts.get(assets) ?? new EngineHost(assets);
    hosts.set(assets, host);
    return host;
  }

  open(tenant: Tenant): number {
    const session = this.#nextSession++;
    this.#tenants.set(session, tenant);
    this.send(session, { type: 'open' });
    return session;
  }

  send(session: number, request: SessionRequest, transfer: Transferable[] = []): void {
    this.#send({ ...request, session }, transfer);
  }

  close(session: number): void {
    this.send(session, { type: 'close' });
    this.#tenants.delete(session);
    if (this.#tenants.size === 0) this.#stop();
  }

  async #start(): Promise<void> {
    const { signal } = this.#life;
    const send = await withRetries(() => this.#inWorker().catch(() => this.#onThisThread()), signal);
    if (signal.aborted) return;
    this.#send = send;
    for (const request of this.#backlog.splice(0)) send(...request);
  }

  async #inWorker(): Promise<Send> {
    const { worker } = await spawnWorker(this.#assets.url('engine'), this.#life.signal);
    worker.onmessage = ({ data }: MessageEvent<Addressed<SessionReply> | Locate>) => {
      if (data.type === 'locate') worker.postMessage({ ...data, url: this.#assets.url(data.name) });
      else this.#deliver(data);
    };
    // An exception does not end a worker, so the sessions are told and go on.
    worker.onerror = (event) => {
      event.preventDefault();
      const failure = { code: 'internal', message: `the engine failed: ${event.message}` } as const;
      for (const tenant of this.#tenants.values()) tenant.receive({ type: 'failure', failure });
    };
    return (request, transfer) => worker.postMessage(request, transfer);
  }

  async #onThisThread(): Promise<Send> {
    this.#life.signal.throwIfAborted();
    const timer = setTimeout(() => this.#fail(new Error('it timed out')), IMPORT_TIMEOUT_MS);
    this.#life.signal.addEventListener('abort', () => clearTimeout(timer));
    const loading = importAsset<typeof engine>(this.#assets, 'engine');
    const { createEngine } = await loading.finally(() => clearTimeout(timer));
    const receive = createEngine(
      (reply) => queueMicrotask(() => this.#deliver(reply)),
      (name) => importAsset(this.#assets, name),
    );
    // Each request gets a task of its own, as in a worker, and so never runs inside a call that the player made.
    let queue = Promise.resolve();
    return (request) => void (queue = queue.then(nextTask).then(() => receive(request)));
  }

  #deliver(reply: Addressed<SessionReply>): void {
    this.#tenants.get(reply.session)?.receive(reply);
  }

  #fail(cause: unknown): void {
    if (this.#life.signal.aborted) return;
    this.#stop();
    const error = new DoukiError('network', `the engine could not be loaded: ${toDoukiError(cause).message}`, {
      cause,
    });
    for (const tenant of this.#tenants.values()) tenant.fail(error);
  }

  #stop(): void {
    if (hosts.get(this.#assets) === this) hosts.delete(this.#assets);
    this.#life.abort();
    this.#send = () => {};
    this.#backlog = [];
  }
}
