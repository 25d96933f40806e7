// What the menu says and does. Every string goes through video.js's `localize`, and is listed in docs/player.md.
import type { Controller } from '../controller.ts';
import { fileStatus, type Say } from '../file-status.ts';
import type { DeafReason, Douki, Language, SubtitleFileState } from '../types.ts';

/** Seconds for each press. Smaller takes many presses to fix a lag; larger cannot place karaoke. */
const NUDGE_STEP = 0.1;

const DEAF: Record<DeafReason, string> = {
  encrypted: 'This video is encrypted, so it cannot be heard',
  'cross-origin': 'This video’s server does not let it be heard',
  'no-audio': 'This video has no sound',
  suspended: 'Click the page to start listening',
  unsupported: 'This browser cannot hear this video',
};

export interface Locale {
  localize(text: string, tokens?: string[]): string;
  language(): string;
}

export interface MenuItem {
  /** Stays the same while the item's other fields change. */
  key: string;
  role: 'menuitem' | 'menuitemcheckbox' | 'menuitemradio';
  label: string;
  /** The decoration before the label. */
  mark: string;
  checked?: boolean;
  disabled?: boolean;
  /** Whether the menu stays open, for an item that is pressed several times in a row. */
  repeats?: boolean;
  act(): void;
}

export interface StatusLine {
  text: string;
  /** How it is styled: `name`, `problem`, or a file's status. */
  kind?: string;
}

export interface MenuModel {
  title: string;
  status: StatusLine[];
  /** The key of the item that takes the focus when the focused one goes. */
  focus: string;
  /** How the subtitle file stands, for a screen reader to announce. */
  fileStatus: string;
  groups: { label: string; items: MenuItem[] }[];
  /** The nudge, for a screen reader to announce. */
  timing: string;
  enabled: boolean;
  matched: boolean;
}

/** The menu's part for a bare subtitle file. */
export interface FileItems {
  items(say: Say): MenuItem[];
  saveItems(say: Say): MenuItem[];
  /** What takes the menu's place while lines are listed. */
  listModel(say: Say): Partial<MenuModel> | undefined;
}

export function menuModel(douki: Controller, locale: Locale, files: FileItems, download: () => void): MenuModel {
  const { enabled, languages, language, delay } = douki.state;
  const say: Say = (text, ...tokens) => locale.localize(text, tokens);
  const status = statusOf(douki, say);
  const seconds = `${delay > 0 ? '+' : ''}${delay}`;
  const choice = (key: string, role: MenuItem['role'], label: string, checked: boolean, act: () => void) => ({
    ...{ key, role, label, checked, act },
    mark: checked ? '✓' : '',
  });
  const nudge = (key: string, mark: string, label: string, by: number): MenuItem => ({
    ...{ key, mark, label, role: 'menuitem', repeats: true, disabled: by === 0 },
    act: () => douki.nudge(by),
  });

  const namer = languageNamer(locale.language());
  const nameOf = (each: Language) => each.label || (each.language === 'und' ? say('Default') : namer(each.language));

  const toggle = choice('show', 'menuitemcheckbox', say('Show subtitles'), enabled, () => douki.setEnabled(!enabled));
  const choices = languages.map((each) =>
    choice(`language ${each.language}`, 'menuitemradio', nameOf(each), each.language === language, () => {
      douki.setLanguage(each.language);
      douki.setEnabled(true);
    }),
  );
  const nudges = [
    nudge('earlier', '−', say('Earlier'), -NUDGE_STEP),
    nudge('later', '+', say('Later'), NUDGE_STEP),
    nudge('reset', '↺', delay ? say('Reset timing ({1} s)', seconds) : say('Reset timing'), -delay),
  ];
  const save: MenuItem = {
    ...{ key: 'download', role: 'menuitem', mark: '↓', label: say('Download subtitles') },
    ...{ disabled: douki.matches.length === 0, act: download },
  };
  return {
    title: say('Synced subtitles'),
    status,
    focus: 'spoken',
    fileStatus: status.flatMap(({ text, kind }) => (kind ? text : [])).join('. '),
    groups: [
      { label: say('Subtitles'), items: [toggle] },
      { label: say('Language'), items: choices },
      { label: say('Subtitle file'), items: files.items(say) },
      { label: say('Timing'), items: nudges },
      { label: say('File'), items: [save, ...files.saveItems(say)] },
    ],
    timing: say('Subtitle delay: {1} s', seconds),
    enabled,
    matched: douki.matches.some(({ confidence }) => confidence > 0),
    ...files.listModel(say),
  };
}

function statusOf(douki: Controller, say: Say): StatusLine[] {
  const { state, fileProblem } = douki;
  const file = state.subtitles.find(({ shown }) => shown);
  const [status, ...details] = file ? fileStatus(file, state, say) : [];
  return [
    { text: fileProblem, kind: 'problem' },
    { text: file?.name ?? '', kind: 'name' },
    { text: status, kind: file?.status },
    ...details.map((text) => ({ text })),
    { text: libraryStatusOf(douki, say, file) },
  ].filter(({ text }) => text);
}

function libraryStatusOf({ state, matches }: Douki, say: Say, file?: SubtitleFileState): string {
  const found = [...new Set(matches.map((match) => match.section))].filter((name) => name !== file?.name);
  if (found.length > 0) return say('Found: {1}', found.join(', '));
  if (file?.by && state.sections === 0) return '';
  if (state.reason) return say(DEAF[state.reason]);
  if (file) return '';
  if (state.loading) return say('Loading the library…');
  return say(state.sections > 0 ? 'Listening. Nothing found yet' : 'No library is loaded');
}

const namers = new Map<string, (tag: string) => string>();

/**
 * Names languages in `locale`. A browser takes some 15 ms to load those names, so that is done when the menu is made,
 * and not in mid-playback when a library arrives.
 */
function languageNamer(locale: string): (tag: string) => string {
  let namer = namers.get(locale);
  if (namer) return namer;
  let names: Intl.DisplayNames | undefined;
  namer = (tag) => {
    try {
      return (names ??= new Intl.DisplayNames([locale], { type: 'language' })).of(tag) ?? tag;
    } catch {
      return tag;
    }
  };
  namer('en-US');
  namers.set(locale, namer);
  return namer;
}
