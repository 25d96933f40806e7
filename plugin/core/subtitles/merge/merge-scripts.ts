import { DoukiError } from '../../util/errors.ts';
import { combine, selfContained } from '../ass/combine.ts';
import type { AssEvent, Script } from '../ass/model.ts';
import { parseScript } from '../ass/parse.ts';
import { resample } from '../ass/resample.ts';
import { OVERLAP_SUFFIX, StyleTable } from '../ass/styles.ts';
import { formatScript } from '../ass/write.ts';
import { fontsOf, withFonts } from '../fonts/embedded-fonts.ts';
import { ASS_TIME, formatTimestamp } from '../timestamp.ts';
import { MERGE_MODES, type MergeMode, type SubtitleWarning, type Warn } from '../types.ts';
import { collectWarnings, quote } from '../warnings.ts';
import { concurrent, overlaps, stacked } from './collisions.ts';
import { lineBoxes } from './line-box.ts';
import { moveLines } from './move-lines.ts';
import { findPairs, joinPair } from './pair-lines.ts';

export interface MergeOptions {
  /**
   * What happens where one of our lines collides with one of theirs, being in the same place at the same time.
   * - `layer`: ours is drawn behind.
   * - `move` (the default): ours goes above theirs.
   * - `style`: ours takes its `NAME-overlap` style, or is dropped if there is none.
   * - `keep-first`: ours is dropped.
   * - `pair`: lines that start and end together, colliding or not, become one with our text underneath.
   */
  mode?: MergeMode;
  /** For `pair`: by how many seconds two lines' starts, and their ends, may differ. Default 0.5. */
  tolerance?: number;
}

export interface MergeResult {
  script: string;
  warnings: SubtitleWarning[];
}

/** The comments of an export, which say where each section went. */
const PROVENANCE = /^; (Synced by Douki|[\d:.]+ to [\d:.]+: section )/;

/** Adds `ours` to `theirs`. Theirs keeps its coordinates and style names; ours is resampled and renamed to fit. */
export function mergeScripts(theirs: string, ours: string, options: MergeOptions = {}): MergeResult {
  const { mode = 'move', tolerance = 0.5 } = options;
  if (!MERGE_MODES.includes(mode)) {
    throw new DoukiError(
      'invalid-argument',
      `unknown merge mode ${quote(String(mode))}: use ${MERGE_MODES.join(', ')}`,
    );
  }
  if (!(tolerance >= 0 && tolerance < Infinity)) {
    throw new DoukiError('invalid-argument', `the tolerance must be 0 or more seconds: ${tolerance}`);
  }
  const { warnings, warn } = collectWarnings();
  const [first, second] = [parseScript(theirs), parseScript(ours)];
  const host = mode === 'layer' ? raised(first, second) : first;
  const fitted = resample(selfContained(second), host);
  const guest = { ...fitted, events: settleCollisions(fitted, host, mode, warn) };

  let merged = combine(host, guest);
  if (mode === 'pair') merged = paired(merged, host.events.length, tolerance);
  const fonts = fontsOf(second);
  if (fonts.length) merged = withFonts(merged, [...fontsOf(first), ...fonts]);
  const provenance = second.info.filter((line) => PROVENANCE.test(line) && !first.info.includes(line));
  return { script: formatScript({ ...merged, info: [...provenance, ...merged.info] }), warnings };
}

/** Lifts all of their layers over all of ours. Lowering ours instead could need negative layers, which editors refuse. */
function raised(theirs: Script, ours: Script): Script {
  const highest = ours.events.reduce((top, { layer }) => Math.max(top, layer), -Infinity);
  const lowest = theirs.events.reduce((bottom, { layer }) => Math.min(bottom, layer), Infinity);
  const lift = Math.max(0, highest + 1 - lowest);
  return { ...theirs, events: theirs.events.map((event) => ({ ...event, layer: event.layer + lift })) };
}

function settleCollisions(ours: Script, theirs: Script, mode: MergeMode, warn: Warn): readonly AssEvent[] {
  if (mode === 'layer' || mode === 'pair') return ours.events;
  const obstacles = stacked(lineBoxes(theirs));
  if (mode === 'move') return moveLines(ours, obstacles);

  const colliding = new Set<AssEvent>();
  for (const [line, others] of concurrent(stacked(lineBoxes(ours)), obstacles)) {
    if (others.some((other) => overlaps(line, other))) colliding.add(line.event);
  }
  const table = new StyleTable(ours.styles);
  const dropped = new Map<string, AssEvent[]>();
  const kept = ours.events.flatMap((event) => {
    if (!colliding.has(event)) return event;
    const { Name } = table.of(event);
    const overlap = mode === 'style' && table.find(Name + OVERLAP_SUFFIX);
    if (overlap) return { ...event, style: overlap.Name };
    if (!dropped.get(Name)?.push(event)) dropped.set(Name, [event]);
    return [];
  });

  for (const [name, [{ start }, ...more]] of dropped) {
    const lines = more.length ? `${more.length + 1} colliding lines` : 'a colliding line';
    const cause = mode === 'style' ? `: there is no style ${quote(name + OVERLAP_SUFFIX)}` : '';
    warn(`dropped ${lines} of style ${quote(name)} from ${formatTimestamp(start, ASS_TIME)}${cause}`);
  }
  return kept;
}

/** Joins lines of the first `count` events, which are theirs, with lines of the rest. */
function paired(merged: Script, count: number, tolerance: number): Script {
  const [theirs, ours] = [merged.events.slice(0, count), merged.events.slice(count)];
  const pairs = findPairs({ ...merged, events: theirs }, { ...merged, events: ours }, Math.round(tolerance * 1000));
  const joined = new Set(pairs.values());
  const events = theirs.map((event) => {
    const partner = pairs.get(event);
    return partner ? joinPair(event, partner) : event;
  });
  return { ...merged, events: [...events, ...ours.filter((event) => !joined.has(event))] };
}
