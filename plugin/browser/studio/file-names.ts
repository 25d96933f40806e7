/** File systems allow 255 bytes; this many letters of any script leave room for a number and an extension. */
const MAX_LETTERS = 60;
const WINDOWS_DEVICE = /^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/i;

export const stemOf = (fileName: string) => fileName.replace(/(?<=.)\.[^.]*$/, '');

/** Makes a section's name into a file name that is legal everywhere, and so cannot leave the folder it is unzipped in. */
export function safeStem(name: string): string {
  const letters = [...name.replace(/[\p{Cc}\p{Cs}<>:"/\\|?*]/gu, '_')].slice(0, MAX_LETTERS);
  const stem = letters.join('').replace(/^[.\s]+|[.\s]+$/g, '') || 'section';
  return WINDOWS_DEVICE.test(stem) ? `_${stem}` : stem;
}
