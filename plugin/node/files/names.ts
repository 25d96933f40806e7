import { extname } from 'node:path';

export { MEDIA_NAME, nameDispenser } from '../../core/file-names.ts';

/** A file's extension in lower case, without the dot. */
export const extensionOf = (path: string): string => extname(path).slice(1).toLowerCase();

export const SUBTITLE_NAME = /\.(ass|ssa|srt|vtt|ttml|dfxp)$/i;
export const FONT_NAME = /\.(ttf|otf|ttc|otc|woff2?)$/i;
