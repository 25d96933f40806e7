// Ready styles for lyrics. They ask for the font that every player has, so that a section needs none of its own.
import { assLines, type AssLine } from '../ass/lines.ts';
import { DEFAULT_STYLE, STYLE_FIELDS, type Style } from '../ass/model.ts';
import { formatStyle } from '../ass/write.ts';
import { applyEdits, type TextEdit } from '../text-lines.ts';

export const LYRICS_STYLE = 'Lyrics';
export const TRANSLATION_STYLE = 'Lyrics translation';

/** Colours are `#rrggbb`. Karaoke sweeps from `unsung` to `sung`; a line without it is all `sung`. */
export interface Preset {
  name: string;
  sung: string;
  unsung: string;
  outline: string;
  /** The outline's width. Default 3.2. */
  border?: number;
  isItalic?: boolean;
}

export const PRESETS: readonly Preset[] = [
  { name: 'Gold', sung: '#ffd83d', unsung: '#ffffff', outline: '#2b1a05' },
  { name: 'Blossom', sung: '#ff9cc8', unsung: '#ffffff', outline: '#5a1140' },
  { name: 'Ice', sung: '#5fe6ff', unsung: '#eef2ff', outline: '#0c2257', isItalic: true },
  { name: 'Ink', sung: '#d41f3c', unsung: '#1d1a2b', outline: '#ffffff', border: 5 },
];

const assColour = (rgb: string) => `&H00${rgb.slice(5)}${rgb.slice(3, 5)}${rgb.slice(1, 3)}`.toUpperCase();

/** For a script of 1280 by 720: the lyrics along the top, and their translation along the foot. */
export function stylesOf({ sung, unsung, outline, border = 3.2, isItalic }: Preset): Style[] {
  const shared = {
    ...DEFAULT_STYLE,
    SecondaryColour: assColour(unsung),
    OutlineColour: assColour(outline),
    Italic: isItalic ? '-1' : '0',
    Outline: String(border),
    Shadow: '1.2',
    MarginL: '48',
    MarginR: '48',
    MarginV: '36',
  };
  const lyrics = { Fontsize: '54', PrimaryColour: assColour(sung), Bold: '-1', Spacing: '1', Alignment: '8' };
  return [
    { ...shared, Name: LYRICS_STYLE, ...lyrics },
    { ...shared, Name: TRANSLATION_STYLE, Fontsize: '44', PrimaryColour: assColour(unsung) },
  ];
}

/** The fields in which presets differ. The rest, such as a font or a size, may have been set by hand. */
const LOOK = STYLE_FIELDS.filter((field) => new Set(PRESETS.map((preset) => stylesOf(preset)[0][field])).size > 1);

const nameOf = ({ fields }: AssLine) => fields?.get('name')?.value.trim();

/** Gives the two styles of lyrics another look, and changes nothing else. */
export function withPreset(script: string, preset: Preset): string {
  const edits: TextEdit[] = [];
  const styles = stylesOf(preset);
  for (const line of assLines(script)) {
    const style = line.kind === 'style' && styles.find(({ Name }) => Name === nameOf(line));
    if (!style) continue;
    for (const [key, { value, offset }] of line.fields ?? []) {
      const field = LOOK.find((name) => name.toLowerCase() === key);
      if (field) edits.push({ start: offset, end: offset + value.length, text: style[field] });
    }
  }
  return applyEdits(script, edits);
}

/** Puts back the style of translations, which a section that had none was saved without. */
export function withTranslationStyle(script: string): string {
  const styles = [...assLines(script)].filter(({ kind }) => kind === 'style');
  if (!styles.length || styles.some((line) => nameOf(line) === TRANSLATION_STYLE)) return script;
  const [, style] = stylesOf(presetOf(script) ?? PRESETS[0]);
  const { offset } = styles[0];
  return applyEdits(script, [{ start: offset, end: offset, text: `${formatStyle(style)}\n` }]);
}

/** The preset that a script's lyrics are set in, if any. */
export function presetOf(script: string): Preset | undefined {
  const unchanged = PRESETS.filter((preset) => withPreset(script, preset) === script);
  // Every preset leaves a script alone that has no such styles.
  return unchanged.length === 1 ? unchanged[0] : undefined;
}
