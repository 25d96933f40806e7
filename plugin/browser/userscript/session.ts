import { fileNameOf, safeName, stemOf } from '../../core/util/file-names.ts';
import { checkLimit, MAX_BYTES } from '../../core/subtitles/limits.ts';
import { saveFile } from '../player/save-file.ts';
import { fromBase64, toBase64 } from './base64.ts';
import { FramedPlayers } from './frames/framed-players.ts';
import { isTop } from './frames/messages.ts';
import { serveTop } from './frames/serve-top.ts';
import { Players } from './players.ts';
import { type Choice, likeliest, type VideoStatus } from './status.ts';
import type { Answer, VideoRequest } from './video-requests.ts';

/** Whatever a frame says, the viewer asked for this kind of file. */
const nameWith = (extension: string, offered: string) =>
  safeName(stemOf(String(offered)), 'subtitles', ' ') + extension;

/**
 * All that runs while the site is on: this document's videos and, at the top, those of its frames. It has no secret.
 */
export class Session {
  readonly players: Players;
  readonly frames?: FramedPlayers;
  readonly #life = new AbortController();

  constructor(aliases: string[], onChange: () => void) {
    let tellTop = () => {};
    this.players = new Players(aliases, () => {
      tellTop();
      onChange();
    });
    if (isTop) this.frames = new FramedPlayers(onChange, this.#life.signal);
    else tellTop = serveTop(this.players, this.#life.signal);
  }

  /** The video that the viewer most likely means. */
  get video(): VideoStatus | undefined {
    return this.#main?.status.video;
  }

  /** The latest failure of a library by its alias, or of anything else by ''. */
  problemOf(alias: string): string {
    return this.#documents.flatMap(({ status }) => status.problems).find(([of]) => of === alias)?.[1] ?? '';
  }

  choose(choice: Choice): void {
    this.players.choose(choice);
    this.frames?.choose(choice);
  }

  /** Asks the video that the viewer most likely means. A frame's answer is as untrusted as its page. */
  ask<Request extends VideoRequest>(request: Request): Promise<Answer<Request>> {
    return (this.#main ?? this.players).ask(request) as Promise<Answer<Request>>;
  }

  async addFile(file: File): Promise<void> {
    checkLimit(file.size, MAX_BYTES, 'bytes');
    await this.ask({ type: 'add', name: file.name, base64: await toBase64(file) });
  }

  /** `name` is the last part of the file's URL, still percent-encoded. */
  addDownload(name: string, body: ArrayBuffer | null): Promise<void> {
    return this.addFile(new File(body ? [body] : [], fileNameOf(`file:///${name}`)));
  }

  async saveSection(): Promise<void> {
    const { base64, fileName } = await this.ask({ type: 'section' });
    saveFile(fromBase64(base64), nameWith('.douki', fileName));
  }

  /** The top saves for its frames, since a sandboxed one may not. */
  async download(): Promise<void> {
    const { script, fileName } = await this.ask({ type: 'script' });
    saveFile(String(script), nameWith('.ass', fileName));
  }

  dispose(): void {
    this.players.dispose();
    this.#life.abort();
  }

  get #documents() {
    return [this.players, ...(this.frames?.documents ?? [])];
  }

  get #main() {
    return likeliest(this.#documents, ({ status }) => status.video);
  }
}
