// What the engine loads only for a bare subtitle file.
import { DoukiError } from '../../../../core/util/errors.ts';
import { Fingerprinter } from '../../../../core/fingerprint/fingerprinter.ts';
import type { PcmChunk } from '../../../../core/fingerprint/types.ts';
import { hasMagic } from '../../../../core/format/sniff.ts';
import type { TimeRange } from '../../../../core/time/ranges.ts';
import type { Anchor } from '../../../../core/speech/types.ts';
import { openSubtitles } from '../../../../core/subtitles/open.ts';
import { plainCues } from '../../../../core/subtitles/plain-cues.ts';
import type { ImportModule } from '../protocol.ts';
import { FileAligner } from './file-aligner.ts';
import { heardSection } from './heard-section.ts';
import { LateDetector } from './late-detector.ts';
import type { Placement, Progress, ReadFile, ReferenceTrack, SectionRequest } from './protocol.ts';

/** Reads one player's subtitle files and places them in its video, whose fingerprint it keeps for an export. */
export class SubtitleSync {
  readonly #files = new Map<number, FileAligner>();
  readonly #detector: LateDetector;
  #fingerprinter = new Fingerprinter();
  #heardFrom = Infinity;
  #reference?: ReferenceTrack;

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
    for (const [id, { cues }] of this.#files) this.#files.set(id, new FileAligner(cues));
  }

  async add(id: number, bytes: Uint8Array, location: string): Promise<ReadFile> {
    if (bytes.length > 0 && hasMagic(bytes)) {
      const advice = 'this is a .douki file, not a subtitle file: add it as a library';
      throw new DoukiError('invalid-subtitles', advice, { url: location });
    }
    const {
      script,
      cues = plainCues(script),
      format,
      language,
      warnings,
    } = await openSubtitles(bytes, { name: location });
    if (cues.length === 0) throw new DoukiError('invalid-subtitles', 'it has no lines of text', { url: location });
    const lines = cues.map(({ start, end, text }) => ({ start, end, text })).sort((a, b) => a.start - b.start);
    this.#files.set(id, new FileAligner(lines));
    return {
      script,
      lines,
      format,
      language,
      warnings: warnings.map(({ line, message }) => (line ? `line ${line}: ${message}` : message)),
    };
  }

  remove(id: number): void {
    this.#files.delete(id);
  }

  anchor(id: number, anchor: Anchor): void {
    this.#files.get(id)?.anchor(anchor);
  }

  place(progress: Progress): [number, Placement][] {
    this.#reference = progress.reference ?? this.#reference;
    const activity = this.#detector.drain();
    const files = [...this.#files];
    const placements = files.map(([id, file]): [number, Placement] => [
      id,
      file.place(progress, activity, this.#reference),
    ]);
    if (!progress.awaitsReference && files.some(([, file]) => file.needsSpeech)) this.#detector.start();
    return placements;
  }

  exportSection(request: SectionRequest): Uint8Array {
    return heardSection(this.#fingerprinter, this.#heardFrom, request);
  }
}
