import { SYNCED, UNMOVED } from '../../player/file-status.ts';
import type { Choice, DocumentStatus, VideoStatus } from '../status.ts';
import type { Answer, VideoRequest } from '../video-requests.ts';
import { type Message, onMessage, otherWindows, type Outcome, post } from './messages.ts';

/** How often removed frames are looked for: one that is torn out cannot say goodbye. */
const PRUNE_MS = 1000;
/** How long a frame may take to answer, which can include a download. */
const ANSWER_MS = 60_000;
/** The most that a frame may put into the panel: characters of a text, and items of a list. */
const MAX_TEXT = 300;
const MAX_ITEMS = 50;

const text = (value: unknown) => String(value).slice(0, MAX_TEXT);
const some = <Item>(list: readonly Item[]) => list.slice(0, MAX_ITEMS);

/** Throws if it is not a status. */
function sanitised({ video, problems }: DocumentStatus): DocumentStatus {
  const { found, languages, delay, sections, subtitles, fileProblem } = video as VideoStatus;
  return {
    video: {
      ...(video as VideoStatus),
      found: some(found).map(text),
      languages: some(languages).map(({ language, label }) => ({
        language: text(language),
        label: label ? text(label) : undefined,
      })),
      subtitles: some(subtitles).map((file) => ({
        ...file,
        name: text(file.name),
        offset: Number(file.offset) || 0,
        rate: Number(file.rate) || 1,
        leftOut: Number(file.leftOut) || 0,
        status: Object.hasOwn(UNMOVED, file.status) || file.status === 'synced' ? file.status : 'unsynced',
        by: file.status === 'synced' || file.by ? (Object.hasOwn(SYNCED, `${file.by}`) ? file.by : 'speech') : null,
        warnings: some(file.warnings).map(text),
      })),
      fileProblem: text(fileProblem),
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
  readonly #pending = new Map<number, { source: Window; settle(outcome: Outcome): void }>();
  #nextRequest = 0;

  constructor(onChange: () => void, signal: AbortSignal) {
    this.#onChange = onChange;
    onMessage((message, source) => this.#receive(message, source), signal);
    const timer = setInterval(() => this.#prune(), PRUNE_MS);
    signal.addEventListener('abort', () => clearInterval(timer));
  }

  get documents(): { status: DocumentStatus; ask(request: VideoRequest): Promise<Answer> }[] {
    return [...this.#frames.values()].map(({ source, status }) => ({
      status,
      ask: (request) => this.#request(source, request),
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
    if (message.type === 'answered') {
      const pending = this.#pending.get(message.id);
      if (pending?.source === source) pending.settle(message.outcome);
    }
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

  async #request(source: Window, request: VideoRequest): Promise<Answer> {
    const id = this.#nextRequest++;
    const outcome = await new Promise<Outcome>((settle) => {
      this.#pending.set(id, { source, settle });
      setTimeout(() => settle({ problem: 'the player’s frame did not answer' }), ANSWER_MS);
      post(source, { type: 'request', id, request });
    });
    this.#pending.delete(id);
    if ('problem' in outcome) throw new Error(text(outcome.problem));
    return outcome.answer;
  }
}
