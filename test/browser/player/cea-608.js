// The episode with an in-band CEA-608 caption, which ffmpeg cannot write.
import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { cached, ffmpeg, HLS, masters } from '../../support/episode.js';

/** A folder with `index.m3u8`, whose caption fills the bottom two rows from about 3 s to 16 s. */
export function captionedEpisode() {
  return cached('cea-608', async (folder) => {
    const [resumeLoading, row14, row15, endOfCaption, erase] = [0x20, 0x40, 0x60, 0x2f, 0x2c].map((code) => [
      0x14,
      code,
    ]);
    const pairsOf = (text) => text.match(/../g).map((pair) => [...Buffer.from(pair)]);
    const text = pairsOf('THIS SITE HAS ITS OWN CAPTIONS');
    const caption = [resumeLoading, row14, ...text, row15, ...text, endOfCaption];
    const pairAt = (frame) => (frame === 400 ? erase : (caption[frame - 40] ?? [0, 0]));
    const withOddParity = (byte) => (byte.toString(2).replaceAll('0', '').length % 2 ? byte : byte | 0x80);
    // An SEI message of ATSC user data that holds one pair of bytes.
    const sei = (pair) => [
      0,
      0,
      1,
      6,
      4,
      14,
      0xb5,
      0,
      0x31,
      ...Buffer.from('GA94'),
      3,
      0xc1,
      0xff,
      0xfc,
      ...pair.map(withOddParity),
      0xff,
      0x80,
    ];

    const { video, aac } = await masters();
    await ffmpeg(folder, ['-i', video], '-c:v libx264 -preset ultrafast -threads 1 -g 25 plain.h264');
    // Without B-frames or threads, each frame is one slice, in order.
    const [, ...units] = (await readFile(join(folder, 'plain.h264'), 'latin1')).split('\0\0\x01');
    let frame = 0;
    const stream = units.flatMap((unit) => {
      const isSlice = [1, 5].includes(unit.charCodeAt(0) & 31);
      return [Buffer.from(isSlice ? sei(pairAt(frame++)) : []), Buffer.from(`\0\0\x01${unit}`, 'latin1')];
    });
    await writeFile(join(folder, 'captioned.h264'), Buffer.concat(stream));
    await ffmpeg(folder, '-r 25 -i captioned.h264 -c copy captioned.mp4');
    await ffmpeg(folder, '-i captioned.mp4', ['-i', aac], '-c copy', HLS, 'index.m3u8');
  });
}
