// Files as subtitlers have them: the right tracks are taken, and an MKV comes out whole.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { before, test } from 'node:test';
import { element } from '../../../plugin/core/containers/matroska/ebml-writer.ts';
import { MatroskaFile } from '../../../plugin/core/containers/matroska/file.ts';
import { ID } from '../../../plugin/core/containers/matroska/schema.ts';
import { tracksOf } from '../../../plugin/core/containers/matroska/tracks.ts';
import { readMp4Subtitles } from '../../../plugin/core/subtitles/embedded/read.ts';
import { addSubtitles } from '../../../plugin/core/subtitles/embedded/write.ts';
import { createSections, matchMedia, syncMedia } from '../../../plugin/entries/node.ts';
import { decodeAudio } from '../../../plugin/node/ffmpeg/audio.ts';
import { readScript } from '../../../plugin/node/jobs/read-tracks.ts';
import { matroska, ORDERED_CHAPTERS, withTracks } from '../../core/containers/matroska/build.js';
import { bytesOfSplice, sourceOf } from '../../support/byte-source.js';
import { ffmpeg, ffprobe, linesOf, script, writeWav } from '../cli/media.js';
import { assertPlaced, douki, enterWorkspace, read, write } from '../cli/run.js';

enterWorkspace();

const STARTS = [1, 4, 7, 10, 13, 16];
const spoken = (word) => STARTS.map((start) => [start, start + 2, `${word} at ${start}`]);
const libraryOf = (section) => ({ sections: [{ ...section, read: async () => section }], errors: [] });
const textsOf = (text) => linesOf(text).map((line) => line.text);
const open = (path) => MatroskaFile.open(sourceOf(readFileSync(path)));
let song;

before(async () => {
  writeWav('song.wav', [1, 20]);
  writeWav('talk.wav', [2, 20]);
  write(
    'chapters.txt',
    ';FFMETADATA1\n[CHAPTER]\nTIMEBASE=1/1\nSTART=0\nEND=8\ntitle=Début\n[CHAPTER]\nTIMEBASE=1/1\nSTART=8\nEND=20\ntitle=B\n',
  );
  ffmpeg(
    '-i song.wav -i talk.wav -i chapters.txt -map 0 -map_chapters -1 -c copy song.mka',
    '-map 1 -map 0 -c copy -disposition:a:0 comment+default -disposition:a:1 0 commentary.mka',
    '-map 1 -map 0 -c copy dubbed.mka',
    '-map 0 -c:a alac song.m4a',
    '-map 0 -af pan=stereo|c0=c0|c1=-1*c0 inverted.wav',
    '-map 0 -af pan=5.1|c0=c0|c1=-1*c0|c4=0.5*c0|c5=-0.5*c0 surround.wav',
  );
  const file = write('song.ass', script([[2, 3, 'OP', 'La la']]));
  song = libraryOf((await createSections('song.wav', { subtitles: [{ file, language: 'pt-BR' }] }))[0]);
  withTracks('song.mka', 'signs.mkv', [
    { entry: { Name: 'Signs & Songs' }, blocks: [[0, 1, 'Sign']] },
    { entry: { Name: 'Full Subtitles', FlagDefault: 0 }, blocks: spoken('Line') },
  ]);
});

test('the dialogue is merged, not the signs, and the command says which tracks it took', async () => {
  await douki('create song.wav -s song.ass -o song.douki');
  const { stdout, stderr } = await douki('sync signs.mkv song.douki --merge -o merged.ass --json');
  assert.equal(stderr, 'note: signs.mkv: using subtitle track 1 (eng, "Full Subtitles")\n');
  const [{ audioTrack, subtitleTrack }] = JSON.parse(stdout);
  assert.deepEqual([audioTrack, subtitleTrack], [0, 1]);
  assert.deepEqual(textsOf(read('merged.ass')).sort(), [
    'La la',
    ...spoken('Line')
      .map((line) => line[2])
      .sort(),
  ]);
});

test('a commentary is passed over, and another track is heard when the first matches nothing', async () => {
  const used = [];
  const onTrack = ({ media, track }) => used.push(`${media} ${track}`);
  const [section] = await createSections('commentary.mka', { onTrack });
  assert.deepEqual(section.fingerprint, song.sections[0].fingerprint);
  for (const media of ['commentary.mka', 'dubbed.mka'])
    assertPlaced(await matchMedia(media, song, { onTrack }), 'song', 0);
  assert.deepEqual(used, ['commentary.mka 1', 'commentary.mka 1', 'dubbed.mka 1']);
});

test('regional tags tell tracks apart, and an MKV keeps them, whatever it was made from', async () => {
  const tags = ['pt-BR', 'pt-PT', 'zh-Hans', 'zh-Hant'];
  const entryOf = (tag) => ({ Language: tag.startsWith('pt') ? 'por' : 'chi', LanguageBCP47: tag });
  withTracks(
    'song.mka',
    'regions.mkv',
    tags.map((tag) => ({ entry: entryOf(tag), blocks: spoken(tag) })),
  );
  const [{ tracks }] = await createSections('regions.mkv');
  assert.deepEqual(
    tracks.map(({ language }) => language),
    tags,
  );

  const subtitlesIn = async (path) =>
    tracksOf(await open(path))
      .slice(1)
      .map(({ traits }) => traits);
  await syncMedia('regions.mkv', song, 'regions-out.mkv', { merge: 'move', subtitleTrack: 'zh-TW' });
  assert.deepEqual(
    (await subtitlesIn('regions-out.mkv')).map(({ language }) => language),
    ['zh-Hant', ...tags],
  );
  await syncMedia('song.m4a', song, 'from-mp4.mkv');
  assert.equal((await subtitlesIn('from-mp4.mkv'))[0].language, 'pt-BR');
  const { title, language } = ffprobe('-show_streams from-mp4.mkv').streams[1].tags;
  assert.deepEqual([title, language], ['song (Douki)', 'por']);
});

test('ordered chapters, the segment ID, every tag, flags, and what ffmpeg does not know all survive', async () => {
  const unknown = element(0x1abcdef0, 'Of a later Matroska');
  const tags = ['first', 'second'].map((text) => element(ID.Tags, [element(ID.Void, text)]));
  const tracks = [
    { codec: 'S_TEXT/WEBVTT', entry: { FlagHearingImpaired: 1 }, blocks: spoken('Cue') },
    { codec: 'S_KATE', blocks: [[3, 4, 'A frame of Kate']] },
  ];
  withTracks('song.mka', 'odd.mkv', tracks, ORDERED_CHAPTERS, ...tags, unknown);
  await syncMedia('odd.mkv', song, 'odd-out.mkv');
  const bytes = readFileSync('odd-out.mkv');
  for (const part of [ORDERED_CHAPTERS, ...tags, unknown, 'A frame of Kate']) assert.ok(bytes.includes(part));
  const [original, copy] = [await open('odd.mkv'), await open('odd-out.mkv')];
  assert.deepEqual(copy.tracks.slice(0, 3), original.tracks);
  const idOf = ({ info }) => info.find(({ id }) => id === ID.SegmentUUID).data;
  assert.deepEqual(idOf(copy), idOf(original));
  assert.equal(textsOf(await readScript('odd-out.mkv', {})).length, STARTS.length);
});

test('a damaged MKV is left to ffmpeg, with a warning of what that loses', async () => {
  const bytes = readFileSync('signs.mkv');
  const cluster = bytes.indexOf(Buffer.from('1f43b675', 'hex'), bytes.length / 2);
  write('damaged.mkv', bytes.fill(0, cluster, cluster + 64));
  const warnings = [];
  await syncMedia('damaged.mkv', song, 'mended.mkv', { merge: 'move', onWarning: (text) => warnings.push(text) });
  assert.match(warnings.at(-1), /damaged at byte \d+, so ffmpeg copies what it can; ordered chapters/);
  assert.equal(textsOf(ffmpeg('-i mended.mkv -map 0:s:0 -f ass -').toString()).length, STARTS.length + 1);
});

test('an .mks file is read with its own times', async () => {
  write('lines.mks', matroska([{ blocks: spoken('Line') }], element(ID.Info, [element(ID.TimestampScale, 1e6)])));
  assert.deepEqual(
    linesOf(await readScript('lines.mks', {})).map(({ start }) => start),
    STARTS,
  );
});

test("an MP4's chapters, from its chapter track or from Nero's list, go into the MKV made of it", async () => {
  const mp4 = readFileSync('song.m4a', 'latin1');
  const audio = sourceOf(readFileSync('song.mka'));
  for (const hidden of ['chpl', 'tref']) {
    assert.ok(mp4.includes(hidden));
    const { chapters } = await readMp4Subtitles(sourceOf(Buffer.from(mp4.replace(hidden, 'free'), 'latin1')));
    write('chapters.mkv', await bytesOfSplice(await addSubtitles(audio, [], [], { chapters }), audio));
    const found = ffprobe('-show_chapters chapters.mkv').chapters;
    assert.deepEqual(
      found.map(({ start_time: start, end_time: end, tags }) => [+start, +end, tags.title]),
      [
        [0, 8, 'Début'],
        [8, 20, 'B'],
      ],
    );
  }
});

test('the lines in silence at both ends are placed', async () => {
  writeWav('quiet.wav', [null, 4], [1, 11], [null, 4]);
  const file = write('quiet.ass', script(spoken('Line').map(([start, end, text]) => [start, end, 'Default', text])));
  const [section] = await createSections('quiet.wav', { subtitles: [{ file }] });
  const { sections } = await syncMedia('quiet.wav', libraryOf(section), 'quiet.srt');
  assert.deepEqual(sections, [{ name: 'quiet', placed: 6, leftOut: 0 }]);
});

test('audio whose channels cancel is heard, in stereo and in 5.1', async () => {
  for (const media of ['inverted.wav', 'surround.wav']) assertPlaced(await matchMedia(media, song), 'song', 0);
});

test("ordinary 5.1 is mixed as ffmpeg's own mono is", async () => {
  const spread = 'amerge,pan=5.1|c0=c0|c1=0.7*c0+0.3*c1|c2=c1|c3=c0|c4=0.2*c0|c5=0.4*c1';
  ffmpeg(`-i song.wav -i talk.wav -filter_complex ${spread} -t 2 ordinary.wav`);
  const expected = new Float32Array(
    new Uint8Array(ffmpeg('-i ordinary.wav -af aresample=8000 -ac 1 -f f32le -')).buffer,
  );
  const heard = [];
  for await (const { channels } of await decodeAudio('ordinary.wav')) heard.push(...channels[0]);
  assert.equal(heard.length, expected.length);
  assert.ok(heard.every((sample, i) => Math.abs(sample - expected[i]) < 1e-6));
});

test('a style that no line has is an error that lists the styles', async () => {
  await assert.rejects(createSections('signs.mkv', { styles: ['Nope'] }), {
    code: 'invalid-argument',
    message: /no line has the style Nope; the styles are Default$/,
  });
});
