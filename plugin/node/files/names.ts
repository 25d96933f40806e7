import { extname } from 'node:path';
import { MEDIA_NAME } from '../../core/util/file-names.ts';
import { namePattern, TEXT_EXTENSIONS } from '../../core/subtitles/extensions.ts';

export { MEDIA_NAME, nameDispenser } from '../../core/util/file-names.ts';

/** A file's extension in lower case, without the dot. */
export const extensionOf = (path: string): string => extname(path).slice(1).toLowerCase();

/** Names that can only be text subtitles. `subtitle-files.ts` also finds those that a name leaves in doubt. */
export const SUBTITLE_NAME = namePattern(TEXT_EXTENSIONS);
export const FONT_NAME = /\.(ttf|otf|ttc|otc|woff2?)$/i;
/** Matroska with subtitles alone. */
export const MKS_NAME = /\.mks$/i;

/** Whether a file's subtitles are tracks inside it. */
export const holdsTracks = (path: string): boolean => MEDIA_NAME.test(path) || MKS_NAME.test(path);
