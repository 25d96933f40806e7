// The four episodes, as lists of shots. A shot is a stereo track and a painter of its pictures.
import { ambience, jingle } from './arrangement.mjs';
import { conversation, lateSrt, speak, speechTrack, VOICES } from './dialogue.mjs';
import { advertisement, jetty, PALETTES, river, valley } from './scenery.mjs';
import { BAR, DURATION, EIGHTH, PARTS } from './score.mjs';
import { mix, play, RATE, silence } from './signal.mjs';

/** Film shown at 25 frames a second: faster, and higher in pitch. */
const PAL_SPEED = 25 / (24000 / 1001);

/** Seconds into the sped-up song, who speaks, and the words. */
const DIALOGUE = [
  [0.5, 0, 'Hurry up! They have already started the song.'],
  [4.2, 1, 'I am hurrying. Is it just me, or are they playing it faster this year?'],
  [9.8, 0, 'About four percent. Did you bring the matches?'],
  [14, 1, 'I thought the subtitles were bringing the matches.'],
  [18.4, 0, 'Very funny. Hold the lantern still, and make a wish.'],
  [24.5, 1, 'I wish we would stop talking over the chorus.'],
  [30.5, 0, 'Look, there it goes. All the way across the river.'],
];

/** Where an editor would cut: in the singer's rest before a bar. */
const breathBefore = (bar) => bar * BAR - EIGHTH;

/** Reads between samples on a cubic through the four nearest. */
function sampleAt(samples, position) {
  const whole = Math.floor(position);
  const x = position - whole;
  const [a, b, c, d] = [-1, 0, 1, 2].map((step) => samples[whole + step] ?? 0);
  return b + 0.5 * x * (c - a + x * (2 * a - 5 * b + 4 * c - d + x * (3 * (b - c) + d - a)));
}

function songShot(song, scene, { from = 0, to = DURATION, speed = 1 } = {}) {
  const audio = silence((to - from) / speed);
  const note = { start: 0, seconds: (to - from) / speed, gain: 1 };
  song.forEach((samples, channel) => {
    play(audio, { ...note, pan: 2 * channel - 1 }, (time) => sampleAt(samples, (from + time * speed) * RATE));
  });
  return { audio, paint: (context, time) => scene(context, from + time * speed) };
}

async function underDialogue({ audio, paint }) {
  const lines = [];
  for (const [start, speaker, words] of DIALOGUE) lines.push({ start, samples: await speak(VOICES[speaker], words) });
  const speech = speechTrack(lines, audio[0].length / RATE);
  const music = audio.map((channel) => channel.map((sample) => 0.55 * sample));
  return { audio: mix([music, speech], 0.9), paint };
}

function storyShot(palette, seconds, above, title) {
  const paint = valley(palette, [
    [above, 20],
    [title, 46],
  ]);
  return { audio: ambience(seconds, title.length), paint };
}

function conversationShot(palette, lines) {
  const seconds = Math.ceil(lines.at(-1).end + 3);
  const paint = jetty(palette, lines, [
    ['EPISODE 4', 20],
    ['The Last Ferry', 46],
  ]);
  return { audio: mix([ambience(seconds, 4), speechTrack(lines, seconds)]), paint };
}

/**
 * `packaging` is how the episode is cut up for HLS; `poster` is the second whose picture stands for it; `srt` is a
 * subtitle file to go beside it.
 */
export async function episodes(song) {
  const { night, dusk, dawn } = PALETTES;
  const duskRiver = river(dusk);
  const lines = await conversation();
  const adBreak = breathBefore(PARTS.chorus + 4);
  return [
    {
      name: 'episode-1',
      packaging: 'ts',
      poster: 14,
      shots: [
        storyShot(night, 3, 'EPISODE 1', 'The Night Train'),
        songShot(song, river(night)),
        storyShot(night, 4, 'NEXT TIME', 'A Word from the Teahouse'),
      ],
    },
    {
      name: 'episode-2',
      packaging: 'single-file',
      poster: 12,
      shots: [
        storyShot(dusk, 7, 'EPISODE 2', 'A Word from the Teahouse'),
        songShot(song, duskRiver, { to: breathBefore(PARTS.bridge) }),
        songShot(song, duskRiver, { from: breathBefore(PARTS.chorus), to: adBreak }),
        { audio: jingle(5), paint: advertisement() },
        songShot(song, duskRiver, { from: adBreak }),
        storyShot(dusk, 4, 'NEXT TIME', 'Late for the Festival'),
      ],
    },
    {
      name: 'episode-3',
      packaging: 'single-file',
      poster: 26,
      shots: [
        storyShot(dawn, 9.5, 'EPISODE 3', 'Late for the Festival'),
        await underDialogue(songShot(song, river(dawn), { speed: PAL_SPEED })),
        storyShot(dawn, 3, 'THANK YOU FOR WATCHING', 'The End'),
      ],
    },
    {
      name: 'episode-4',
      packaging: 'single-file',
      // Short, so that the page can keep the player from hearing far ahead.
      segmentSeconds: 4,
      quality: '-crf 28 -b:a 48k',
      poster: 2,
      shots: [conversationShot(night, lines)],
      srt: lateSrt(lines),
    },
  ];
}
