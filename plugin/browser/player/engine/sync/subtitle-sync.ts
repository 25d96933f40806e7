// What the engine loads only for a bare subtitle file.
import { FRAMES_PER_SECOND } from '../../../../core/fingerprint/grid.ts';
import { writeDouki } from '../../../../core/format/douki-writer.ts';
import { cutScript, retimeScript } from '../../../../core/subtitles/retime.ts';
import { DoukiError } from '../../../../core/util/errors.ts';
import { Fingerprinter } from '../../../../core/fingerprint/fingerprinter.ts';
import type { PcmChunk } from '../../../../core/fingerprint/types.ts';
import { hasMagic } from '../../../../core/format/sniff.ts';
import type { TimeRange } from '../../../../core/time/ranges.ts';
import type { Anchor, TimedCue } from '../../../../core/speech/types.ts';
import { rankOfName } from '../../../../core/subtitles/tracks/subtitles.ts';
import { LiveSync } from '../../../../core/sync/live-sync.ts';
import { isPlaced } from '../../../../core/sync/places.ts';
import { lifted, openSyncFile } from '../../../../core/sync/sync-file.ts';
import type { CueReference, SyncPlan } from '../../../../core/sync/types.ts';
import type { ImportModule } from '../protocol.ts';
import { LateDetector } from './late-detector.ts';
import type { FileAlignment, Progress, ReadFile, SectionRequest } from './protocol.ts';

function fileAlignmentOf(plan: SyncPlan, { isListening }: LiveSync, lift: number): FileAlignment {
  const { verdict, method } = plan;
  const status = verdict === 'fits' ? 'synced' : verdict === 'unsure' && isListening ? 'unsynced' : verdict;
  if (!isPlaced(plan)) return { status, by: null, matches: [] };
  return {
    status,
    by: method === 'track' || method === 'hand' ? method : 'speech',
    matches: lifted(plan.matches, lift),
  };
}

/** Reads one player's subtitle files and places them in its video, whose fingerprint it keeps for an export. */
export class SubtitleSync {
  readonly #files = new Map<number, { cues: TimedCue[]; lift: number; sync: LiveSync }>();
  readonly #detector: LateDetector;
  #fingerprinter = new Fingerprinter();
  #heardFrom = Infinity;
  #reference?: CueReference;

  constructor(importModule: ImportModule, onError: (error: unknown) => void) {
    this.#detector = new LateDetector(importModule, onError);
  }

  push(chunk: PcmChunk): void {
    this.#fingerprinter.push(chunk);
    this.#heardFrom = Math.min(this.#heardFrom, chunk.time);
    this.#detector.push(chunk);
  }

  forget(range: TimeRange): void {
    this.#fingerprinter.forget(range);
    if (range.start === -Infinity) this.#heardFrom = Math.max(this.#heardFrom, range.end);
    this.#detector.forget(range);
  }

  /** There is a new source. The files stay, and are placed afresh. */
  reset(): void {
    this.#fingerprinter = new Fingerprinter();
    this.#heardFrom = Infinity;
    this.#reference = undefined;
    this.#detector.reset();
    for (const file of this.#files.values()) file.sync = new LiveSync(file.cues);
  }

  async add(id: number, bytes: Uint8Array, location: string): Promise<ReadFile> {
    if (bytes.length > 0 && hasMagic(bytes)) {
      const advice = 'this is a .douki file, not a subtitle file: add it as a library';
      throw new DoukiError('invalid-subtitles', advice, { url: location });
    }
    const { opened, cues, clock } = await openSyncFile(bytes, { name: location });
    if (cues.length === 0) throw new DoukiError('invalid-subtitles', 'it has no lines of text', { url: location });
    const { script, format, language, warnings } = opened;
    const { lift } = clock;
    cues.sort((a, b) => a.start - b.start);
    this.#files.set(id, { cues, lift, sync: new LiveSync(cues) });
    return {
      script,
      lines: cues.map(({ start, end, text = '' }) => ({ start: start + lift, end: end + lift, text })),
      lift,
      format,
      language,
      rank: rankOfName(location),
      warnings: warnings.map(({ line, message }) => (line ? `line ${line}: ${message}` : message)),
    };
  }

  remove(id: number): void {
    this.#files.delete(id);
  }

  anchor(id: number, anchor: Anchor): void {
    const file = this.#files.get(id);
    file?.sync.anchor({ ...anchor, sectionTime: anchor.sectionTime - file.lift });
  }

  async place({ playhead, duration, reference }: Progress): Promise<[number, FileAlignment][]> {
    const track = (this.#reference = reference ?? this.#reference);
    const playing = { playhead, duration, track, activity: this.#detector.drain() };
    const alignments: [number, FileAlignment][] = [];
    for (const [id, { sync, lift }] of [...this.#files]) {
      alignments.push([id, fileAlignmentOf(await sync.plan(playing), sync, lift)]);
    }
    if (alignments.length > 0) this.#detector.start();
    return alignments;
  }

  exportSection(request: SectionRequest): Uint8Array {
    return heardSection(this.#fingerprinter, this.#heardFrom, request);
  }
}

/** A `.douki` file of what `fingerprinter` was given in media time, from `heardFrom` on, with the lines as placed. */
function heardSection(
  fingerprinter: Fingerprinter,
  heardFrom: number,
  { name, language, script, matches, file }: SectionRequest,
): Uint8Array {
  if (heardFrom === Infinity) throw new DoukiError('no-audio', 'none of this video has been heard');
  const { fingerprint, duration: end } = fingerprinter.finish();
  const firstFrame = Math.min(fingerprint.codes[0], Math.max(0, Math.floor(heardFrom * FRAMES_PER_SECOND)));
  const start = firstFrame / FRAMES_PER_SECOND;
  return writeDouki({
    name,
    duration: end - start,
    source: { file, start },
    fingerprint: { ...fingerprint, codes: fingerprint.codes.map((code, i) => (i % 2 ? code : code - firstFrame)) },
    tracks: [{ language, script: cutScript(retimeScript(script, matches), { start, end }) }],
    fonts: [],
  });
}
