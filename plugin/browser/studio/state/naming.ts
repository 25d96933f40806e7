// Every show has an `opening`. These are the questions that keep one from being taken for another.
import { computed, signal } from '@preact/signals';
import { uniqueName } from '../../../core/format/library-index.ts';
import type { Section } from '../../../core/format/types.ts';
import type { OwnSection } from './finish.ts';
import { allDrafts } from './make.ts';
import type { ListedSection } from './server.ts';
import { showName } from './show-name.ts';

/** The library has a section of this name. `rename` takes another name, or says why that will not do. */
export interface TakenQuestion {
  kind: 'taken';
  ours: Section;
  theirs: ListedSection | undefined;
  suggestion: string;
  rename(name: string): string | undefined;
}

/** Sections of different shows have one name, but for a number. */
export interface AlikeQuestion {
  kind: 'alike';
  sections: OwnSection[];
}

/** `keep` goes on under the present name, which replaces a section that has it. */
export type Answer = 'renamed' | 'keep' | 'cancel';
export type Question = (TakenQuestion | AlikeQuestion) & { answer(answer: Answer): void };

/** The first is the one on show. */
export const questions = signal<Question[]>([]);

export function ask(about: TakenQuestion | AlikeQuestion): Promise<Answer> {
  return new Promise((resolve) => {
    const answer = (given: Answer) => {
      questions.value = questions.value.filter((other) => other !== question);
      resolve(given);
    };
    const question = { ...about, answer };
    questions.value = [...questions.value, question];
  });
}

const withoutNumber = (name: string) => name.replace(/ \(\d+\)$/, '');

/** `Lantern Festival opening` for an `opening` from `Lantern Festival - 01.mkv`. */
export function withShowName(name: string, path = ''): string {
  const [show, bare] = [showName(path), withoutNumber(name)];
  return show && !bare.toLowerCase().includes(show.toLowerCase()) ? `${show} ${bare}` : name;
}

/** A name with its show's in it, that is none of `taken` and no other section's of the person's own. */
export function suggestName(name: string, path: string | undefined, taken: string[] = []): string {
  const others = allDrafts.value.map(({ draft }) => draft.name).filter((other) => other !== name);
  const suggestion = withShowName(name, path);
  const isFree = ![...others, ...taken].includes(suggestion);
  return isFree ? suggestion : uniqueName(withoutNumber(suggestion), new Set([...others, ...taken]));
}

/** The video that it was made from, which a reopened section remembers. */
export const sourceOf = ({ project }: OwnSection) => project.original?.source?.file ?? project.source.name;

/** The sections whose names were kept when the question was last put. */
const settled = signal<string[]>([]);
const keyOf = ({ draft }: OwnSection) => `${draft.id} ${draft.name}`;

const alike = computed(() =>
  allDrafts.value.filter((own) =>
    allDrafts.value.some(
      (other) =>
        withoutNumber(other.draft.name) === withoutNumber(own.draft.name) &&
        showName(sourceOf(other)) !== showName(sourceOf(own)),
    ),
  ),
);

/** Offers better names before `shared` leave the studio, if one needs it. False if the person thought better of it. */
export async function settleNames(shared: OwnSection[]): Promise<boolean> {
  const unsettled = alike.value.map(keyOf).filter((key) => !settled.value.includes(key));
  if (!shared.some((own) => unsettled.includes(keyOf(own)))) return true;
  if ((await ask({ kind: 'alike', sections: alike.value })) === 'cancel') return false;
  settled.value = alike.value.map(keyOf);
  return true;
}
