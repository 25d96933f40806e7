import type { CaptureMessage, CaptureReply } from '../../capture/types.ts';
import { DoukiError } from '../../../core/util/errors.ts';
import type { Match } from '../../../core/match/types.ts';
import type { TimeRange } from '../../../core/time/ranges.ts';
import type { Assets } from '../../render/assets.ts';
import { EngineHost } from './host.ts';
import {
  fromFailure,
  toFailure,
  type Calls,
  type Download,
  type LibraryUpdate,
  type SessionReply,
  type SessionRequest,
} from './protocol.ts';

export interface EngineCallbacks {
  onCaptureReply(reply: CaptureReply): void;
  onMatches(matches: Match[], heard: TimeRange[]): void;
  onFound(update: LibraryUpdate): void;
  onError(error: DoukiError): void;
  download(url: string): Promise<Download>;
}

/** One player's session with the shared engine. The engine is not loaded until there is audio or a library for it. */
export class EngineClient {
  readonly #assets: Assets;
  readonly #callbacks: EngineCallbacks;
  readonly #pending = new Map<number, { resolve(value: unknown): void; reject(error: DoukiError): void }>();
  #link?: { host: EngineHost; session: number };
  /** Requests that give the engine nothing to do yet. */
  readonly #deferred: SessionRequest[] = [];
  /** Why calls are refused. */
  #ended?: DoukiError;
  #nextCall = 0;
  #resets = 0;

  constructor(assets: Assets, callbacks: EngineCallbacks) {
    this.#assets = assets;
    this.#callbacks = callbacks;
  }

  capture(message: CaptureMessage, transfer: ArrayBuffer[]): void {
    if (message.type === 'reset') this.#resets++;
    if (message.type === 'reset' && !this.#link) this.#deferred.push({ type: 'capture', message });
    else this.#send({ type: 'capture', message }, transfer);
  }

  carry(seconds: number): void {
    if (this.#link) this.#send({ type: 'carry', seconds });
    else this.#deferred.push({ type: 'carry', seconds });
  }

  /** Byte arrays among the arguments are handed over, not copied. */
  call<Method extends keyof Calls>(method: Method, ...args: Parameters<Calls[Method]>): ReturnType<Calls[Method]> {
    return new Promise<unknown>((resolve, reject) => {
      if (this.#ended) throw this.#ended;
      const id = this.#nextCall++;
      this.#pending.set(id, { resolve, reject });
      const transfer = args.flatMap((arg) => (ArrayBuffer.isView(arg) ? [arg.buffer as ArrayBuffer] : []));
      this.#send({ type: 'call', id, method, args }, transfer);
    }) as ReturnType<Calls[Method]>;
  }

  dispose(): void {
    this.#link?.host.close(this.#link.session);
    this.#end(new DoukiError('invalid-argument', 'this instance has been disposed'));
  }

  #send(request: SessionRequest, transfer?: Transferable[]): void {
    if (this.#ended) return;
    const { host, session } = (this.#link ??= this.#open());
    host.send(session, request, transfer);
  }

  #open(): { host: EngineHost; session: number } {
    const host = EngineHost.of(this.#assets);
    const session = host.open({
      receive: (reply) => this.#receive(reply),
      fail: (error) => {
        this.#end(error);
        this.#callbacks.onError(error);
      },
    });
    for (const request of this.#deferred.splice(0)) host.send(session, request);
    return { host, session };
  }

  #receive(reply: SessionReply): void {
    switch (reply.type) {
      case 'capture':
        return this.#callbacks.onCaptureReply(reply.reply);
      case 'matches':
        if (reply.resets === this.#resets) this.#callbacks.onMatches(reply.matches, reply.heard);
        return;
      case 'found':
        return this.#callbacks.onFound(reply.update);
      case 'failure':
        return this.#callbacks.onError(fromFailure(reply.failure));
      case 'download':
        return void this.#callbacks.download(reply.url).then(
          (outcome) => this.#send({ type: 'downloaded', id: reply.id, outcome }, [outcome.bytes.buffer as ArrayBuffer]),
          (error) => this.#send({ type: 'downloaded', id: reply.id, outcome: toFailure(error) }),
        );
      case 'result':
        if (reply.failure) this.#pending.get(reply.id)?.reject(fromFailure(reply.failure));
        else this.#pending.get(reply.id)?.resolve(reply.value);
        this.#pending.delete(reply.id);
    }
  }

  #end(error: DoukiError): void {
    this.#ended = error;
    this.#link = undefined;
    for (const { reject } of this.#pending.values()) reject(error);
    this.#pending.clear();
  }
}
