// Gives browser tests /episode/episode.mp4, /episode/ts/index.m3u8, /episode/fmp4/index.m3u8 and /episode/song.douki.
import { join, posix } from 'node:path';
import { episode, songDouki } from './episode.js';
import { send } from './server.js';

let folder;
let song;

async function serveEpisode(context, next) {
  const [, file] = /^\/episode\/(.+)/.exec(posix.normalize(context.path)) ?? [];
  if (!file) return next();
  const content =
    file === 'song.douki'
      ? { body: await (song ??= songDouki()), type: '.douki' }
      : { file: join(await (folder ??= episode()), file) };
  context.respond = false;
  send(context.req, context.res, content);
}

export default { middleware: [serveEpisode] };
