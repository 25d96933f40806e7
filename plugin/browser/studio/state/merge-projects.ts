// A three-way merge of a project that this tab and another have both changed.
import { mergeTexts } from '../../../core/subtitles/edit/diff.ts';
import { styleRanges } from '../../../core/subtitles/style-ranges.ts';
import type { MediaTrack } from '../jobs/types.ts';
import { newId, type Project } from './project.ts';

type Merge<T> = (base: T | undefined, ours: T, theirs: T) => T;

/** What was read from storage is a copy, so only its content tells whether it has changed. */
function isEqual(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (!a || !b || typeof a !== 'object' || typeof b !== 'object') return false;
  if (ArrayBuffer.isView(a) && ArrayBuffer.isView(b)) {
    const [x, y] = [a, b] as Uint8Array[];
    return x.length === y.length && x.every((value, i) => value === y[i]);
  }
  const keys = Object.keys({ ...a, ...b });
  return keys.every((key) => isEqual(Reflect.get(a, key), Reflect.get(b, key)));
}

/** The side that changed. Where both did, `both` decides; by default ours is the later, and stands. */
function changed<T>(base: T | undefined, ours: T, theirs: T, both: Merge<T> = () => ours): T {
  if (isEqual(theirs, base) || isEqual(theirs, ours)) return ours;
  return isEqual(ours, base) ? theirs : both(base, ours, theirs);
}

function byKey<T extends object>(
  base: T | undefined,
  ours: T,
  theirs: T,
  merges: { [K in keyof T]?: Merge<T[K]> } = {},
) {
  const merged = { ...ours };
  for (const key of Object.keys({ ...ours, ...theirs }) as (keyof T)[]) {
    merged[key] = changed(base?.[key], ours[key], theirs[key], merges[key]);
  }
  return merged;
}

/** An item that one side removed goes, unless the other has changed it. */
function byItem<T>(idOf: (item: T) => string, both?: Merge<T>): Merge<T[]> {
  return (base = [], ours, theirs) =>
    [...new Set([...ours, ...theirs].map(idOf))].flatMap((id) => {
      const [was, our, their] = [base, ours, theirs].map((list) => list.find((item) => idOf(item) === id));
      if (our && their) return [changed(was, our, their, both)];
      const left = our ?? their;
      return left && !isEqual(left, was) ? [left] : [];
    });
}

/**
 * Both sides' changes. Where they changed one line differently, their track is kept beside ours, in no section, and is
 * listed in `setAside`.
 */
export function mergeProjects(base: Project, ours: Project, theirs: Project) {
  const setAside: MediaTrack[] = [];
  const mergeTracks: Merge<MediaTrack> = (was, our, their) => {
    const script = was && mergeTexts(was.script, our.script, their.script);
    const rowsClash = [was?.untimed, our.untimed].every((rows) => !isEqual(rows, their.untimed));
    if (script !== undefined && (!rowsClash || isEqual(was?.untimed, our.untimed))) {
      return { ...byKey(was, our, their), script, styles: styleRanges(script) };
    }
    const label = `${their.label || their.fileName || 'Subtitles'} (from another tab)`;
    setAside.push({ ...their, id: newId(), label, draftId: newId() });
    return our;
  };
  const project = byKey(base, ours, theirs, {
    tracks: byItem(({ id }) => id, mergeTracks),
    fonts: byItem(({ name }) => name),
    drafts: byItem(
      ({ id }) => id,
      (was, our, their) => byKey(was, our, their, { omitted: byKey }),
    ),
  });
  return { project: setAside.length ? { ...project, tracks: [...project.tracks, ...setAside] } : project, setAside };
}
