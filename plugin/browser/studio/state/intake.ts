// Any file may be dropped anywhere: this hands each to the view that can use it, or says why it was left out.
import { DoukiError } from '../../../core/util/errors.ts';
import type { Font } from '../../../core/format/types.ts';
import { isFont } from '../../../core/subtitles/fonts/font-file.ts';
import { episodesOf, spanEpisodes } from '../../../core/season/names/pair-episodes.ts';
import { isOutput } from '../../../core/season/outputs.ts';
import { rankOfName } from '../../../core/subtitles/tracks/subtitles.ts';
import { runJob } from '../jobs/run-job.ts';
import type { MediaTrack } from '../jobs/types.ts';
import { dismissProblems, listNames, notify, notifyUnused, notifyWarnings, perform } from './activity.ts';
import * as apply from './apply.ts';
import { discoverSeason, isOffering, season as discovered } from './discovery.ts';
import { folderOf, pathOf, sortByKind, unzipped, type Drop, type Kind } from './dropped-files.ts';
import { Episode } from './episode.ts';
import { fetchBlob } from '../http.ts';
import { addLibraryFiles } from './libraries.ts';
import * as make from './make.ts';
import { publishFiles } from './publish.ts';
import * as reopen from './reopen.ts';
import * as season from './season.ts';
import { absolute, server } from './server.ts';
import * as sync from './sync.ts';
import { showView, view } from './view.ts';

export { accept } from './dropped-files.ts';

const MAX_FONT_SIZE = 64 << 20;
const NO_VIDEO = 'subtitles and fonts need a video or audio file that is open';

type Sorted = Record<Kind, File[]>;

export function takeDrop({ files, unreadable }: Drop): Promise<void> {
  const taking = takeFiles(files);
  if (unreadable.length) notify('error', `The browser could not open ${listNames(unreadable)}.`);
  else if (!files.length) notify('warning', 'There is no file in what was dropped.');
  return taking;
}

export async function takeFiles(files: File[]): Promise<void> {
  dismissProblems();
  for (const { opener } of [make, apply, sync]) opener.error.value = undefined;
  const sorted = await sortByKind(files);
  notifyUnused(sorted.other, 'the studio reads video, audio, subtitles, fonts and .douki files');
  const outputs = [...sorted.media, ...sorted.subtitles].filter(
    (file) => folderOf(file) && !unzipped.has(file) && isOutput(file.name),
  );
  notifyUnused(outputs, 'Douki’s own results are not taken from a folder');
  for (const kind of ['media', 'subtitles'] as const)
    sorted[kind] = sorted[kind].filter((file) => !outputs.includes(file));

  const { media, subtitles, font, library } = sorted;
  const isForServer = view.value === 'share' && server.value !== undefined;
  const isForEditing = view.value === 'make' && media.length < 2 && library.every(reopen.isDouki);
  if (library.length && isForServer) await publishFiles(library);
  else if (library.length && isForEditing) {
    const isOpen = await reopen.openSections(library);
    if (!isOpen) return notifyUnused([...media, ...subtitles, ...font], 'the .douki that came too could not be read');
    isOffering.value = false;
  } else if (library.length) {
    if (view.value === 'share')
      notify('warning', 'There is no library to publish to here, so the files went to Apply.');
    showView('apply');
    await addLibraryFiles(library);
  }

  if (media.length + subtitles.length + font.length === 0) return;
  if (view.value === 'share') showView('make');
  await { make: takeToMake, apply: takeToApply, sync: takeToSync, share: takeToMake }[view.value](sorted);
}

function ownFiles(subtitles: File[], video: string): File[] {
  const episodes = episodesOf(subtitles.map(pathOf), [video]);
  return subtitles.filter((_, i) => episodes[i].length > 0);
}

/** One video takes the files that are given with it, but of a season's ZIP only its own. */
function withoutOtherEpisodes(subtitles: File[], video: string): File[] {
  const own = ownFiles(subtitles, video);
  const others = subtitles.filter((file) => unzipped.has(file) && !own.includes(file));
  notifyUnused(others, `not named for ${video}. To use one all the same, unpack the ZIP`);
  return subtitles.filter((file) => !others.includes(file));
}

async function takeToMake(sorted: Sorted): Promise<void> {
  const { media, subtitles, font } = sorted;
  if (isOffering.value && discovered.value) return takeToApply(sorted);
  if (media.length > 1) {
    season.startSeason(media.map((file) => new Episode(file)));
    discoverSeason();
    return takeToApply({ ...sorted, media: [] });
  }
  if (media.length) isOffering.value = false;
  const isForSection = media.length > 0 && reopen.awaitsVideo.value;
  if (isForSection) await reopen.attachVideo(media[0]);
  const isOpen = media.length && !isForSection ? await make.openFile(media[0]) : make.project.value;
  if (!isOpen) return notifyUnused([...subtitles, ...font], NO_VIDEO);
  const video = make.media.value?.file.name ?? 'this section';
  await readSubtitles(withoutOtherEpisodes(subtitles, video), async (track, _, fonts) => {
    const chapters = make.media.value?.chapters;
    make.addTrack(chapters?.length ? await runJob('withChapters', { track, chapters }) : track);
    make.addFonts(fonts);
  });
  await readFonts(font, make.addFonts);
}

async function takeToSync({ media, subtitles, font }: Sorted): Promise<void> {
  const video = (media.at(0) ?? sync.media.value?.file)?.name;
  const offered = video === undefined ? subtitles : withoutOtherEpisodes(subtitles, video);
  const ranked = offered.toSorted((a, b) => rankOfName(a.name, video) - rankOfName(b.name, video));
  const chosen = ownFiles(ranked, video ?? '').at(0) ?? ranked.at(0);
  const others = [...media.slice(1), ...offered.filter((file) => file !== chosen)];
  notifyUnused(others, 'Sync takes one video and one subtitle file at a time');
  if (media.length && !(await sync.openFile(media[0]))) return notifyUnused([chosen ?? [], font].flat(), NO_VIDEO);
  await readSubtitles(chosen ? [chosen] : [], (track, file, fonts) => {
    sync.addTrack(track, file);
    sync.addFonts(fonts);
  });
  await readFonts(font, sync.addFonts);
}

async function takeToApply({ media, subtitles, font }: Sorted): Promise<void> {
  let isOpen = season.episodes.value.length > 0;
  if (media.length && season.isListed.value) notifyUnused(season.addEpisodes(media), 'already in the list');
  else if (media.length === 1) isOpen = await apply.openFile(media[0]);
  else if (media.length) {
    season.startSeason(media.map((file) => new Episode(file)));
    isOpen = true;
  }
  if (!isOpen) return notifyUnused([...subtitles, ...font], NO_VIDEO);
  await giveToEpisodes(subtitles, !media.length && subtitles.length === 1);
  await readFonts(font, season.addFonts);
}

/**
 * Each file goes to the episode of its name or number, unless it is plainly meant for the one being watched.
 * One that is dropped there by itself is also the one to merge with.
 */
async function giveToEpisodes(subtitles: File[], isAlone: boolean): Promise<void> {
  const open = season.watched.value?.episode;
  const isForOpen = open && (subtitles.length === 1 || !(season.isListed.value || spanEpisodes(subtitles.map(pathOf))));
  const owners = isForOpen ? subtitles.map(() => open) : season.pairWithEpisodes(subtitles);
  notifyUnused(
    subtitles.filter((_, i) => !owners[i]),
    'no one episode has that name or number. To pair a file yourself, watch its episode and drop it there',
  );
  await readSubtitles(
    subtitles.filter((_, i) => owners[i]),
    (track, file) => owners[subtitles.indexOf(file)]?.addSubtitles(track, file, isForOpen && isAlone),
  );
}

async function readSubtitles(files: File[], use: (track: MediaTrack, file: File, fonts: Font[]) => unknown) {
  for (const file of files) {
    await perform(`Reading ${file.name}`, async (task) => {
      const { track, fonts, warnings } = await runJob('readSubtitleFile', file, { ...task, subject: file.name });
      notifyWarnings(file.name, warnings);
      await use(track, file, fonts);
    });
  }
}

async function readFonts(files: File[], use: (fonts: Font[]) => void) {
  for (const file of files) await perform(`Reading ${file.name}`, async () => use([await readFont(file)]));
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

export function trySyncSample(): Promise<void> {
  return perform('Fetching the sample episode', async ({ signal }) => {
    const fetchFile = async (name: string) => new File([await fetchBlob(absolute(`sample/${name}`), signal)], name);
    void takeFiles(await Promise.all(['last-ferry.mp4', 'last-ferry.srt'].map(fetchFile)));
  });
}
