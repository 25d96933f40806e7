import { unescapeText } from './ass/escape.ts';
import { infoValue, playRes, toNumber, type AssEvent, type Script } from './ass/model.ts';
import { parseScript } from './ass/parse.ts';
import { parseTags } from './ass/parse-tags.ts';
import { lineLayout } from './ass/line-layout.ts';
import { styledRuns, StyleTable } from './ass/styles.ts';
import { splitText } from './ass/tags.ts';
import { spansText, tidySpans } from './cue-spans.ts';
import { foldLayers } from './plain/fold-layers.ts';
import { joinFragments, type Fragment, type Line } from './plain/join-fragments.ts';
import type { PlainCue } from './types.ts';

/**
 * What a script says, without how it is typeset, in order of time. Drawings are left out, a line that is drawn in
 * several layers comes once, and karaoke that is set letter by letter is put back together.
 */
export function plainCues(script: string): PlainCue[] {
  return spokenLines(parseScript(script)).map(({ start, end, text, spans, alignment }) => ({
    start: start / 1000,
    end: end / 1000,
    text,
    spans,
    alignment,
  }));
}

/** The lines behind `plainCues`, each with the events that it came from. */
export function spokenLines(script: Script): Line[] {
  return foldLayers(joinFragments(readFragments(script))).filter((line) => line.end > line.start);
}

function readFragments(script: Script): Fragment[] {
  const table = new StyleTable(script.styles);
  const { height } = playRes(script);
  const softBreak = infoValue(script, 'WrapStyle') === '2' ? '\n' : ' ';
  const fragments: Fragment[] = [];

  for (const event of spokenEvents(script.events)) {
    const style = table.of(event);
    const pieces = splitText(event.text);
    const runs = parseTags(pieces);
    const { alignment, path } = lineLayout(runs, style);
    const spans = tidySpans(
      Array.from(styledRuns(event, table, runs), ({ text, format }) => ({
        text: unescapeText(text, softBreak),
        italic: format.italic,
        // A bold style is a choice of typeface, not emphasis; and a sign's colour needs the picture behind it.
        bold: format.weight >= 600 && !toNumber(style.Bold),
        underline: format.underline,
        color: path ? undefined : format.color,
      })),
    );
    const text = spansText(spans);
    // Symbols that a template scatters about are decoration.
    if (!text || (path && event.effect === 'fx' && !/[\p{L}\p{N}\p{P}]/u.test(text))) continue;

    const tagNames = new Set(pieces.map((piece) => (piece.kind === 'tag' ? piece.name : '')));
    fragments.push({
      event,
      start: event.start,
      end: event.end,
      text,
      spans,
      alignment: path ? (path[0].y + path[1].y < height ? 8 : 2) : alignment,
      path,
      anchor: ((alignment - 1) % 3) / 2,
      size: toNumber(style.Fontsize),
      template: [event.style, event.layer, ...tagNames].join(),
    });
  }
  return fragments;
}

/** Aegisub's templater keeps each sung line as a `karaoke` comment beside its `fx` output. That is the best source. */
function spokenEvents(events: readonly AssEvent[]): AssEvent[] {
  const stylesOf = (effect: string, comment: boolean) =>
    new Set(events.filter((event) => event.comment === comment && event.effect === effect).map((event) => event.style));
  const withSource = stylesOf('karaoke', true);
  const withOutput = stylesOf('fx', false);
  return events.filter(({ comment, effect, style, start, end }) => {
    if (end < start) return false;
    return comment ? effect === 'karaoke' && withOutput.has(style) : !(effect === 'fx' && withSource.has(style));
  });
}
