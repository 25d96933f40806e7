// Opening a `.douki` file in Make, and finding it in a video to watch it with.
import { batch, computed, signal } from '@preact/signals';
import { DoukiError } from '../../../core/util/errors.ts';
import { checksumOf } from '../../../core/format/checksum.ts';
import type { Font, Section } from '../../../core/format/types.ts';
import { mediaTimeAt, sectionEndOf } from '../../../core/time/time-map.ts';
import type { Match } from '../../../core/match/types.ts';
import { readCandidates } from '../../../core/subtitles/fonts/choose-fonts.ts';
import { sameBytes } from '../../../core/subtitles/fonts/distinct-fonts.ts';
import { runJob } from '../jobs/run-job.ts';
import { LEVELS_PER_SECOND } from '../jobs/types.ts';
import { notify, perform, type TaskContext } from './activity.ts';
import { chosenProject, opener, openFile, project, updateProject } from './make.ts';
import type { Media } from './media.ts';
import { projectOf } from './reopened-project.ts';
import { projects } from './storage.ts';

/** The video that each reopened project is shown with, by its id, and where its section is in that. */
const attached = signal<Record<string, { media: Media; matches: Match[] } | undefined>>({});

export const attachment = computed(() => project.value && attached.value[project.value.id]);
export const awaitsVideo = computed(() => Boolean(project.value?.original) && !attachment.value);

export const isDouki = ({ name }: File) => /\.douki$/i.test(name);

/** Each file becomes a project, unless it is one already. False if none could be read. */
export async function openSections(files: File[]): Promise<boolean> {
  let hasOpened = false;
  for (const file of files) {
    await perform(`Reading ${file.name}`, async (task) => {
      const [content] = (await runJob('unpack', { file, name: file.name }, task)).contents;
      if (content?.kind !== 'section') throw new DoukiError('not-douki', 'it holds no section', { url: file.name });
      open(content.section, file);
      hasOpened = true;
    });
  }
  return hasOpened;
}

function open(section: Section, file: File): void {
  const known = projects.value.find(
    ({ source, original }) =>
      original &&
      source.name === file.name &&
      source.size === file.size &&
      checksumOf(original) === checksumOf(section),
  );
  const opened = known ?? projectOf(section, file);
  if (known) notify('done', `${file.name} was already open. Here it is as you left it.`);
  batch(() => {
    if (!known) projects.value = [...projects.value, opened];
    chosenProject.value = opened.id;
    opener.error.value = undefined;
  });
}

/** Shows the reopened section with a video that has its audio, of whatever release. */
export async function attachVideo(file: File): Promise<void> {
  const { id, original } = project.value ?? {};
  const media = original && (await opener.open(file));
  if (!id || !original || !media) return;
  await perform(`Looking for ${original.name} in ${file.name}`, async (task) => {
    const { matches, waveform, problem } = await locate(original, media, task);
    const alone = { label: 'Open it alone', run: () => void openFile(file) };
    if (!matches.length) return notify('warning', problem ?? `${original.name} was not found in ${file.name}.`, alone);
    batch(() => {
      attached.value = { ...attached.value, [id]: { media, matches } };
      updateProject(id, ({ fonts }) => ({
        waveform: inSectionTime(waveform, matches, original.duration),
        fonts: [...fonts, ...wholeFonts(fonts, media.fonts)],
      }));
    });
    notify('done', `Found ${original.name} in ${file.name}.`, alone);
  });
}

async function locate({ name, duration, fingerprint, source }: Section, { audio, file }: Media, task: TaskContext) {
  const sections = [{ name, duration, fingerprint }];
  const { matches, waveform, warnings } = await runJob('match', { audio, sections }, { ...task, subject: file.name });
  // A fingerprint of a kind that cannot be matched here can still be placed in the file that it was made from.
  if (warnings.length && source?.file === file.name) {
    const { start } = source;
    matches.push({ section: name, start, end: start + duration, sectionStart: 0, rate: 1, confidence: 1 });
  }
  return { matches, waveform, problem: warnings.at(0) };
}

/** Those of a video's fonts that a section's were cut down from. They have the letters that an edit may need. */
function wholeFonts(own: Font[], attached: Font[]): Font[] {
  const familiesOf = (fonts: Font[]) => readCandidates(fonts, () => {}).flatMap(({ families }) => families);
  const wanted = new Set(familiesOf(own));
  const others = attached.filter(({ data }) => !own.some((font) => sameBytes(font.data, data)));
  return others.filter((font) => familiesOf([font]).some((family) => wanted.has(family)));
}

function inSectionTime(levels: Uint8ClampedArray, matches: readonly Match[], duration: number): Uint8ClampedArray {
  return new Uint8ClampedArray(Math.ceil(duration * LEVELS_PER_SECOND)).map((_, i) => {
    const time = i / LEVELS_PER_SECOND;
    const match = matches.find((each) => time >= each.sectionStart && time < sectionEndOf(each));
    return match ? levels[Math.round(mediaTimeAt(match, time) * LEVELS_PER_SECOND)] : 0;
  });
}
