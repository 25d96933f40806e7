// A finished section's subtitles after an edit. Its fonts hold only the letters that it drew before.
import type { Script } from '../ass/model.ts';
import { parseScript } from '../ass/parse.ts';
import { chooseFonts, readCandidates } from '../fonts/choose-fonts.ts';
import { distinctFonts } from '../fonts/distinct-fonts.ts';
import { rankFaces, type Face } from '../fonts/font-file.ts';
import { fontUsage, isVisible } from '../fonts/font-usage.ts';
import type { Subsetter } from '../fonts/subsetter.ts';
import { substituteFonts } from '../fonts/substitute-fonts.ts';
import type { FontFile, Warn } from '../types.ts';
import { changeLines, readLines } from './lines.ts';

/** `substituteFonts`, as an edit of only the lines that need it. */
export function withReadableFonts(script: string, faces: readonly Face[], warn: Warn): string {
  const events = substituteFonts(parseScript(script), faces, warn).events.filter(({ comment }) => !comment);
  return changeLines(
    script,
    readLines(script).map((line, i) => [line, { text: events[i].text }]),
  );
}

/**
 * The section's `own` fonts, as they were wherever they still serve. One that lacks a letter is subset again from
 * the same face among the `supplied`, and keeps its name and other keys. Warns of the letters that no font has.
 */
export function renewFonts<Font extends FontFile>(
  scripts: readonly Script[],
  { own, supplied }: { own: readonly Font[]; supplied: readonly FontFile[] },
  subsetter: Subsetter | undefined,
  warn: Warn,
): (Font | FontFile)[] {
  // Whatever is wrong with a font is said once, by the last step.
  const quiet = () => {};
  const ownFaces = readCandidates(own, quiet);
  const faces = [...ownFaces, ...readCandidates(supplied, warn)];
  const drawn = new Map<Face, number[]>(faces.map((face) => [face, []]));
  for (const use of fontUsage(scripts)) {
    const ranked = rankFaces(faces, use);
    for (const codePoint of [...use.codePoints].filter(isVisible)) {
      const face = ranked.find(({ has }) => has?.(codePoint) ?? true);
      if (face) drawn.get(face)?.push(codePoint);
    }
  }

  const fonts: (Font | FontFile)[] = [...own];
  for (const face of faces.slice(ownFaces.length).filter((face) => drawn.get(face)?.length)) {
    const [subset] = chooseFonts(scripts, [face], subsetter, quiet);
    const isReplaced = (old: Face) =>
      isSameFace(old, face) &&
      ownFaces.every((other) => other === old || other.file !== old.file) &&
      drawn.get(old)?.every((codePoint) => face.has?.(codePoint));
    const place = fonts.findIndex((font) => ownFaces.some((old) => old.file === font && isReplaced(old)));
    if (place >= 0) fonts[place] = { ...fonts[place], data: subset.data };
    else fonts.push(distinctFonts([...fonts, subset]).at(-1) ?? subset);
  }
  chooseFonts(scripts, readCandidates(fonts, warn), undefined, warn);
  return fonts;
}

const isSameFace = (a: Face, b: Face) =>
  a.weight === b.weight && a.italic === b.italic && a.families.some((family) => b.families.includes(family));
