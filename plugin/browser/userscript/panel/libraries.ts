import { slice, webAddress } from '../guarded/built-ins.ts';
import { checkLibrary } from '../guarded/library-check.ts';
import { aliasOf } from '../guarded/requests.ts';
import {
  addLibrary,
  eachLibrary,
  librariesAreNewer,
  removeLibrary,
  type StoredLibrary,
  withAllSettings,
} from '../guarded/settings.ts';
import { appendChild, ask, button, element, fill, focus, set } from './dom.ts';
import { takeFiles } from './files.ts';

/** A URL's password and query stay off the screen. */
function titleOf({ kind, name }: StoredLibrary): string {
  const address = kind === 'url' && webAddress(name);
  return address ? address.host + address.path : name;
}

export interface LibrariesOptions {
  dropZone: HTMLElement;
  /** Whether it is certain that the viewer, and not the page, opened the panel. */
  isInputTrusted(): boolean;
  /** The failure that a video met with a library, by its alias, or ''. */
  problemOf(alias: string): string;
  onChange(): void;
  /** Takes a subtitle file that was given among the libraries. Returns false if there is no video for it. */
  onSubtitles(file: File): boolean;
}

/** The list of libraries, and the ways to add one. */
export function librariesSection({ dropZone, isInputTrusted, problemOf, onChange, onSubtitles }: LibrariesOptions) {
  const list = element('ul', {});
  const message = element('p', { class: 'problem', role: 'alert' });
  const say = (text: string) => set(message, { text: text || false });
  /** By URL: what is wrong with it, '' if nothing, or null while it is being checked. */
  const checks: Record<string, string | null | undefined> = { __proto__: null };
  let shown: string | null = null;

  function change(write: () => void): void {
    if (!isInputTrusted()) return say('To change the libraries, open Douki from the manager’s menu.');
    // Another tab may have changed the list since it was read.
    withAllSettings(() => {
      if (librariesAreNewer())
        return say('A newer release of this script stored the libraries. Update it to change them.');
      write();
      onChange();
    });
  }

  function check(url: string): void {
    checks[url] = null;
    checkLibrary(url, (problem) => {
      checks[url] = problem;
      update();
    });
  }

  function add(url: string): void {
    change(() => {
      addLibrary(url, null);
      check(url);
    });
  }

  /** For where no video will find out. */
  const checkAll = () => eachLibrary(({ kind, name }) => kind === 'url' && checks[name] === undefined && check(name));

  function stateOf({ id, name }: StoredLibrary) {
    const problem = problemOf(aliasOf(id)) || checks[name] || '';
    const mark = checks[name] === null ? 'pending' : checks[name] === '' ? 'passed' : '';
    return { problem, mark: problem ? '' : mark };
  }

  const addUrl = button({ text: 'Add a URL…' }, () => {
    const answer = ask('The URL of a library (douki.json) or of a .douki file:', '');
    const address = answer && webAddress(answer);
    say(answer && !address ? `“${slice(answer, 0, 80)}” is not an http or https URL.` : '');
    if (address) add(address.href);
  });
  const input = element('input', { type: 'file', accept: '.douki', multiple: '', 'aria-label': 'Add .douki files' });
  takeFiles(dropZone, input, {
    onFile: (name, base64) => change(() => addLibrary(name, base64)),
    onRefused: say,
    onSubtitles,
  });

  function row(library: StoredLibrary): HTMLElement {
    const title = titleOf(library);
    const { problem, mark } = stateOf(library);
    const drop = () => {
      say('');
      change(() => removeLibrary(library.id));
      focus(addUrl);
    };
    return element(
      'li',
      { 'data-check': mark || false },
      element('span', { class: 'kind', text: library.kind }),
      element('span', { class: 'title', text: title }),
      button({ class: 'icon', text: '×', 'aria-label': `Remove ${title}` }, drop),
      element('p', { class: 'problem', text: problem || false }),
    );
  }

  /** Rows are made anew only when they differ, so that the focus stays where it is. */
  function update(): void {
    let wanted = '';
    eachLibrary((library) => {
      const { problem, mark } = stateOf(library);
      wanted += `${library.id} ${mark} ${problem}\n`;
    });
    if (wanted === shown) return;
    shown = wanted;
    fill(list);
    eachLibrary((library) => appendChild(list, row(library)));
  }

  const section = element(
    'section',
    {},
    element('h2', { text: 'Libraries' }),
    list,
    element('div', { class: 'row' }, addUrl, element('label', { text: 'Add files…' }, input)),
    element('p', { class: 'hint', text: 'Or drop .douki files on this panel.' }),
    message,
  );
  return { section, update, add, checkAll };
}
