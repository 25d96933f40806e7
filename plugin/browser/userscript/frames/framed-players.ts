import { safeName } from '../../../core/file-names.ts';
import type { Choice, DocumentStatus, SyncedScript, VideoStatus } from '../status.ts';
import { type Message, onMessage, otherWindows, post } from './messages.ts';

/** How often removed frames are looked for: one that is torn out cannot say goodbye. */
const PRUNE_MS = 1000;
/** How long a frame may take to export, which can include a download. */
const EXPORT_MS = 60_000;
/** The most that a frame may put into the panel: characters of a text, and items of a list. */
const MAX_TEXT = 300;
const MAX_ITEMS = 50;

const text = (value: unknown) => String(value).slice(0, MAX_TEXT);
const some = <Item>(list: readonly Item[]) => list.slice(0, MAX_ITEMS);

/** Throws if it is not a status. */
function sanitised({ video, problems }: DocumentStatus): DocumentStatus {
  const { found, languages, delay, sections } = video as VideoStatus;
  return {
    video: {
      ...(video as VideoStatus),
      found: some(found).map(text),
      languages: some(languages).map(({ language, label }) => ({
        language: text(language),
        label: label ? text(label) : undefined,
      })),
      delay: Number(delay) || 0,
      sections: Number(sections) || 0,
    },
    problems: some(problems).map(([alias, cause]) => [text(alias), text(cause)]),
  };
}

/** The videos of a page's frames, as the top sees them. serve-top.ts is the other end. */
export class FramedPlayers {
  readonly #frames = new Map<string, { source: Window; status: DocumentStatus }>();
  readonly #onChange: () => void;
  #exporting?: { source: Window; settle(outcome: SyncedScript | { problem: string }): void };

  constructor(onChange: () => void, signal: AbortSignal) {
    this.#onChange = onChange;
    onMessage((message, source) => this.#receive(message, source), signal);
    const timer = setInterval(() => this.#prune(), PRUNE_MS);
    signal.addEventListener('abort', () => clearInterval(timer));
  }

  get documents(): { status: DocumentStatus; exportScript(): Promise<SyncedScript> }[] {
    return [...this.#frames.values()].map(({ source, status }) => ({
      status,
      exportScript: () => this.#export(source),
    }));
  }

  /** Every frame that can be reached. */
  get windows(): Window[] {
    return [...new Set([...otherWindows(), ...[...this.#frames.values()].map(({ source }) => source)])];
  }

  /** For frames that spoke before we listened. */
  ask(): void {
    for (const target of this.windows) post(target, { type: 'ask' });
  }

  choose(choice: Choice): void {
    for (const { source } of this.#frames.values()) post(source, { type: 'choose', choice });
  }

  #receive(message: Message, source: Window | null): void {
    if (message.type === 'exported' && source === this.#exporting?.source) this.#exporting.settle(message.outcome);
    if (message.type !== 'status') return;
    for (const [id, frame] of this.#frames) {
      // A frame that has navigated keeps its window, and has a new id.
      if (id === message.frame ? !message.status : frame.source === source) this.#frames.delete(id);
    }
    if (message.status && source) this.#frames.set(message.frame, { source, status: sanitised(message.status) });
    this.#onChange();
  }

  #prune(): void {
    for (const [id, { source }] of this.#frames) if (source.closed && this.#frames.delete(id)) this.#onChange();
  }

  async #export(source: Window): Promise<SyncedScript> {
    const outcome = await new Promise<SyncedScript | { problem: string }>((settle) => {
      this.#exporting = { source, settle };
      setTimeout(() => settle({ problem: 'the player’s frame did not answer' }), EXPORT_MS);
      post(source, { type: 'export' });
    });
    if ('problem' in outcome) throw new Error(text(outcome.problem));
    // Whatever the frame says, the viewer asked for an .ass file.
    const stem = text(outcome.fileName).replace(/\.ass$/, '');
    return { script: String(outcome.script), fileName: `${safeName(stem, 'subtitles', ' ')}.ass` };
  }
}
