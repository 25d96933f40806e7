/**
 * Backoff before each retry of an asset. Chosen, not measured: more rides out a longer outage, and delays the fallback.
 */
const BACKOFF_MS = [300, 1000];

/** Tries `load` a few times, so that one dropped connection does not cost a viewer the whole video's subtitles. */
export async function withRetries<Result>(load: () => Promise<Result>, signal: AbortSignal): Promise<Result> {
  for (const delay of BACKOFF_MS) {
    try {
      return await load();
    } catch {
      signal.throwIfAborted();
      await new Promise((resolve) => setTimeout(resolve, delay));
    }
  }
  return load();
}
