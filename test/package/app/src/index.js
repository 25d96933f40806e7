import videojs from 'video.js';
import 'videojs-douki';
import { attach } from 'videojs-douki/attach';

const video = document.querySelector('video');
const syncUrl = '/media/song.douki';

if (location.search === '?file') {
  video.src = '/episode/episode.mp4';
  window.douki = attach(video, { syncUrl });
} else {
  const player = videojs(video);
  window.douki = player.douki({ syncUrl });
  player.src('/episode/ts/index.m3u8');
}
window.douki.on('error', ({ error }) => reportError(error));
