/** The width of text in a typical sans-serif font, in font sizes. The widths are estimates, not read from a font. */
export function textWidth(text: string): number {
  let width = 0;
  for (const letter of text) {
    if (letter >= '\u2e80') width += 1;
    else if ("ijlI.,'’!:;".includes(letter)) width += 0.27;
    else if ('ftr -'.includes(letter)) width += 0.36;
    else if ('mwMW'.includes(letter)) width += 0.82;
    else if ('cszy'.includes(letter)) width += 0.49;
    else width += letter === letter.toLowerCase() ? 0.56 : 0.66;
  }
  return width;
}
