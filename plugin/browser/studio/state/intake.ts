// Any file may be dropped anywhere: this works out what each is and hands it to the view that can use it.
import { DoukiError } from '../../../core/errors.ts';
import { SUBTITLE_EXTENSIONS } from '../../../core/subtitles/extensions.ts';
import { isFont } from '../../../core/subtitles/fonts/font-file.ts';
import { runJob } from '../jobs/run-job.ts';
import { notify, notifyWarnings, perform } from './activity.ts';
import * as apply from './apply.ts';
import { fetchBlob } from './http.ts';
import { addLibraryFiles } from './libraries.ts';
import * as make from './make.ts';
import * as reopen from './reopen.ts';
import { absolute } from './server.ts';
import { holdsSubtitles } from './subtitle-archives.ts';
import * as sync from './sync.ts';
import { showView, view } from './view.ts';

const EXTENSIONS = {
  font: ['ttf', 'otf', 'ttc', 'otc', 'woff', 'woff2'],
  library: ['douki', 'json', 'zip'],
  // Last, since a ZIP is a library unless `holdsSubtitles` says otherwise.
  subtitles: SUBTITLE_EXTENSIONS,
};
const MAX_FONT_SIZE = 64 << 20;

type Kind = keyof typeof EXTENSIONS;

/** For a file input's `accept`. */
export const accept = (...kinds: Kind[]) => kinds.flatMap((kind) => EXTENSIONS[kind].map((end) => `.${end}`)).join();

function kindOf({ name }: File): Kind | 'media' {
  const extension = name.slice(name.lastIndexOf('.') + 1).toLowerCase();
  return (Object.keys(EXTENSIONS) as Kind[]).find((kind) => EXTENSIONS[kind].includes(extension)) ?? 'media';
}

export async function takeFiles(files: File[]): Promise<void> {
  const packed = await Promise.all(files.map(holdsSubtitles));
  const [videos, subtitles, fonts, libraries] = (['media', 'subtitles', 'font', 'library'] as const).map((kind) =>
    files.filter((file, i) => (packed[i] ? 'subtitles' : kindOf(file)) === kind),
  );
  const isReopening = view.value === 'make' && libraries.length > 0 && libraries.every(reopen.isDouki);
  if (isReopening && !(await reopen.openSections(libraries.splice(0)))) return;
  if (view.value === 'make' && reopen.awaitsVideo.value && videos.length === 1 && !libraries.length) {
    await reopen.attachVideo(videos.splice(0)[0]);
  }
  if (libraries.length) showView('apply');
  else if (view.value === 'share') showView('make');
  const target = { make, apply, sync, share: make }[view.value];

  await addLibraryFiles(libraries);
  if (videos.length > 1) notify('warning', `The studio takes one video at a time, so it opens ${videos[0].name}.`);
  if (videos.length && !(await target.openFile(videos[0]))) return;
  const isReady = target === sync || (target === apply ? apply.media.value : make.project.value);
  if (subtitles.length + fonts.length && !isReady) {
    return notify('warning', 'Open the video or audio file first, then add its subtitles and fonts.');
  }
  if (target === sync && subtitles.splice(1).length) {
    notify('warning', `Sync takes one subtitle file at a time, so it opens ${subtitles[0].name}.`);
  }

  for (const file of subtitles) {
    await perform(`Reading ${file.name}`, async (task) => {
      const { track, fonts, warnings } = await runJob('readSubtitleFile', file, { ...task, subject: file.name });
      notifyWarnings(file.name, warnings);
      target.addTrack(track, file);
      target.addFonts(fonts);
    });
  }
  for (const file of fonts) {
    await perform(`Reading ${file.name}`, async () => target.addFonts([await readFont(file)]));
  }
}

export function trySyncSample(): Promise<void> {
  return perform('Fetching the sample episode', async ({ signal }) => {
    const fetchFile = async (name: string) => new File([await fetchBlob(absolute(`sample/${name}`), signal)], name);
    void takeFiles(await Promise.all(['last-ferry.mp4', 'last-ferry.srt'].map(fetchFile)));
  });
}

async function readFont(file: File) {
  const { name } = file;
  if (file.size > MAX_FONT_SIZE) throw new DoukiError('too-large', 'a font may be 64 MiB at most', { url: name });
  const data = new Uint8Array(await file.arrayBuffer());
  if (isFont(data)) return { name, data };
  throw new DoukiError('invalid-font', 'subtitles need a TrueType or OpenType font (.ttf, .otf or .ttc)', {
    url: name,
  });
}
