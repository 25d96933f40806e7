import { toDoukiError } from '../../../core/util/errors.ts';
import { SUBTITLE_EXTENSIONS } from '../../player/file-drop.ts';
import { clockOf, fileStatus } from '../../player/file-status.ts';
import { each, getter, later, method, setter, slice, webAddress } from '../guarded/built-ins.ts';
import { problemOfStatus } from '../guarded/library-check.ts';
import { getLibrary } from '../guarded/requests.ts';
import type { Session } from '../session.ts';
import type { Lines } from '../status.ts';
import { appendChild, ask, button, element, fill, focus, keyOf, on, set } from './dom.ts';
import { onChosen } from './files.ts';

const click = method(HTMLElement.prototype.click);
const lastIndexOf = method(String.prototype.lastIndexOf);
const selectedOf = getter(HTMLSelectElement.prototype, 'selectedIndex');
const select = setter(HTMLSelectElement.prototype, 'selectedIndex');

const inEnglish = (text: string, token = '') => text.replace('{1}', token);

export interface SubtitleFileOptions {
  session(): Session | null;
  /** Whether it is certain that the viewer, and not the page, opened the panel. */
  isInputTrusted(): boolean;
}

/** A bare subtitle file for the video that the viewer most likely means: adding it, how it stands, and saving it. */
export function subtitleFileSection({ session, isInputTrusted }: SubtitleFileOptions) {
  const message = element('p', { class: 'problem', role: 'alert' });
  let said = '';
  function say(text: string): void {
    said = text;
    update();
  }
  function attempt(task: (running: Session) => Promise<unknown> | undefined): void {
    const running = session();
    say('');
    if (running) task(running)?.catch((error) => say(toDoukiError(error).message));
  }
  /** Returns false if there is no video for it. */
  function add(file: File): boolean {
    if (!session()?.video) return false;
    attempt((running) => running.addFile(file));
    return true;
  }

  const input = element('input', { type: 'file', accept: SUBTITLE_EXTENSIONS.join(), hidden: '' });
  onChosen(input, add);
  const open = button({ text: 'Open a file…' }, () => click(input));
  const fromUrl = button({ text: 'From a URL…' }, () => {
    if (!isInputTrusted()) return say('To download a file, open Douki from the manager’s menu.');
    const answer = ask('The URL of a subtitle file (SRT, WebVTT, ASS, LRC, a ZIP of one…):', '');
    const address = answer && webAddress(answer);
    say(answer && !address ? `“${slice(answer, 0, 80)}” is not an http or https URL.` : '');
    if (!address) return;
    // Only the file's name and content leave the guarded code, never its URL.
    const name = slice(address.path, lastIndexOf(address.path, '/') + 1);
    getLibrary(address.href, true, (status, body) => {
      const problem = problemOfStatus(status);
      if (problem) say(`${name}: ${problem}`);
      else attempt((running) => running.addDownload(name, body));
    });
  });

  const title = element('span', { class: 'title' });
  const kind = element('span', { class: 'kind' });
  const status = element('p', { class: 'sync', role: 'status' });
  const remove = button({ class: 'icon', text: '×', 'aria-label': 'Remove the subtitle file' }, () => {
    attempt((running) => running.ask({ type: 'remove' }));
    focus(open);
  });
  const card = element('ul', {}, element('li', {}, kind, title, remove, status));

  const lines = element('select', { size: '5', 'aria-label': 'Lines' });
  const mark = () => attempt((running) => running.ask({ type: 'spoken', line: selectedOf(lines) }));
  on(lines, 'keydown', (event) => keyOf(event) === 'Enter' && later(mark));
  const spoken = button({ class: 'primary', text: 'This line is being spoken now' }, mark);
  const hand = element('div', { class: 'hand' }, lines, spoken);
  /** The file whose lines are listed. */
  let listed: string | undefined;
  function list(name: string | undefined, { all, current }: Lines): void {
    fill(lines);
    each(all, ({ start, text }) => appendChild(lines, element('option', { label: `${clockOf(start)}\u2003${text}` })));
    listed = name;
    update();
    select(lines, current);
    focus(lines);
  }
  const byHand = button({ text: 'Sync by hand' }, () => {
    const name = listed ? undefined : shownFile()?.name;
    listed = undefined;
    attempt((running) => (name ? running.ask({ type: 'lines' }).then((found) => list(name, found)) : undefined));
  });
  const save = button({ text: 'Save as .douki' }, () => attempt((running) => running.saveSection()));
  const actions = element('div', { class: 'row' }, byHand, save);
  const hint = element('p', { class: 'hint', text: 'Or drop one on the video. It is synced by speech.' });

  const section = element(
    'section',
    {},
    element('h2', { text: 'Subtitle file' }),
    card,
    actions,
    hand,
    element('div', { class: 'row' }, open, fromUrl, input),
    hint,
    message,
  );

  const shownFile = () => session()?.video?.subtitles.find(({ shown }) => shown);

  function update(): void {
    const [video, file] = [session()?.video, shownFile()];
    if (listed !== file?.name) listed = undefined;
    set(section, { hidden: !video && '' });
    set(message, { text: said || video?.fileProblem || false });
    each([card, actions], (part) => set(part, { hidden: !file && '' }));
    set(hint, { hidden: !!file && '' });
    set(hand, { hidden: !listed && '' });
    set(byHand, { 'aria-expanded': `${!!listed}` });
    if (!video || !file) return;
    set(kind, { text: /\.(\w{3,4})$/.exec(file.name)?.[1] ?? 'text' });
    set(title, { text: file.name });
    set(status, { text: fileStatus(file, video, inEnglish).join('\n'), 'data-status': file.status });
    set(save, { disabled: !(video.hasHeard && (file.by || video.delay)) && '' });
  }

  return { section, update, add };
}
