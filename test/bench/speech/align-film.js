// Usage: align-film.js FILM.json   Aligns a film in a process of its own, from cold, and prints what that cost.
import { readFileSync } from 'node:fs';
import { SpeechActivity } from '../../../plugin/core/speech/activity.ts';
import { alignToSpeech } from '../../../plugin/core/speech/align.ts';

const { cues, probabilities, loudness } = JSON.parse(readFileSync(process.argv[2], 'utf8'));
const activity = new SpeechActivity();
activity.write(0, { probabilities: Float32Array.from(probabilities), loudness: Float32Array.from(loudness) });
const before = process.cpuUsage();
const { leftOut } = alignToSpeech(cues, activity);
const { user, system } = process.cpuUsage(before);
// Linux hands `maxRSS` down from the parent process, and this figure starts afresh.
const kilobytes = Number(/VmHWM:\s+(\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))[1]);
console.log(
  JSON.stringify({ seconds: (user + system) / 1e6, megabytes: (kilobytes * 1024) / 1e6, leftOut: leftOut.length }),
);
