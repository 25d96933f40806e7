import type { Script } from '../ass/model.ts';
import { defaultFontServes } from './default-font.ts';
import { type Face, rankFaces } from './font-file.ts';
import { fontUsage, type FontUse, isVisible } from './font-usage.ts';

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
