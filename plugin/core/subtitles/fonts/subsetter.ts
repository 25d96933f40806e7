import { DoukiError } from '../../util/errors.ts';

/** Cuts fonts down to the characters that a section uses. */
export interface Subsetter {
  /** The face at `index` of a font or collection, with only these characters. Throws `invalid-font` if it cannot. */
  subset(font: Uint8Array, codePoints: Iterable<number>, index?: number): Uint8Array;
}

/** The part of HarfBuzz's C API that is used. Every number but a count or a character is a pointer. */
interface HarfBuzz {
  memory: WebAssembly.Memory;
  _initialize(): void;
  malloc(size: number): number;
  hb_blob_create(data: number, length: number, mode: number, userData: number, destroy: number): number;
  hb_blob_get_data(blob: number, length: number): number;
  hb_blob_get_length(blob: number): number;
  hb_face_create(blob: number, index: number): number;
  hb_face_reference_blob(face: number): number;
  hb_set_add(set: number, value: number): void;
  hb_set_clear(set: number): void;
  hb_set_invert(set: number): void;
  hb_subset_input_create_or_fail(): number;
  hb_subset_input_set(input: number, which: number): number;
  hb_subset_input_set_flags(input: number, flags: number): void;
  hb_subset_input_unicode_set(input: number): number;
  hb_subset_or_fail(face: number, input: number): number;
}

/** HarfBuzz's `HB_MEMORY_MODE_WRITABLE`. */
const MEMORY_MODE_WRITABLE = 2;
const SETS = { nameIds: 4, nameLanguages: 5, layoutFeatures: 6 };
const FLAGS = { legacyNames: 0x8, notdefOutline: 0x40, keepUnicodeRanges: 0x100 };
/** What libass turns on beyond the shaper's defaults, which HarfBuzz keeps by itself. */
const VERTICAL_FEATURES = ['vert', 'vkna'];

/** Makes a subsetter from `harfbuzzjs/dist/harfbuzz-subset.wasm`, which the caller loads. */
export async function createSubsetter(wasm: BufferSource | WebAssembly.Module): Promise<Subsetter> {
  let module: WebAssembly.Module;
  try {
    module = wasm instanceof WebAssembly.Module ? wasm : await WebAssembly.compile(wasm);
    if (!WebAssembly.Module.exports(module).some(({ name }) => name === 'hb_subset_or_fail')) {
      throw new Error('it has no subsetter');
    }
  } catch (cause) {
    throw new DoukiError('invalid-argument', `cannot load harfbuzz-subset.wasm: ${(cause as Error).message}`, {
      cause,
    });
  }
  return {
    subset(font, codePoints, index = 0) {
      try {
        // Each font gets an instance of its own. Nothing has to be freed, and a damaged font cannot spoil the next.
        return subset(new WebAssembly.Instance(module).exports as unknown as HarfBuzz, font, codePoints, index);
      } catch (cause) {
        throw new DoukiError('invalid-font', `HarfBuzz cannot subset it: ${(cause as Error).message}`, { cause });
      }
    },
  };
}

function subset(hb: HarfBuzz, font: Uint8Array, codePoints: Iterable<number>, index: number): Uint8Array {
  hb._initialize();
  const address = hb.malloc(font.length);
  if (!address) throw new Error('it is too large');
  new Uint8Array(hb.memory.buffer).set(font, address);
  const face = hb.hb_face_create(hb.hb_blob_create(address, font.length, MEMORY_MODE_WRITABLE, 0, 0), index);

  const input = hb.hb_subset_input_create_or_fail();
  for (const codePoint of codePoints) hb.hb_set_add(hb.hb_subset_input_unicode_set(input), codePoint);
  // A script may call a font by its name in any language, and the font's licence is among its names.
  for (const which of [SETS.nameIds, SETS.nameLanguages]) {
    const set = hb.hb_subset_input_set(input, which);
    hb.hb_set_clear(set);
    hb.hb_set_invert(set);
  }
  for (const feature of VERTICAL_FEATURES) {
    const tag = [...feature].reduce((value, letter) => (value << 8) | letter.charCodeAt(0), 0);
    hb.hb_set_add(hb.hb_subset_input_set(input, SETS.layoutFeatures), tag);
  }
  hb.hb_subset_input_set_flags(input, FLAGS.legacyNames | FLAGS.notdefOutline | FLAGS.keepUnicodeRanges);

  const result = hb.hb_subset_or_fail(face, input);
  const blob = result && hb.hb_face_reference_blob(result);
  const length = blob && hb.hb_blob_get_length(blob);
  if (!length) throw new Error('its tables are damaged');
  const start = hb.hb_blob_get_data(blob, 0);
  return new Uint8Array(hb.memory.buffer, start, length).slice();
}
