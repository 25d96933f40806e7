import { useEffect, useState } from 'preact/hooks';
import type { Subtitles } from '../../../render/types.ts';
import { runJob } from '../../jobs/run-job.ts';
import { notifyError } from '../../state/activity.ts';
import { accept } from '../../state/intake.ts';
import { FileButton, Note } from '../parts.tsx';

const MAX_LISTED = 12;
/** Milliseconds of quiet after an edit before the script is looked through again. */
const SETTLE_DELAY = 500;

/** A free font for each script that the default font lacks. Kana goes first, since Japanese has Han characters too. */
const FONTS: [RegExp, string][] = [
  [/[\p{Script=Hiragana}\p{Script=Katakana}]/u, 'Noto Sans JP'],
  [/\p{Script=Hangul}/u, 'Noto Sans KR'],
  [/\p{Script=Han}/u, 'Noto Sans SC'],
  [/\p{Script=Arabic}/u, 'Noto Sans Arabic'],
  [/\p{Script=Thai}/u, 'Noto Sans Thai'],
  [/\p{Script=Devanagari}/u, 'Noto Sans Devanagari'],
  [/\p{Emoji_Presentation}/u, 'Noto Emoji'],
];

/** Names the characters that the preview draws as boxes, and says how to be rid of those. */
export function MissingGlyphs({ subtitles: { script, fonts } }: { subtitles: Subtitles }) {
  const [characters, setCharacters] = useState<string[]>([]);
  useEffect(() => {
    // The default font has all of Latin.
    if (!/[\u0370-\uffff]/.test(script)) return setCharacters([]);
    const asking = new AbortController();
    const ask = () =>
      runJob('missingGlyphs', { script, fonts }, asking).then(setCharacters, (error) => {
        if (!asking.signal.aborted) notifyError(error);
      });
    const timer = setTimeout(ask, SETTLE_DELAY);
    return () => {
      clearTimeout(timer);
      asking.abort();
    };
  }, [script, fonts]);

  if (characters.length === 0) return null;
  const font = FONTS.find(([script]) => characters.some((character) => script.test(character)))?.[1];
  const more = characters.length - MAX_LISTED;
  return (
    <Note kind="warning">
      <p>
        No font here has <bdi>{characters.slice(0, MAX_LISTED).join(' ')}</bdi>
        {more > 0 && ` and ${more} more`}, so the preview draws {characters.length > 1 ? 'boxes' : 'a box'}. Add a .ttf
        or .otf font that does
        {font && `, such as ${font}`}.
      </p>
      <FileButton accept={accept('font')}>Add a font</FileButton>
    </Note>
  );
}
