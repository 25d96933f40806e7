import type { Match } from '../../core/match/types.ts';
import { overlaps } from '../../core/time/ranges.ts';
import type { Subtitles } from '../render/types.ts';
import type { Calls } from './engine/protocol.ts';

type BySection = ReadonlyMap<string, Subtitles>;

/** Has a line that a song and its episode both hold shown once. The engine edits the scripts, off this thread. */
export class SharedLines {
  /** Each track without the lines that another shows. The display parses it again only if the object is new. */
  readonly #edited = new WeakMap<Subtitles, Subtitles>();
  readonly #edit: Calls['withoutSharedLines'];
  readonly #onChange: () => void;
  readonly #onError: (error: unknown) => void;
  /** What was last asked of the engine. */
  #asked = { places: '', tracks: [] as Subtitles[] };
  #busy = false;

  constructor(edit: Calls['withoutSharedLines'], onChange: () => void, onError: (error: unknown) => void) {
    this.#edit = edit;
    this.#onChange = onChange;
    this.#onError = onError;
  }

  /** The subtitles as they are to be shown, as far as that is known. `onChange` is called when more is. */
  apply(matches: readonly Match[], subtitles: BySection): BySection {
    const drawn = matches.filter(({ section }) => subtitles.has(section));
    const shared = drawn.flatMap((a) =>
      drawn
        .filter((b) => a.section < b.section && overlaps(a, b))
        .map((b) => ({
          names: [a.section, b.section],
          seconds: [Math.max(a.start, b.start), Math.min(a.end, b.end)].map(Math.round),
        })),
    );
    if (!shared.length) return subtitles;
    const involved = new Map([...subtitles].filter(([name]) => shared.some(({ names }) => names.includes(name))));
    const asked = { places: JSON.stringify(shared), tracks: [...involved.values()] };
    const isNew =
      asked.places !== this.#asked.places || asked.tracks.some((track, i) => track !== this.#asked.tracks[i]);
    if (isNew && !this.#busy) {
      this.#asked = asked;
      void this.#update(drawn, involved);
    }
    return new Map(
      [...subtitles].map(([name, track]) => [name, (involved.has(name) && this.#edited.get(track)) || track]),
    );
  }

  async #update(matches: readonly Match[], involved: BySection): Promise<void> {
    this.#busy = true;
    try {
      const scripts = await this.#edit(
        [...involved].map(([name, { script }]) => ({
          script,
          matches: matches.filter(({ section }) => section === name),
        })),
      );
      for (const [i, track] of [...involved.values()].entries()) {
        const script = scripts[i];
        if (script === null) this.#edited.delete(track);
        else if (script !== this.#edited.get(track)?.script) this.#edited.set(track, { ...track, script });
      }
    } catch (error) {
      this.#onError(error);
    }
    this.#busy = false;
    this.#onChange();
  }
}
