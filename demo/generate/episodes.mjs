// The three episodes, as lists of shots. A shot is a stereo track and a painter of its pictures.
import { ambience, jingle } from './arrangement.mjs';
import { advertisement, PALETTES, river, valley } from './scenery.mjs';
import { BAR, DURATION, EIGHTH, PARTS } from './score.mjs';
import { mix, play, RATE, silence } from './signal.mjs';
import { ffmpeg, run } from './tools.mjs';

/** Film shown at 25 frames a second: faster, and higher in pitch. */
const PAL_SPEED = 25 / (24000 / 1001);

/** Seconds into the sped-up song, an espeak-ng voice, and what it says. */
const DIALOGUE = [
  [0.5, 'en-us+f3', 'Hurry up! They have already started the song.'],
  [4.2, 'en-gb+m3', 'I am hurrying. Is it just me, or are they playing it faster this year?'],
  [9.8, 'en-us+f3', 'About four percent. Did you bring the matches?'],
  [14, 'en-gb+m3', 'I thought the subtitles were bringing the matches.'],
  [18.4, 'en-us+f3', 'Very funny. Hold the lantern still, and make a wish.'],
  [24.5, 'en-gb+m3', 'I wish we would stop talking over the chorus.'],
  [30.5, 'en-us+f3', 'Look, there it goes. All the way across the river.'],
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

function underDialogue({ audio, paint }) {
  const speech = silence(audio[0].length / RATE);
  for (const [start, voice, words] of DIALOGUE) {
    run('espeak-ng', '-v', voice, '-s', '165', '-w', 'speech.wav', words);
    const samples = new Float32Array(
      new Uint8Array(ffmpeg('-i', 'speech.wav', '-ar', RATE, '-f', 'f32le', '-')).buffer,
    );
    play(speech, { start, seconds: samples.length / RATE, gain: 2 }, (time) => samples[Math.round(time * RATE)]);
  }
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

/** `packaging` is how the episode is cut up for HLS; `poster` is the second whose picture stands for it. */
export function episodes(song) {
  const { night, dusk, dawn } = PALETTES;
  const duskRiver = river(dusk);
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
        underDialogue(songShot(song, river(dawn), { speed: PAL_SPEED })),
        storyShot(dawn, 3, 'THANK YOU FOR WATCHING', 'The End'),
      ],
    },
  ];
}
