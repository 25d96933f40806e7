/**
 * The track for the first of the viewer's languages that has one, else the first track. The same tag is preferred,
 * then the same language and script, then the same language: `pt-BR` finds `pt`, and `jpn` finds `ja`.
 */
export function pickTrack<Track extends { language: string }>(
  tracks: readonly Track[],
  language: string | readonly string[] = [],
): Track | undefined {
  const offered = tracks.map((track) => spellings(track.language));
  for (const wanted of [language].flat()) {
    for (const [level, spelling] of spellings(wanted).entries()) {
      const index = offered.findIndex((candidate) => candidate[level] === spelling);
      if (index >= 0) return tracks[index];
    }
  }
  return tracks[0];
}

/** A tag in ever looser forms. */
function spellings(tag: string): string[] {
  try {
    const locale = new Intl.Locale(tag.replaceAll('_', '-'));
    // The likeliest language of `und` would be English.
    if (locale.baseName.startsWith('und')) return ['und'];
    const { language, script } = locale.maximize();
    return [locale.baseName, `${language}-${script}`, language];
  } catch {
    return [tag.toLowerCase()];
  }
}
