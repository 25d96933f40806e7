// The song's ASS scripts. Lines stay whole and sparks are drawings, so the plain-text fallback still reads well.
import { BAR, lines, TITLE } from './score.mjs';
import { seededRandom } from './signal.mjs';
import { createCanvas, FONT } from './tools.mjs';

const [WIDTH, HEIGHT] = [1280, 720];
const KARAOKE = { size: 84, margin: 112 };
const TRANSLATION = { size: 54, margin: 62 };
/** A line appears this long before its first syllable, and gives way to the next just as early. */
const LEAD_IN = 0.25;

/** ASS colours are blue, green, red. */
const VERSE = { sung: '&H8FDDFF&', glow: '&H2A78F0&' };
const CHORUS = { sung: '&HD8C4FF&', glow: '&H8A4CF5&' };
const SPARK = 'm 10 0 b 11 7 13 9 20 10 b 13 11 11 13 10 20 b 9 13 7 11 0 10 b 7 9 9 7 10 0';

export const TRACKS = [
  { language: 'en', label: 'English', title: [TITLE.romaji, TITLE.english] },
  { language: 'es', label: 'Español', title: [TITLE.romaji, 'Río de luces'] },
  { language: 'ja', label: '日本語', title: [TITLE.japanese, TITLE.romaji] },
];

const centiseconds = (seconds) => Math.round(seconds * 100);
const timestamp = (seconds) => `0:00:${(centiseconds(seconds) / 100).toFixed(2).padStart(5, '0')}`;
const cue = (layer, { start, end }, styleName, text) =>
  `Dialogue: ${layer},${timestamp(start)},${timestamp(end)},${styleName},,0,0,0,,${text}`;
const style = (name, { size, margin }, outline) =>
  `Style: ${name},${FONT.family},${size},&H00FFFFFF,&H00FFFFFF,&H00381420,&H00000000,-1,0,0,0,100,100,0,0,1,${outline},0,2,30,30,${margin},1`;

const ruler = createCanvas(1, 1).getContext('2d');
ruler.font = `bold ${KARAOKE.size / FONT.lineHeight}px "${FONT.family}"`;
const widthOf = (pieces) => ruler.measureText(pieces.map(({ text }) => text).join('')).width;

function sparks(pieces, colours) {
  const random = seededRandom(centiseconds(pieces[0].start));
  const left = (WIDTH - widthOf(pieces)) / 2;
  const y = HEIGHT - KARAOKE.margin - 0.8 * KARAOKE.size;
  return pieces.flatMap(({ start, end }, at) => {
    const x = left + (widthOf(pieces.slice(0, at)) + widthOf(pieces.slice(0, at + 1))) / 2;
    return Array.from({ length: end - start > 0.4 ? 4 : 2 }, () => {
      const path = [x, y, x + 80 * (random() - 0.5), y - 25 - 60 * random()].map(Math.round);
      const size = Math.round(60 + 80 * random());
      const look = `\\1c${colours.sung}\\3c${colours.glow}\\bord1\\blur1.5\\fscx${size}\\fscy${size}`;
      const motion = `\\move(${path})\\fad(60,500)\\t(\\frz${Math.round(180 * random() - 90)}\\fscx30\\fscy30)`;
      return cue(2, { start, end: start + 0.95 }, 'Karaoke', `{\\an5${look}${motion}\\p1}${SPARK}`);
    });
  });
}

function lineCues({ syllables, characters, translations, chorus }, language) {
  const pieces = language === 'ja' ? characters : syllables;
  const translation = translations[language] ?? syllables.map(({ text }) => text).join('');
  const colours = chorus ? CHORUS : VERSE;
  const shown = { start: pieces[0].start - LEAD_IN, end: pieces[0].start + 2 * BAR - LEAD_IN };
  const since = (time) => centiseconds(time) - centiseconds(shown.start);
  const swept = pieces.map(({ text, start, end }) => `{\\kf${since(end) - since(start)}}${text}`);
  const lit = pieces.map(({ text, start, end }) => {
    return `{\\3a&HFF&\\t(${10 * since(start)},${10 * since(end)},0.5,\\3a&H40&)}${text}`;
  });
  const fade = '\\fad(140,140)';
  return [
    cue(0, shown, 'Karaoke', `{${fade}\\1a&HFF&\\3c${colours.glow}\\bord8\\blur10}${lit.join('')}`),
    cue(1, shown, 'Karaoke', `{${fade}\\blur0.6\\1c${colours.sung}\\k${since(pieces[0].start)}}${swept.join('')}`),
    cue(3, shown, 'Translation', `{${fade}\\blur0.6}${translation}`),
    ...sparks(pieces, colours),
  ];
}

export function karaokeScript({ language, title }) {
  const intro = { start: 0.4, end: lines[0].syllables[0].start - 0.5 };
  return `[Script Info]
Title: ${TITLE.romaji}
ScriptType: v4.00+
PlayResX: ${WIDTH}
PlayResY: ${HEIGHT}
WrapStyle: 2
ScaledBorderAndShadow: yes
YCbCr Matrix: None

[V4+ Styles]
Format: Name, Fontname, Fontsize, PrimaryColour, SecondaryColour, OutlineColour, BackColour, Bold, Italic, Underline, StrikeOut, ScaleX, ScaleY, Spacing, Angle, BorderStyle, Outline, Shadow, Alignment, MarginL, MarginR, MarginV, Encoding
${style('Karaoke', KARAOKE, 2.5)}
${style('Translation', TRANSLATION, 2)}

[Events]
Format: Layer, Start, End, Style, Name, MarginL, MarginR, MarginV, Effect, Text
${cue(1, intro, 'Karaoke', `{\\fad(500,400)\\1c${VERSE.sung}\\blur0.6\\t(\\fsp6)}${title[0]}`)}
${cue(3, intro, 'Translation', `{\\fad(900,400)\\blur0.6}${title[1]}`)}
${lines.flatMap((line) => lineCues(line, language)).join('\n')}
`;
}
