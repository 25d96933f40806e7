import { concat } from '../../../core/util/bytes.ts';
import { discard, refusal, type Request, retry } from './request.ts';

/**
 * Bytes kept from a server that cannot do ranges, and also the most that is downloaded only to get past it. Chosen, not
 * measured: about 25 s at 5 Mbit/s. More costs memory, and less leaves more seeks to WebAudio.
 */
const STREAM_WINDOW = 16 << 20;

export interface RemoteFile {
  size: number;
  /** Whether bytes can be skipped without downloading them. */
  ranges: boolean;
  read(start: number, end: number): Promise<Uint8Array>;
}

const lengthOf = (response: Response) => Number(response.headers.get('content-length') ?? NaN);

/** `first` is the answer to a request for the file's first bytes. */
export async function openFile(first: Response, request: Request, signal: AbortSignal): Promise<RemoteFile> {
  if (first.status !== 206) return streamedFile(first);
  const head = new Uint8Array(await first.arrayBuffer());
  let size = Number(/\/(\d+)$/.exec(first.headers.get('content-range') ?? '')?.[1]);
  if (!size) {
    // Few servers let another origin see Content-Range, but Content-Length is always shown.
    const whole = await retry(() => request(0), signal);
    size = lengthOf(whole);
    discard(whole);
  }
  if (!size) throw refusal('The server does not say how long the media is.');

  const download = async (start: number, end: number) => {
    const response = await request(start, end);
    if (response.status !== 206) {
      discard(response);
      throw refusal('The server stopped answering range requests.');
    }
    const bytes = new Uint8Array(await response.arrayBuffer());
    if (!bytes.length) throw new Error('The server sent none of the media that was asked for.');
    return bytes.subarray(0, end - start);
  };
  const read = async (start: number, end: number) => {
    const parts: Uint8Array[] = [head.subarray(start, end)];
    // A server may send less than it was asked for.
    for (let at = start + parts[0].length; at < end; at += parts[parts.length - 1].length) {
      parts.push(await retry(() => download(at, end), signal));
    }
    return concat(parts);
  };
  return { size, ranges: true, read };
}

/** A file that can only be read from its start. The download goes no faster than the reading. */
function streamedFile(response: Response): RemoteFile {
  const size = lengthOf(response);
  const reader = size ? response.body?.getReader() : undefined;
  if (!reader) throw refusal('The media has no known length, so it cannot be read ahead.');
  const kept: { start: number; bytes: Uint8Array }[] = [];
  let position = 0;

  const readNext = async (start: number, end: number) => {
    if (start < (kept[0]?.start ?? 0) || start > position + STREAM_WINDOW) {
      throw refusal('The server does not answer range requests, so the media cannot be read ahead from here.');
    }
    while (position < end) {
      const { value } = await reader.read();
      if (!value) throw refusal('The media ended before its stated length.');
      kept.push({ start: position, bytes: value });
      position += value.length;
      while (kept.length > 1 && kept[1].start < Math.min(start, position - STREAM_WINDOW)) kept.shift();
    }
    return concat(
      kept.map((part) => part.bytes.subarray(Math.max(0, start - part.start), Math.max(0, end - part.start))),
    );
  };
  let previous = Promise.resolve<unknown>(undefined);
  const read = (start: number, end: number) => {
    const result = previous.then(() => readNext(start, end));
    previous = result.catch(() => {});
    return result;
  };
  return { size, ranges: false, read };
}
