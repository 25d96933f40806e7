// The Make view's preview draws the media-timed script through a match, so a trim shows at once and parses nothing.
import { computed, effect, signal } from '@preact/signals';
import { runJob } from '../jobs/run-job.ts';
import { derived, stable } from './derived.ts';
import { draft, project } from './make.ts';
import { keptStyles, tracksFor, tracksOf } from './project.ts';

export const chosenTrack = signal<string | undefined>(undefined);

/** Changes when another section is chosen, and not when this one is edited. */
export const draftId = computed(() => draft.value?.id);
effect(() => {
  void draftId.value;
  chosenTrack.value = undefined;
});

export const previewTrack = computed(() => {
  if (!project.value) return undefined;
  const tracks = tracksFor(draft.value, project.value);
  const inDraft = draft.value && tracksOf(draft.value, project.value).at(0);
  return tracks.find(({ id }) => id === chosenTrack.value) ?? inDraft ?? tracks.at(0);
});

/** What is drawn in place of that track's script, while an edit is under way that is not part of it yet. */
export const provisionalScript = signal<string | undefined>(undefined);

const input = stable(
  () => {
    const track = previewTrack.value;
    const styles = track && draft.value && keptStyles(draft.value, track);
    return (
      track && project.value && { script: provisionalScript.value ?? track.script, styles, fonts: project.value.fonts }
    );
  },
  (next) => [next?.script, next?.fonts, next?.styles?.join()],
);

/** Milliseconds of quiet before a script is drawn anew. The renderer reads all of it, so a long one waits out typing. */
const settleDelay = () => Math.min(300, (input.value?.script.length ?? 0) / 2000);

export const preview = derived(() => {
  const shown = input.value;
  if (!shown) return undefined;
  const { script, styles, fonts } = shown;
  if (!styles && !fonts.length) return async () => ({ script, fonts });
  return async (signal) => ({ script: await runJob('previewScript', shown, { signal }), fonts });
}, settleDelay);
