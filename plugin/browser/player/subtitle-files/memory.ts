// Where each file's lines went in each video, under a storage key of its own:
//
//   { "version": 1, "videos": [{ "key", "duration", "status", "by", "matches": [[start, end, sectionStart, rate]] }] }
//
// The latest comes first. `key` is a hash of the video's address and the file's lines, so neither is stored.
import type { FileAlignment } from '../engine/sync/protocol.ts';
import type { SettingsStorage } from '../types.ts';

export const MEMORY_KEY = 'videojs-douki:sync';
const VERSION = 1;
/** Characters that are stored: a few hundred videos, in 1% of the usual quota. The oldest give way. */
export const MAX_MEMORY_LENGTH = 50_000;
/** Seconds by which one video's duration may differ between visits, as a stream's does while it loads. */
const SAME_DURATION = 1.5;

/** What tells one video from another. */
export interface VideoIdentity {
  address: string;
  duration: number;
}

interface Stored extends Pick<FileAlignment, 'status' | 'by'> {
  key: string;
  duration: number;
  matches: number[][];
}

export const isSameVideo = (a: VideoIdentity, b: VideoIdentity): boolean =>
  a.address === b.address && (a.duration === b.duration || Math.abs(a.duration - b.duration) < SAME_DURATION);

/** Two 32-bit FNV-1a hashes with different primes. */
export function hashOf(text: string): string {
  const hashes = [0x01000193, 0x5bd1e995].map((prime) => {
    let hash = 0x811c9dc5;
    for (let i = 0; i < text.length; i++) hash = Math.imul(hash ^ text.charCodeAt(i), prime);
    return (hash >>> 0).toString(36);
  });
  return hashes.join('-');
}

/** Remembers alignments. As with the viewer's choices, storage that is blocked, full or garbled is no error. */
export class Memory {
  readonly #storage: () => SettingsStorage | null;

  constructor(storage?: SettingsStorage | null) {
    this.#storage = () => (storage === undefined ? localStorage : storage);
  }

  recall(video: VideoIdentity, fileHash: string): FileAlignment | undefined {
    const stored = this.#read()?.find(isFor(video, fileHash));
    if (!stored) return undefined;
    const matches = stored.matches.map(([start, end, sectionStart, rate]) => {
      return { section: '', start, end, sectionStart, rate, confidence: 1 };
    });
    return { status: stored.status, by: stored.by, matches };
  }

  /** Without an alignment, it forgets. */
  keep(video: VideoIdentity, fileHash: string, alignment?: FileAlignment): void {
    const isThis = isFor(video, fileHash);
    const videos = this.#read()?.filter((stored) => !isThis(stored));
    if (!videos || !Number.isFinite(video.duration)) return;
    if (alignment) {
      const { status, by } = alignment;
      const matches = alignment.matches.map(({ start, end, sectionStart, rate }) => [
        ...[start, end, sectionStart].map((seconds) => Number(seconds.toFixed(3))),
        rate,
      ]);
      videos.unshift({ key: keyOf(video, fileHash), duration: video.duration, status, by, matches });
    }
    let room = MAX_MEMORY_LENGTH - JSON.stringify({ version: VERSION, videos: [] }).length;
    const kept = videos.filter((stored) => (room -= JSON.stringify(stored).length + 1) >= 0);
    try {
      this.#storage()?.setItem(MEMORY_KEY, JSON.stringify({ version: VERSION, videos: kept }));
    } catch {
      // The file is synced again on the next visit.
    }
  }

  /** Undefined where a later release wrote it, which this one then must not overwrite. */
  #read(): Stored[] | undefined {
    try {
      const { version, videos } = JSON.parse(this.#storage()?.getItem(MEMORY_KEY) ?? '{}');
      if (version > VERSION) return undefined;
      return version === VERSION ? videos.filter(isWellFormed) : [];
    } catch {
      return [];
    }
  }
}

const keyOf = ({ address }: VideoIdentity, fileHash: string) => hashOf(`${fileHash} ${address}`);

function isFor(video: VideoIdentity, fileHash: string): (stored: Stored) => boolean {
  const key = keyOf(video, fileHash);
  return (stored) => stored.key === key && isSameVideo(video, { ...video, duration: stored.duration });
}

const isMatch = (match: number[]) =>
  Array.isArray(match) && match.length === 4 && match.every(Number.isFinite) && match[1] > match[0] && match[3] > 0;

const isWellFormed = (stored: Stored | null) =>
  (stored?.status === 'synced' || stored?.status === 'in-time') &&
  ['speech', 'track', 'hand'].includes(stored.by as string) &&
  Array.isArray(stored.matches) &&
  stored.matches.length > 0 &&
  stored.matches.every(isMatch);
