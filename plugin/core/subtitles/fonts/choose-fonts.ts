import type { Script } from '../ass/model.ts';
import type { FontFile, Warn } from '../types.ts';
import { quote } from '../warnings.ts';
import { DEFAULT_FONT, defaultFontHas, defaultFontServes } from './default-font.ts';
import { distinctFonts } from './distinct-fonts.ts';
import { type Face, fontExtension, rankFaces, readFaces } from './font-file.ts';
import { fontUsage, type FontUse, isVisible } from './font-usage.ts';
import type { Subsetter } from './subsetter.ts';

/** Renderers draw these where the text does not have them: between wrapped words, and for `\h`. */
const SPACES = [0x20, 0xa0];
/** A warning lists this many missing characters. A judgement. */
const MAX_LISTED = 12;

/** The faces of every candidate that can be read, with a warning for each of the others. */
export function readCandidates(candidates: readonly FontFile[], warn: Warn): Face[] {
  return candidates.flatMap((file) => {
    try {
      return readFaces(file);
    } catch (error) {
      warn(`left out the font file ${quote(file.name)}: ${(error as Error).message}`);
      return [];
    }
  });
}

/** The faces that the scripts use, cut down to what they draw. Warns of each font and character that is lacking. */
export function chooseFonts(
  scripts: readonly Script[],
  faces: readonly Face[],
  subsetter: Subsetter | undefined,
  warn: Warn,
): FontFile[] {
  const drawn = new Map<Face, Set<number>>();
  const lacking = new Map<string, { found: boolean; codePoints: Set<number> }>();
  for (const use of fontUsage(scripts)) {
    const ranked = rankFaces(faces, use);
    const lack = lacking.get(use.family) ?? { found: ranked.length > 0, codePoints: new Set() };
    lacking.set(use.family, lack);
    for (const codePoint of use.codePoints) {
      const face = ranked.find(({ has }) => has?.(codePoint) ?? true);
      if (face) drawn.set(face, (drawn.get(face) ?? new Set(SPACES)).add(codePoint));
      else if (isVisible(codePoint)) lack.codePoints.add(codePoint);
    }
    for (const face of ranked) for (const codePoint of use.equivalents) drawn.get(face)?.add(codePoint);
  }
  for (const [family, { found, codePoints }] of lacking) warnOfMissingGlyphs(family, found, [...codePoints], warn);
  return distinctFonts(Array.from(drawn, ([face, codePoints]) => subsetFace(face, codePoints, subsetter, warn)));
}

function warnOfMissingGlyphs(family: string, found: boolean, codePoints: readonly number[], warn: Warn): void {
  const font = `the font ${quote(family)}`;
  const undrawn = codePoints.filter((codePoint) => !defaultFontHas(codePoint));
  const replaced = codePoints.filter(defaultFontHas);
  if (!found && !defaultFontServes(family)) warn(`${font} was not supplied, so viewers will see ${DEFAULT_FONT}`);
  if (found && replaced.length) warn(`${font} lacks ${listed(replaced)}, which viewers will see in ${DEFAULT_FONT}`);
  if (undrawn.length) {
    const cause = found
      ? `${font} and ${DEFAULT_FONT} both lack`
      : `${DEFAULT_FONT}, which stands in for ${font}, lacks`;
    warn(`${cause} ${listed(undrawn)}, which viewers will not be able to read`);
  }
}

function listed(codePoints: readonly number[]): string {
  const more = codePoints.length > MAX_LISTED ? ` and ${codePoints.length - MAX_LISTED} more characters` : '';
  return quote(String.fromCodePoint(...codePoints.slice(0, MAX_LISTED))) + more;
}

function subsetFace(face: Face, codePoints: Set<number>, subsetter: Subsetter | undefined, warn: Warn): FontFile {
  const { file, index, has } = face;
  if (!subsetter || !has) return file;
  try {
    const data = subsetter.subset(file.data, codePoints, index);
    return { name: file.name.replace(/\.[ot]tc$/i, fontExtension(data)), data };
  } catch (error) {
    warn(`kept the whole of the font file ${quote(file.name)}: ${(error as Error).message}`);
    return file;
  }
}

/** Each font that the scripts ask for and `faces` cannot fully draw, with only the characters that are lacking. */
export function lackingFonts(scripts: readonly Script[], faces: readonly Face[]): FontUse[] {
  return fontUsage(scripts).flatMap((use) => {
    const ranked = rankFaces(faces, use);
    if (ranked.length === 0 && defaultFontServes(use.family)) return [];
    // A letter that only the bold face has would be drawn in bold.
    const nearest = ranked.filter(({ weight, italic }) => weight === ranked[0].weight && italic === ranked[0].italic);
    const lacked = [...use.codePoints].filter(
      (one) => isVisible(one) && !nearest.some(({ has }) => has?.(one) ?? true),
    );
    return lacked.length > 0 ? { ...use, codePoints: new Set(lacked) } : [];
  });
}

/** The face among `offered` that a renderer would take for a font, if it has any of the characters. */
export function faceFor(use: FontUse, offered: readonly Face[]): Face | undefined {
  const face = rankFaces(offered, use).at(0);
  return face && [...use.codePoints].some((one) => face.has?.(one) ?? true) ? face : undefined;
}
