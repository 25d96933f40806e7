import { saveFile } from '../player/save-file.ts';
import { FramedPlayers } from './frames/framed-players.ts';
import { isTop } from './frames/messages.ts';
import { serveTop } from './frames/serve-top.ts';
import { Players } from './players.ts';
import { type Choice, likeliest, type VideoStatus } from './status.ts';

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

  /** The top saves for its frames, since a sandboxed one may not. */
  async download(): Promise<void> {
    const { script, fileName } = await (this.#main ?? this.players).exportScript();
    saveFile(script, fileName);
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
