// What subtitle files are called, for file pickers and folder searches. A file's format is told from its content.

/** Extensions that only text subtitles have. */
export const TEXT_EXTENSIONS = 'ass ssa srt vtt webvtt ttml dfxp lrc smi sami sbv mpl json3 srv3 ytt'.split(' ');

/** Extensions of files that may hold text subtitles, or something else. `.sub` is both MicroDVD and VobSub. */
export const AMBIGUOUS_EXTENSIONS = 'sub txt xml mks zip gz'.split(' ');

/** All that is taken as a subtitle file when a user hands it over. PGS and VobSub are, to be told why they fail. */
export const SUBTITLE_EXTENSIONS = [...TEXT_EXTENSIONS, ...AMBIGUOUS_EXTENSIONS, 'sup', 'idx'];

/** Matches a file name or path that ends in one of the extensions. */
export const namePattern = (extensions: readonly string[]): RegExp => new RegExp(`\\.(${extensions.join('|')})$`, 'i');
