// An edge that is typed, or sent to the playhead, goes to exactly that time, or stays and says why. Only a drag stops short.
import { MIN_LINE_DURATION } from '../../../../core/subtitles/edit/halves.ts';
import { lengthOf, type TimeRange } from '../../../../core/time/ranges.ts';
import { notify } from '../../state/activity.ts';
import { line, retimeLine } from '../../state/lines.ts';
import { draft, project, trim } from '../../state/make.ts';
import { MIN_DRAFT_DURATION, toCentiseconds } from '../../state/project.ts';
import { formatTime } from '../format.ts';

/** Moves an edge, or gives the reason why not. */
export type SetEdge = (edge: keyof TimeRange, time: number) => string | undefined;

export const setSectionEdge: SetEdge = (edge, wanted) => {
  if (!draft.value || !project.value) return undefined;
  const { source, original } = project.value;
  const time = toCentiseconds(wanted);
  const length = toCentiseconds(lengthOf({ ...draft.value, [edge]: time }));
  if (time > toCentiseconds(source.duration)) {
    return `${original ? 'Its fingerprint' : 'The file'} ends at ${formatTime(source.duration)}.`;
  }
  if (length <= 0) return `A section must end after it starts. Move its ${edge === 'start' ? 'end' : 'start'} first.`;
  if (length < MIN_DRAFT_DURATION) return `A section needs ${MIN_DRAFT_DURATION} s to be recognised.`;
  trim(draft.value.id, edge, time);
  return undefined;
};

export const setLineEdge: SetEdge = (edge, wanted) => {
  if (!line.value || !draft.value) return undefined;
  const time = toCentiseconds(wanted);
  const next = { start: line.value.start, end: line.value.end, [edge]: time };
  const length = toCentiseconds(lengthOf(next));
  if (length <= 0) return 'A line must end after it starts.';
  if (length < MIN_LINE_DURATION) return `A line lasts ${MIN_LINE_DURATION} s at least.`;
  const [first, last] = [draft.value.start, draft.value.end].map(toCentiseconds);
  if (time < first || time > last || next.start >= last || next.end <= first) {
    return `The section is from ${formatTime(first)} to ${formatTime(last)}, and keeps nothing outside that.`;
  }
  retimeLine(next);
  return undefined;
};

/** For a key or a button, which has no field to show a refusal under. */
export function setOrSay(set: SetEdge, edge: keyof TimeRange, time: number): void {
  const refusal = set(edge, time);
  if (refusal) notify('warning', `The ${edge} was not moved. ${refusal}`);
}
