import { readLines } from '../../../../core/subtitles/edit/lines.ts';
import { overlaps } from '../../../../core/time/ranges.ts';
import type { MediaTrack } from '../../jobs/types.ts';
import { contents } from '../../state/finish.ts';
import { updateDraft } from '../../state/make.ts';
import { stylesIn, tracksFor, tracksOf, type Draft, type Project } from '../../state/project.ts';
import { count, formatSize, formatTime, trackName } from '../format.ts';
import { Failure, Note, Warnings } from '../parts.tsx';
import type { Transport } from '../viewer/playback.ts';

/** A whole film has thousands of lines, and the list is only a check that the right ones were caught. */
const MAX_LINES = 200;

/** What goes into a section: which styles, and the lines and fonts that result. */
export function SectionContents({ project, draft, playback }: { project: Project; draft: Draft; playback: Transport }) {
  const { value, error } = contents.outcome.value;
  const tracks = tracksFor(draft, project);
  const fontsSize = value?.fonts.reduce((size, { data }) => size + data.length, 0) ?? 0;
  return (
    <>
      {!project.original &&
        tracks.map((track) => <StyleChoice key={track.id} draft={draft} track={track} isNamed={tracks.length > 1} />)}
      {tracksOf(draft, project).length === 0 && (
        <Note kind="warning">
          No subtitles fall in this section, so it would show nothing. Paste its words and tap along, or add a subtitle
          file.
        </Note>
      )}
      <Failure error={error} retry={contents.retry} />
      <LeftOut project={project} draft={draft} />
      <ContentWarnings />
      {value && value.tracks.length > 0 && (
        <details class="lines">
          <summary>
            {count(value.cues.length, 'line')}
            {fontsSize > 0 && `, ${count(value.fonts.length, 'font')} (${formatSize(fontsSize)})`}
          </summary>
          <ul class="rows">
            {value.cues.slice(0, MAX_LINES).map(({ mediaTime, text }, i) => (
              <li key={i}>
                <button type="button" class="row" onClick={() => playback.seek(mediaTime + 0.05)}>
                  <span>{text}</span>
                  <span class="hint time">{formatTime(mediaTime, 0)}</span>
                </button>
              </li>
            ))}
          </ul>
          {value.cues.length > MAX_LINES && <p class="hint">And {value.cues.length - MAX_LINES} more.</p>}
        </details>
      )}
    </>
  );
}

/** The lines that were made for this section and will not be in it. */
export function LeftOut({ project, draft }: { project: Project; draft: Draft }) {
  const own = project.tracks.filter(({ draftId }) => draftId === draft.id);
  const messages = own.flatMap((track) => {
    const untimed = track.untimed?.filter(({ text }) => text !== undefined).length ?? 0;
    const outside = readLines(track.script).filter((line) => !overlaps(line, draft)).length;
    return [
      ...(untimed ? [`${count(untimed, 'line')} of the lyrics ${untimed > 1 ? 'are' : 'is'} not timed yet.`] : []),
      ...(outside
        ? [`${count(outside, 'line')} of ${trackName(track)} ${outside > 1 ? 'fall' : 'falls'} outside this section.`]
        : []),
    ];
  });
  return <Warnings messages={messages} />;
}

/** What a viewer would lack. */
export function ContentWarnings() {
  const warnings = contents.outcome.value.value?.warnings ?? [];
  const lacksLetters = warnings.some((warning) => / lacks? "/.test(warning));
  const remedy = 'Drop in a whole font that has those letters. Only the ones that are used go into the section.';
  return <Warnings messages={warnings} advice={lacksLetters ? remedy : undefined} />;
}

function StyleChoice({ draft, track, isNamed }: { draft: Draft; track: MediaTrack; isNamed: boolean }) {
  const styles = stylesIn(draft, track);
  if (!styles.length) return null;
  const omitted = draft.omitted[track.id] ?? [];
  const toggle = (style: string) => {
    const next = omitted.includes(style) ? omitted.filter((other) => other !== style) : [...omitted, style];
    updateDraft(draft.id, { omitted: { ...draft.omitted, [track.id]: next } });
  };
  return (
    <fieldset class="chips">
      <legend>Styles to keep{isNamed && ` from ${trackName(track)}`}</legend>
      {styles.map((style) => (
        <label key={style}>
          <input type="checkbox" checked={!omitted.includes(style)} onChange={() => toggle(style)} />
          {style || 'Unnamed'}
        </label>
      ))}
    </fieldset>
  );
}
