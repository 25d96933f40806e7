// Gives browser tests /player/song.douki?changes=JSON: the episode's song, with those changes to its section.
import { songDouki } from '../../support/episode.js';

async function serveSong(context, next) {
  if (context.path !== '/player/song.douki') return next();
  context.body = Buffer.from(await songDouki(JSON.parse(context.query.changes)));
}

export default { middleware: [serveSong] };
