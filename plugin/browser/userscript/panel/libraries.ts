import { slice, webAddress } from '../guarded/built-ins.ts';
import { aliasOf } from '../guarded/requests.ts';
import { addLibrary, eachLibrary, librariesAreNewer, removeLibrary, type StoredLibrary } from '../guarded/settings.ts';
import { appendChild, button, element, fill, focus, set } from './dom.ts';
import { takeFiles } from './files.ts';

/** The page hears every key that is typed into it, a closed shadow root's included, but none in the browser's prompt. */
const ask = prompt;

/** A URL's password and query stay off the screen. */
function titleOf({ kind, name }: StoredLibrary): string {
  const address = kind === 'url' && webAddress(name);
  return address ? address.host + address.path : name;
}

/** The list of libraries, and the ways to add one. `problemOf` gives the failure of a library by its alias, or ''. */
export function librariesSection(dropZone: HTMLElement, onChange: () => void, problemOf: (alias: string) => string) {
  const list = element('ul', {});
  const message = element('p', { class: 'problem', role: 'alert' });
  const say = (text: string) => set(message, { text: text || false });
  let shown: string | null = null;

  function change(write: () => void): void {
    if (librariesAreNewer())
      return say('A newer release of this script stored the libraries. Update it to change them.');
    write();
    onChange();
  }

  const addUrl = button({ text: 'Add a URL…' }, () => {
    const answer = ask('The URL of a library (douki.json) or of a .douki file:', '');
    const address = answer && webAddress(answer);
    say(answer && !address ? `“${slice(answer, 0, 80)}” is not an http or https URL.` : '');
    if (address) change(() => addLibrary(address.href, null));
  });
  const input = element('input', { type: 'file', accept: '.douki', multiple: '', 'aria-label': 'Add .douki files' });
  takeFiles(dropZone, input, { onFile: (name, base64) => change(() => addLibrary(name, base64)), onRefused: say });

  function row(library: StoredLibrary): HTMLElement {
    const title = titleOf(library);
    const drop = () => {
      say('');
      change(() => removeLibrary(library.id));
      focus(addUrl);
    };
    return element(
      'li',
      {},
      element('span', { class: 'kind', text: library.kind }),
      element('span', { class: 'title', text: title }),
      button({ class: 'icon', text: '×', 'aria-label': `Remove ${title}` }, drop),
      element('p', { class: 'problem', text: problemOf(aliasOf(library.id)) || false }),
    );
  }

  /** Rows are made anew only when they differ, so that the focus stays where it is. */
  function update(): void {
    let wanted = '';
    eachLibrary(({ id }) => (wanted += `${id} ${problemOf(aliasOf(id))}\n`));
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
  return { section, update };
}
