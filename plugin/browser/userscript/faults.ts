let latest = '';
let listener = () => {};

/** Tells of a failure that belongs to no video or library: in the console, and in the panel. */
export function reportFault(what: string, error: unknown): void {
  const cause = (error as Error | undefined)?.message;
  latest = cause ? `${what}: ${cause}` : `${what}.`;
  console.warn(`Douki: ${latest}`);
  listener();
}

export const latestFault = (): string => latest;

export function onFault(callback: () => void): void {
  listener = callback;
}
