// The parts of songs: lines that something marks as sung, and styles that occur only in isolated stretches.
import type { AssEvent } from '../ass/model.ts';
import { styleKey } from '../ass/styles.ts';
import {
  hasKaraoke,
  isDialogueName,
  isPunctuated,
  isSpokenName,
  isSung,
  isSungName,
  isTypeset,
  mayBePerson,
  mostly,
  takesTurns,
} from './clues.ts';
import { hasShape, MAX_LENGTH, SHAPES, type Stretch, stretchesOf, totalCoverage } from './stretches.ts';

/** The share of a style's time on screen that must be in song-like stretches. The rest may be stray lines. */
export const MIN_ISOLATION = 0.8;
/** An opening, an ending and an insert song or two. A style with more stretches is dialogue. */
const MAX_STRETCHES = 4;
/** Fewer lines in a style named `Default` are strays, not the dialogue. */
const MIN_DIALOGUE_LINES = 3;
/** Seconds between two styles' stretches, such as a verse's and a chorus's, that still make one song. */
export const MAX_STYLE_GAP = 8;

/** Lines that may be a song, or some of one. */
export interface Part extends Stretch {
  evidence: keyof typeof SHAPES;
}

export interface StyleUse {
  name: string;
  events: AssEvent[];
  stretches: Stretch[];
  /** Whether it is the main style, which as a rule is on screen the longest, or is named as speech or signs. */
  isDialogue: boolean;
}

export function styleUses(events: readonly AssEvent[]): StyleUse[] {
  const byStyle = new Map<string, AssEvent[]>();
  for (const event of events) {
    const own = byStyle.get(styleKey(event.style));
    if (own) own.push(event);
    else byStyle.set(styleKey(event.style), [event]);
  }
  const uses = [...byStyle]
    .map(([name, own]) => ({ name, events: own, stretches: stretchesOf(own) }))
    .sort((a, b) => totalCoverage(b.stretches) - totalCoverage(a.stretches));
  // In a short video a song can outlast the dialogue, which is then known by its name.
  const named = uses.findIndex(({ name, events }) => isDialogueName(name) && events.length >= MIN_DIALOGUE_LINES);
  if (named > 0 && isLocal(uses[0]) && !uses[0].stretches.some(isPunctuated)) uses.unshift(...uses.splice(named, 1));
  return uses.map((use, rank) => ({ ...use, isDialogue: rank === 0 || isSpokenName(use.name) }));
}

const isLocal = ({ stretches }: Pick<StyleUse, 'stretches'>) =>
  stretches.length <= MAX_STRETCHES && stretches.every(({ start, end }) => end - start <= MAX_LENGTH);

/** Whether nearly all of a style is in a few stretches that have the shape of a song. */
function isIsolated({ stretches }: StyleUse): boolean {
  const songLike = stretches.filter((stretch) => hasShape(stretch, SHAPES.unmarked));
  return songLike.length <= MAX_STRETCHES && totalCoverage(songLike) >= MIN_ISOLATION * totalCoverage(stretches);
}

/** The stretches of a style that its name or most of their lines mark as sung. */
function markedStretches(use: StyleUse): Stretch[] {
  const { name, stretches, isDialogue } = use;
  if (isSungName(name) && !mayBePerson(name)) return stretches;
  if (isSungName(name) && isLocal(use) && !stretches.some(isPunctuated)) return stretches;
  if (isDialogue && !isIsolated(use)) return [];
  // Signs are made by templates too, but recur.
  const isEffect = isLocal(use) ? (event: AssEvent) => event.effect === 'fx' : () => false;
  // Captions give each sung line its note, so in the dialogue's style a line without one is speech.
  const hasSpeech = (events: AssEvent[]) =>
    isDialogue && !events.every(isSung) && !mostly(events, (event) => isEffect(event) || hasKaraoke(event.text));
  return stretches.filter(
    ({ events }) => mostly(events, (event) => isEffect(event) || isSung(event)) && !hasSpeech(events),
  );
}

export function findParts(uses: readonly StyleUse[]): Part[] {
  const parts: Part[] = [];
  const add = (stretches: readonly Stretch[], evidence: Part['evidence']) => {
    for (const stretch of stretches) parts.push({ ...stretch, evidence });
  };
  const dialogue = uses.at(0)?.events ?? [];
  const isSpoken = (stretch: Stretch) => isPunctuated(stretch) || takesTurns(stretch, dialogue);
  const minor: Stretch[] = [];
  for (const use of uses) {
    const marked = new Set(markedStretches(use));
    const rest = use.stretches.filter((stretch) => !marked.has(stretch));
    add([...marked], 'marked');
    if (!use.isDialogue && isIsolated(use)) {
      add(
        rest.filter((stretch) => !isSpoken(stretch)),
        'unmarked',
      );
      continue;
    }
    add(stretchesOf(rest.flatMap(({ events }) => events.filter(isSung))), 'inDialogueStyle');
    if (!use.isDialogue && isLocal(use) && !mostly(use.events, isTypeset)) minor.push(...rest);
  }
  // A song may have a style for each singer or each line, none of which is a song alone.
  const pooled = stretchesOf(
    minor.flatMap(({ events }) => events),
    MAX_STYLE_GAP,
  );
  add(
    pooled.filter((stretch) => hasShape(stretch, SHAPES.unmarked) && !isSpoken(stretch)),
    'unmarked',
  );
  return parts;
}
