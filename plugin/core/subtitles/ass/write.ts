import { ASS_TIME, formatTimestamp } from '../timestamp.ts';
import { EVENT_FIELDS, infoKey, STYLE_FIELDS, type AssEvent, type Script, type Style } from './model.ts';

const SCRIPT_TYPE = 'ScriptType: v4.00+';

/** Writes a script as ASS in the usual field order, with `\n` line endings. */
export function formatScript({ info, styles, events, others }: Script): string {
  const isType = (line: string) => infoKey(line) === 'scripttype';
  const typedInfo = info.some(isType)
    ? info.map((line) => (isType(line) ? SCRIPT_TYPE : line))
    : [...info, SCRIPT_TYPE];
  const parts = [
    ['[Script Info]', ...typedInfo],
    ['[V4+ Styles]', `Format: ${STYLE_FIELDS.join(', ')}`, ...styles.map(formatStyle)],
    // Matroska muxers keep only what comes before the events.
    ...others.map(({ heading, lines }) => [heading, ...lines]),
    ['[Events]', `Format: ${EVENT_FIELDS.join(', ')}`, ...events.map(formatEvent)],
  ];
  return parts.map((lines) => `${lines.join('\n')}\n`).join('\n');
}

export function formatStyle(style: Style): string {
  return `Style: ${STYLE_FIELDS.map((name) => style[name]).join(',')}`;
}

/** The fields that follow an event's times. */
export function eventTail(event: AssEvent): string {
  return [event.style, event.actor, event.marginL, event.marginR, event.marginV, event.effect, event.text].join(',');
}

function formatEvent(event: AssEvent): string {
  const times = `${formatTimestamp(event.start, ASS_TIME)},${formatTimestamp(event.end, ASS_TIME)}`;
  const line = `${event.comment ? 'Comment' : 'Dialogue'}: ${event.layer},${times},${eventTail(event)}`;
  return event.notes ? [...event.notes, line].join('\n') : line;
}
