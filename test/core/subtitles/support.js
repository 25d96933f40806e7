import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { DEFAULT_STYLE } from '../../../plugin/core/subtitles/ass/model.ts';
import { convertSubtitles } from '../../../plugin/core/subtitles/convert.ts';
import { readSubtitles } from '../../../plugin/core/subtitles/read.ts';

export const [WIDTH, HEIGHT] = [640, 360];

export const utf8 = (text) => new TextEncoder().encode(text);

/** A file's cues as start, end and text. */
export const timed = (file, options) =>
  readSubtitles(file, options).cues.map((cue) => [+cue.start.toFixed(3), +cue.end.toFixed(3), cue.text]);
/** The lines that reading a file warns about. */
export const warned = (file) => readSubtitles(file).warnings.map((warning) => warning.line);
export const convert = (text, to, options) =>
  new TextDecoder().decode(convertSubtitles(utf8(text), { to, ...options }).data);

/** A font of the DejaVu family, such as `Serif-Bold`. */
export function dejaVu(face) {
  const name = `DejaVu${face}.ttf`;
  return { name, data: readFileSync(new URL(`../../../node_modules/dejavu-fonts-ttf/ttf/${name}`, import.meta.url)) };
}

export function style(Name, fields = {}) {
  const base = { Fontname: 'DejaVu Sans', Fontsize: 28, SecondaryColour: '&H000000FF', Shadow: 0 };
  return `Style: ${Object.values({ ...DEFAULT_STYLE, Name, ...base, ...fields }).join(',')}`;
}

/** An event; times are in seconds. */
export function line(start, end, text, { style = 'Default', layer = 0, effect = '', kind = 'Dialogue' } = {}) {
  const time = (seconds) => new Date(Math.round(seconds * 1000)).toISOString().slice(12, 22);
  return `${kind}: ${layer},${time(start)},${time(end)},${style},,0,0,0,${effect},${text}`;
}

export function script(events, { styles = [style('Default')], info = {} } = {}) {
  const settings = { ScriptType: 'v4.00+', PlayResX: WIDTH, PlayResY: HEIGHT, ScaledBorderAndShadow: 'yes', ...info };
  return [
    '[Script Info]',
    ...Object.entries(settings).map(([key, value]) => `${key}: ${value}`),
    '',
    '[V4+ Styles]',
    `Format: ${Object.keys(DEFAULT_STYLE).join(', ')}`,
    ...styles,
    '',
    '[Events]',
    'Format: Layer, Start, End, Style, Name, MarginL, MarginR, MarginV, Effect, Text',
    ...events,
    '',
  ].join('\n');
}

export const linesOf = (text, kind = 'Dialogue') => text.split('\n').filter((one) => one.startsWith(`${kind}:`));

/** The RGB frames that ffmpeg's libass draws over grey at each time, in seconds. It sees no fonts but `fonts`. */
export function render(text, times, fonts = [dejaVu('Sans')]) {
  const folder = mkdtempSync(join(tmpdir(), 'douki-libass-'));
  try {
    mkdirSync(join(folder, 'fonts'));
    for (const { name, data } of fonts) writeFileSync(join(folder, 'fonts', name), data);
    writeFileSync(join(folder, 'fonts.conf'), '<fontconfig><cachedir>cache</cachedir></fontconfig>');
    writeFileSync(join(folder, 'script.ass'), text);
    const clock = times.map((time, n) => `eq(N,${n})*${Math.round(time * 10000) + 1}`).join('+');
    const filters = `format=rgb24,settb=1/10000,setpts='${clock}',ass=script.ass:fontsdir=fonts,settb=1/25,setpts=N`;
    const input = ['-f', 'lavfi', '-i', `color=0x404040:s=${WIDTH}x${HEIGHT}:r=25:d=${times.length / 25}`];
    const pixels = execFileSync('ffmpeg', ['-v', 'error', ...input, '-vf', filters, '-f', 'rawvideo', '-'], {
      cwd: folder,
      env: { ...process.env, FONTCONFIG_FILE: join(folder, 'fonts.conf') },
      maxBuffer: 2 ** 30,
    });
    const size = WIDTH * HEIGHT * 3;
    assert.equal(pixels.length, size * times.length);
    return times.map((_, n) => pixels.subarray(n * size, (n + 1) * size));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** How many pixels of two frames differ visibly. */
export function difference(a, b, threshold = 48) {
  let count = 0;
  for (let at = 0; at < a.length; at += 3) {
    const red = Math.abs(a[at] - b[at]);
    if (Math.max(red, Math.abs(a[at + 1] - b[at + 1]), Math.abs(a[at + 2] - b[at + 2])) > threshold) count++;
  }
  return count;
}

export const ink = (frame) => difference(frame, Buffer.alloc(frame.length, 0x40), 8);

/** Asserts that something is drawn, and that at most the share `allowed` of it differs. */
export function assertSamePicture(actual, expected, label, allowed = 0.02) {
  const [drawn, differing] = [ink(expected), difference(actual, expected)];
  assert.ok(drawn > 50, `${label}: nothing is drawn`);
  assert.ok(differing <= drawn * allowed, `${label}: ${differing} of ${drawn} pixels differ`);
}

/** The rows and number of the pixels of exactly this colour. */
export function extent(frame, [red, green, blue]) {
  const found = { top: Infinity, bottom: -Infinity, count: 0 };
  for (let at = 0; at < frame.length; at += 3) {
    if (Math.abs(frame[at] - red) + Math.abs(frame[at + 1] - green) + Math.abs(frame[at + 2] - blue) > 70) continue;
    const row = Math.floor(at / 3 / WIDTH);
    Object.assign(found, { top: Math.min(found.top, row), bottom: row, count: found.count + 1 });
  }
  return found;
}
