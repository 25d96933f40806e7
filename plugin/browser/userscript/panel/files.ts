import { SUBTITLE_EXTENSIONS } from '../../player/file-drop.ts';
import {
  each,
  endsWith,
  getter,
  indexOf,
  later,
  method,
  setter,
  slice,
  startsWith,
  toLowerCase,
} from '../guarded/built-ins.ts';
import { on, preventDefault, set } from './dom.ts';

/** A manager hands all that it stores to every page as it loads, so large sections are better served from a URL. */
const MAX_FILE_MIB = 4;
/** "DOUKI" in base64, as far as the next byte leaves it alone. */
const MAGIC = 'RE9VS0';

const Reader = FileReader;
const readAsDataUrl = method(FileReader.prototype.readAsDataURL);
const resultOf = getter(FileReader.prototype, 'result');
const onLoadEnd = setter(FileReader.prototype, 'onloadend');
const transferOf = getter(DragEvent.prototype, 'dataTransfer');
const droppedFiles = getter(DataTransfer.prototype, 'files');
const chosenFiles = getter(HTMLInputElement.prototype, 'files');
const setValue = setter(HTMLInputElement.prototype, 'value');
const countOf = getter(FileList.prototype, 'length');
const nameOf = getter(File.prototype, 'name');
const sizeOf = getter(Blob.prototype, 'size');

export interface FileCallbacks {
  onFile(name: string, base64: string): void;
  onRefused(message: string): void;
  /** Returns false if there is no video for it. */
  onSubtitles(file: File): boolean;
}

function read(file: File, { onFile, onRefused, onSubtitles }: FileCallbacks, next: () => void): void {
  const name = nameOf(file);
  let isSubtitles = false;
  each(SUBTITLE_EXTENSIONS, (extension) => (isSubtitles ||= endsWith(toLowerCase(name), extension)));
  if (isSubtitles) {
    later(
      () => onSubtitles(file) || onRefused(`${name} is a subtitle file, so it needs a video on a site that is on.`),
    );
    later(next);
    return;
  }
  if (sizeOf(file) > MAX_FILE_MIB * 2 ** 20) {
    later(() => onRefused(`${name} is over ${MAX_FILE_MIB} MiB. A larger .douki can be added by its URL.`));
    later(next);
    return;
  }
  const reader = new Reader();
  onLoadEnd(reader, () => {
    const url = resultOf(reader);
    const base64 = typeof url === 'string' ? slice(url, indexOf(url, ',') + 1) : null;
    if (base64 === null) onRefused(`${name} cannot be read.`);
    else if (startsWith(base64, MAGIC)) onFile(name, base64);
    else onRefused(`${name} is not a .douki file.`);
    next();
  });
  readAsDataUrl(reader, file);
}

/** One at a time, so that they are listed in the order given. A chain, because arrays are the page's to tamper with. */
function readAll(files: FileList | null, callbacks: FileCallbacks): void {
  if (!files) return;
  let readRest = () => {};
  for (let index = countOf(files) - 1; index >= 0; index--) {
    const file = files[index];
    const next = readRest;
    readRest = () => read(file, callbacks, next);
  }
  readRest();
}

/** Calls `take` with the first file that is chosen with `input`, once the event is over. */
export function onChosen(input: HTMLInputElement, take: (file: File) => void): void {
  on(input, 'change', () => {
    const file = chosenFiles(input)?.[0];
    if (file) later(() => take(file));
    setValue(input, '');
  });
}

/** Takes the files that are dropped on `zone` or chosen with `input`. */
export function takeFiles(zone: HTMLElement, input: HTMLInputElement, callbacks: FileCallbacks): void {
  on(input, 'change', () => {
    readAll(chosenFiles(input), callbacks);
    setValue(input, '');
  });
  on(zone, 'dragover', (event) => {
    preventDefault(event);
    set(zone, { 'data-dropping': '' });
  });
  on(zone, 'dragleave', () => set(zone, { 'data-dropping': false }));
  on(zone, 'drop', (event) => {
    preventDefault(event);
    set(zone, { 'data-dropping': false });
    const transfer = transferOf(event);
    readAll(transfer && droppedFiles(transfer), callbacks);
  });
}
