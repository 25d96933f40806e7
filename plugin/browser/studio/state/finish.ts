// From drafts to sections: the listening and cutting that go on behind the editor, and what they add up to.
import { DoukiError } from '../../../core/util/errors.ts';
import type { Section } from '../../../core/format/types.ts';
import { runJob, type JobOptions } from '../jobs/run-job.ts';
import { track, type TaskContext } from './activity.ts';
import { derived, stable } from './derived.ts';
import { allDrafts, draft, media, openMedia, project, updateDraft, updateProject } from './make.ts';
import type { Media } from './media.ts';
import { heardOf, keptStyles, tracksOf, type Draft, type Project } from './project.ts';
import { revisionOf } from './reopened-project.ts';

/** Milliseconds of quiet after a trim before the section is worked on again. */
const SETTLE_DELAY = 300;

export interface OwnSection {
  project: Project;
  draft: Draft;
}

async function hear(draft: Draft, { audio, audioTrack }: Media, options: JobOptions) {
  const range = { start: draft.start, end: draft.end };
  const found = await runJob('fingerprint', { audio, range }, options).catch((error) => {
    if (error instanceof DoukiError && error.code === 'unusable-audio') return { problem: error.message };
    throw error;
  });
  const heard = { ...range, audioTrack, ...found };
  updateDraft(draft.id, { heard });
  return heard;
}

function cut({ project, draft }: OwnSection, options: JobOptions) {
  if (project.original) return runJob('reviseSubtitles', revisionOf(project, draft, project.original), options);
  const tracks = tracksOf(draft, project).map((track) => {
    const { language, label, script } = track;
    return { language, ...(label && { label }), script, styles: keptStyles(draft, track) };
  });
  return runJob(
    'cutSubtitles',
    { tracks, fonts: project.fonts, range: { start: draft.start, end: draft.end } },
    options,
  );
}

/** A draft as the content of a `.douki` file. */
export async function finish({ project, draft }: OwnSection, options: JobOptions): Promise<Section> {
  const open = openMedia.value[project.id];
  const heard = heardOf(draft, project) ?? (open && (await hear(draft, open, options)));
  if (!heard || 'problem' in heard) {
    const reason = heard?.problem ?? `it has to be listened to again. Open ${project.source.name} in Make`;
    throw new DoukiError('unusable-audio', reason, { url: draft.name });
  }
  const { tracks, fonts } = await cut({ project, draft }, { ...options, subject: draft.name });
  const { fingerprint, duration } = heard;
  const { original } = project;
  if (original) {
    const source = original.source && { ...original.source, start: original.source.start + heard.start };
    return { ...original, ...(source && { source }), name: draft.name, duration, fingerprint, tracks, fonts };
  }
  const source = { file: project.source.name, start: draft.start };
  return { name: draft.name, duration, source, fingerprint, tracks, fonts };
}

export async function pack(own: OwnSection, task: TaskContext): Promise<Blob> {
  const section = await finish(own, task);
  task.step(`Packing ${section.name}`);
  return runJob('pack', section, { ...task, subject: section.name });
}

export async function packLibrary(task: TaskContext): Promise<Blob> {
  const sections: Section[] = [];
  for (const own of allDrafts.value) sections.push(await finish(own, task));
  task.step('Packing the library');
  return runJob('packLibrary', sections, task);
}

const unheard = stable(
  () => {
    const next = allDrafts.value.find(({ project, draft }) => openMedia.value[project.id] && !heardOf(draft, project));
    const open = next && openMedia.value[next.project.id];
    return open && { draft: next.draft, open };
  },
  (next) => [next?.draft.id, next?.draft.start, next?.draft.end, next?.open],
);

/** Fingerprints each draft as soon as it is still, so that a reload loses nothing and a download starts at once. */
export const listening = derived(() => {
  const next = unheard.value;
  return next && ((signal) => hear(next.draft, next.open, { signal }));
}, SETTLE_DELAY);

const undrawn = stable(
  () =>
    project.value && media.value && !project.value.waveform ? { id: project.value.id, ...media.value } : undefined,
  (next) => [next?.id, next?.audio],
);

export const drawing = derived(() => {
  if (!undrawn.value) return undefined;
  const { id, audio, file } = undrawn.value;
  return async (signal) => {
    const draw = (task: TaskContext) => runJob('waveform', audio, { ...task, subject: file.name });
    const waveform = await track('Drawing the waveform', draw, signal);
    updateProject(id, () => ({ waveform }));
  };
});

const selected = stable(
  () => project.value && draft.value && { project: project.value, draft: draft.value },
  (own) => [own?.draft.start, own?.draft.end, own?.draft.omitted, own?.project.tracks, own?.project.fonts],
);

/** The lines, fonts and warnings of the section being edited. */
export const contents = derived(() => {
  const own = selected.value;
  return own && ((signal) => cut(own, { signal }));
}, SETTLE_DELAY);
