import type { Script } from '../ass/model.ts';
import type { FontFile, Warn } from '../types.ts';
import { quote } from '../warnings.ts';
import { DEFAULT_FONT, defaultFontHas, defaultFontServes } from './default-font.ts';
import { distinctFonts } from './distinct-fonts.ts';
import { fontExtension, readFaces, type Face } from './font-file.ts';
import { fontUsage, type FontUse } from './font-usage.ts';
import type { Subsetter } from './subsetter.ts';

/** Renderers draw these where the text does not have them: between wrapped words, and for `\h`. */
const SPACES = [0x20, 0xa0];
/** A warning lists this many missing characters. */
const MAX_LISTED = 12;
/** Characters that draw nothing, so that nobody misses them. */
const INVISIBLE = /[\p{Cc}\p{Default_Ignorable_Code_Point}\u0020\u00a0]/u;

/** The candidates that the scripts use, cut down to what they draw. Warns of each font and character that is lacking. */
export function chooseFonts(
  scripts: readonly Script[],
  candidates: readonly FontFile[],
  subsetter: Subsetter | undefined,
  warn: Warn,
): FontFile[] {
  const faces = candidates.flatMap((file) => {
    try {
      return readFaces(file);
    } catch (error) {
      warn(`left out the font file ${quote(file.name)}: ${(error as Error).message}`);
      return [];
    }
  });

  const drawn = new Map<Face, Set<number>>();
  const lacking = new Map<string, { found: boolean; codePoints: Set<number> }>();
  for (const use of fontUsage(scripts)) {
    const ranked = rankFaces(faces, use);
    const lack = lacking.get(use.family) ?? { found: ranked.length > 0, codePoints: new Set() };
    lacking.set(use.family, lack);
    for (const codePoint of use.codePoints) {
      const face = ranked.find(({ has }) => has?.(codePoint) ?? true);
      if (face) drawn.set(face, (drawn.get(face) ?? new Set(SPACES)).add(codePoint));
      else if (!INVISIBLE.test(String.fromCodePoint(codePoint))) lack.codePoints.add(codePoint);
    }
  }
  for (const [family, { found, codePoints }] of lacking) warnOfLack(family, found, [...codePoints], warn);
  return distinctFonts(Array.from(drawn, ([face, codePoints]) => cutDown(face, codePoints, subsetter, warn)));
}

/** The faces that answer to a name, the nearest in slant and weight first. The next one is tried for a missing glyph. */
function rankFaces(faces: readonly Face[], { family, weight, italic }: FontUse): Face[] {
  const name = family.toLowerCase();
  // As in GDI and libass, the wrong slant counts for less than the step from regular to bold.
  const distance = (face: Face) =>
    face.families.includes(name) ? Math.abs(face.weight - weight) + (face.italic === italic ? 0 : 15) : 0;
  return faces
    .filter(({ families, fullNames }) => families.includes(name) || fullNames.includes(name))
    .sort((a, b) => distance(a) - distance(b));
}

function warnOfLack(family: string, found: boolean, codePoints: readonly number[], warn: Warn): void {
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

function cutDown(face: Face, codePoints: Set<number>, subsetter: Subsetter | undefined, warn: Warn): FontFile {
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
