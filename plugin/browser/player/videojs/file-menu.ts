// The menu's part for a bare subtitle file: its items, and the list of lines that takes the menu's place.
import type { Controller } from '../controller.ts';
import { SUBTITLE_EXTENSIONS } from '../file-drop.ts';
import { clockOf, type Say } from '../file-status.ts';
import { element } from './dom.ts';
import type { FileItems, MenuItem, MenuModel } from './menu-model.ts';

/** Lines listed on either side of the middle one: about two minutes of dialogue. More slows each update. */
const REACH = 30;

const item = (key: string, mark: string, label: string, act: () => void, more?: Partial<MenuItem>): MenuItem => ({
  ...{ key, mark, label, act, role: 'menuitem' },
  ...more,
});

export class FileMenu implements FileItems {
  /** It must be put in the page: some browsers report no choice from one that is not. */
  readonly input = element('input', { type: 'file', multiple: '', hidden: '', accept: SUBTITLE_EXTENSIONS.join() });
  readonly #douki: Controller;
  readonly #onChange: () => void;
  /** The line in the middle of the list, while that shows. */
  #middle?: number;

  constructor(douki: Controller, onChange: () => void) {
    this.#douki = douki;
    this.#onChange = onChange;
    const input = this.input as HTMLInputElement;
    input.addEventListener('change', () => {
      void douki.addViewersFiles([...(input.files ?? [])]);
      input.value = '';
    });
  }

  items(say: Say): MenuItem[] {
    const douki = this.#douki;
    const file = douki.state.subtitles.find(({ shown }) => shown);
    const open = item('open', '…', say('Open a subtitle file'), () => this.input.click());
    if (!file) return [open];
    return [
      open,
      item('spoken', '›', say('This line is being spoken now'), () => this.list(douki.currentLine), { repeats: true }),
      item('remove', '×', say('Remove this file'), () => douki.removeSubtitles(file.name)),
    ];
  }

  saveItems(say: Say): MenuItem[] {
    const douki = this.#douki;
    const file = douki.state.subtitles.find(({ shown }) => shown);
    // A section whose lines nobody has placed would hand their error on to everyone who loads it.
    const disabled = douki.heard.length === 0 || !(file?.by || douki.state.delay);
    return file ? [item('section', '↓', say('Save as .douki'), () => douki.saveSection(), { disabled })] : [];
  }

  /** Shows the lines around one or, without it, the menu again. */
  list(middle?: number): void {
    if (middle === this.#middle) return;
    this.#middle = middle;
    this.#onChange();
  }

  listModel(say: Say): Partial<MenuModel> | undefined {
    const [douki, middle] = [this.#douki, this.#middle];
    const { lines } = douki;
    if (middle === undefined || !lines[middle]) return undefined;
    const [from, to] = [Math.max(0, middle - REACH), middle + REACH + 1];
    const turn = (key: string, mark: string, label: string, at?: number) =>
      item(key, mark, label, () => this.list(at), { repeats: true });
    const items = [
      ...(from > 0 ? [turn('before', '↑', say('Earlier lines'), from - 1)] : []),
      ...lines.slice(from, to).map((line, i) => {
        return item(`line ${from + i}`, clockOf(line.start), line.text, () => douki.attempt(douki.spokenNow(line)));
      }),
      ...(to < lines.length ? [turn('after', '↓', say('Later lines'), to)] : []),
    ];
    return {
      status: [{ text: say('Choose a line just as it starts to be spoken') }],
      groups: [
        { label: say('Subtitle file'), items: [turn('back', '‹', say('Back'))] },
        { label: say('Lines'), items },
      ],
      focus: `line ${middle}`,
    };
  }
}
