import { getter, indexOf, later, method, setter, slice, startsWith } from '../guarded/built-ins.ts';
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
}

function read(file: File, { onFile, onRefused }: FileCallbacks, next: () => void): void {
  const name = nameOf(file);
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

/** Takes the .douki files that are dropped on `zone` or chosen with `input`. */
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
