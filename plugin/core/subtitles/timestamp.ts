/** Hours are optional, no field needs padding, and the fraction follows a period, a comma or a fourth colon. */
const TIMESTAMP = /^(?:(\d{1,4}):)?(\d{1,3}):(\d{1,2})(?:([.,:])(\d{1,9}))?$/;

/** How a timestamp is spelled. */
export interface TimestampStyle {
  /** 0 leaves the hours out until there are some. */
  hourDigits: number;
  separator: string;
  fractionDigits: number;
}

export const ASS_TIME: TimestampStyle = { hourDigits: 1, separator: '.', fractionDigits: 2 };
export const SRT_TIME: TimestampStyle = { hourDigits: 2, separator: ',', fractionDigits: 3 };
export const VTT_TIME: TimestampStyle = { hourDigits: 2, separator: '.', fractionDigits: 3 };

/** Milliseconds, or undefined for anything else. The fraction is decimal however long it is: `1:2:3.4` ends in 400. */
export function parseTimestamp(text: string): number | undefined {
  const match = TIMESTAMP.exec(text.trim());
  if (!match) return undefined;
  const [, hours = '0', minutes, seconds, , fraction = '0'] = match;
  return ((+hours * 60 + +minutes) * 60 + +seconds) * 1000 + Math.round(Number(`0.${fraction}`) * 1000);
}

/** As `parseTimestamp`. Tools that shift a cue below zero put a minus in front of the time, or of its fields. */
export function parseSignedTimestamp(text: string): number | undefined {
  const time = parseTimestamp(text.trim().replace(/(^|[:.,])-/g, '$1'));
  if (!time || !text.includes('-')) return time;
  // Division that rounds down writes a second before zero as -1:59:59.
  return /^\s*-0?1:59:/.test(text) ? time - 7_200_000 : -time;
}

export function formatTimestamp(milliseconds: number, style: TimestampStyle): string {
  const perSecond = 10 ** style.fractionDigits;
  const ticks = Math.max(0, Math.round((milliseconds * perSecond) / 1000));
  const seconds = Math.floor(ticks / perSecond);
  const hours = Math.floor(seconds / 3600);
  const pad = (value: number, digits: number) => String(value).padStart(digits, '0');
  return (
    (hours || style.hourDigits ? `${pad(hours, style.hourDigits || 2)}:` : '') +
    `${pad(Math.floor(seconds / 60) % 60, 2)}:${pad(seconds % 60, 2)}` +
    style.separator +
    pad(ticks % perSecond, style.fractionDigits)
  );
}

/** The spelling of `text`, with at least the precision of `usual`, so that a shifted time looks like the old one. */
export function timestampStyle(text: string, usual: TimestampStyle): TimestampStyle {
  const [, hours = '', , , separator = usual.separator, fraction = ''] = TIMESTAMP.exec(text.trim()) ?? [];
  return {
    hourDigits: hours.length > 1 && !hours.startsWith('0') ? usual.hourDigits : hours.length,
    separator,
    fractionDigits: Math.max(fraction.length, usual.fractionDigits),
  };
}

/** A shift as whole steps of `style`, in milliseconds. It rounds alike in both directions, so it can be undone. */
export function shiftMilliseconds(seconds: number, style: TimestampStyle): number {
  const perSecond = 10 ** style.fractionDigits;
  return Math.sign(seconds) * Math.round(Math.abs(seconds) * perSecond) * (1000 / perSecond);
}

/** What to tell the user when a shift leaves a cue at these times, if anything. */
export function belowZeroWarning(start: number, end: number): string | undefined {
  if (start >= 0) return undefined;
  return end > 0
    ? 'the shift moves the start of this cue before zero, so it starts at zero'
    : 'the shift moves this cue before zero, so it will not be shown';
}
