import type { DeafReason, Douki, SubtitleFileState } from '../../plugin/entries/attach.ts';
import { byId, element } from './dom.ts';
import { PLAYERS, type Playback, type Source } from './players.ts';
import { showTimeline } from './timeline.ts';

const SYNC_URL = 'media/lantern.douki';
/** A player usually hears so far ahead that the SRT would be in time before its first line. */
const SRT_EPISODE = { number: '4', options: { subtitles: 'media/episode-4.srt' }, buffer: 2 };

const DEAF: Record<DeafReason, string> = {
  encrypted: 'This stream is encrypted, so it cannot be heard.',
  'cross-origin': 'This stream’s server does not allow CORS, so it cannot be heard.',
  'no-audio': 'This stream has no audio.',
  suspended: 'Click anywhere to start listening.',
  unsupported: 'This browser gives no way to hear the stream.',
};

const stage = byId('stage');
const choices = byId<HTMLFormElement>('choices');
const own = byId<HTMLFormElement>('own');
const episode = choices.elements.namedItem('episode') as RadioNodeList;
const player = choices.elements.namedItem('player') as RadioNodeList;
const streamInput = byId<HTMLInputElement>('stream');
const syncInput = byId<HTMLInputElement>('sync');

let current: { source: Source; video: HTMLVideoElement; playback: Playback } | undefined;

const chosenEpisode = (): Source => ({
  stream: `media/episode-${episode.value}.m3u8`,
  poster: `media/episode-${episode.value}.webp`,
  ...(episode.value === SRT_EPISODE.number ? SRT_EPISODE : { options: { syncUrl: SYNC_URL } }),
});

function syncStatusOf({ status, offset, by }: SubtitleFileState): string {
  if (status === 'unsynced') return 'Out of time: these are the SRT’s own times.';
  if (!by) return `Out of time: the SRT could not be placed (${status.replaceAll('-', ' ')}).`;
  return `In time: moved ${Math.abs(offset).toFixed(1)} s ${offset < 0 ? 'earlier' : 'later'}, by ${by}.`;
}

function statusOf({ state, matches }: Douki): string {
  if (state.reason) return DEAF[state.reason];
  if (state.loading) return 'Loading the subtitles…';
  if (state.subtitles.length) return syncStatusOf(state.subtitles[0]);
  if (state.sections === 0) return 'There is nothing to listen for.';
  if (matches.length > 0) return matches.length === 1 ? 'Found a match.' : `Found ${matches.length} matches.`;
  return state.hearing === 'waiting' ? 'Press play, and Douki will listen.' : 'Listening. No match yet.';
}

function showStatus(douki: Douki): void {
  const status = byId('status');
  const file = douki.state.subtitles.at(0);
  status.className = file ? (file.by ? 'in-time' : 'out-of-time') : '';
  // A screen reader speaks each write, even of the same words.
  if (status.textContent !== statusOf(douki)) status.textContent = statusOf(douki);
}

const showError = (message: string) => byId('errors').append(element('p', '', message));

function showSnippet(snippet: string): void {
  const tokens = snippet.split(/('(?:\\.|[^'\\])*'|\b(?:import|from|const|new)\b)/);
  byId('snippet').replaceChildren(
    ...tokens.map((token, at) => (at % 2 ? element('span', token[0] === "'" ? 'string' : 'keyword', token) : token)),
  );
}

function start(source: Source, autoplay: boolean): void {
  const { muted = false, volume = 1 } = current?.video ?? {};
  current?.playback.dispose();
  byId('errors').replaceChildren();

  const video = Object.assign(element('video', ''), { controls: true, playsInline: true, preload: 'auto' });
  Object.assign(video, { autoplay, muted, volume }, source.poster && { poster: source.poster });
  stage.replaceChildren(video);
  const playback = PLAYERS[player.value](video, source, (cause) => showError(`${source.stream}: ${cause}`));
  current = { source, video, playback };

  const { douki } = playback;
  douki.on('error', ({ message }) => showError(message));
  douki.on('statechanged', () => showStatus(douki));
  douki.on('match', () => showStatus(douki));
  showStatus(douki);
  showSnippet(playback.snippet);
  byId('held-back').hidden = !source.buffer;
  showTimeline(byId('timeline'), byId('matches'), video, douki);
}

choices.addEventListener('change', () => {
  start(episode.value || !current ? chosenEpisode() : current.source, true);
  // A visitor's own URLs stay out of the address: following a link must not make the page contact another host.
  const query = new URLSearchParams({ ...(episode.value && { episode: episode.value }), player: player.value });
  history.replaceState(null, '', `?${query}`);
});

byId('again').addEventListener('click', () => start(chosenEpisode(), true));

own.addEventListener('submit', (event) => {
  event.preventDefault();
  for (const radio of choices.querySelectorAll<HTMLInputElement>('[name=episode]')) radio.checked = false;
  start({ stream: streamInput.value.trim(), options: { syncUrl: syncInput.value.trim() } }, true);
  stage.scrollIntoView({ block: 'center' });
});

// A value that no radio button has is ignored.
const linked = new URLSearchParams(location.search);
episode.value = linked.get('episode') ?? '';
player.value = linked.get('player') ?? '';
syncInput.defaultValue = SYNC_URL;
start(chosenEpisode(), false);
