import { useSignal } from '@preact/signals';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { isDrawing, wordsOf } from '../../../../../core/subtitles/edit/layers.ts';
import type { ScriptLine } from '../../../../../core/subtitles/edit/lines.ts';
import { TRANSLATION_STYLE } from '../../../../../core/subtitles/edit/presets.ts';
import { chosenLine } from '../../../state/document.ts';
import { deleteLine, line, lines, showsTags } from '../../../state/lines.ts';
import { count, formatTime } from '../../format.ts';
import type { Transport } from '../../viewer/playback.ts';
import { chooseLine } from './choose-line.ts';
import { LineForm, wantsFocus } from './line-form.tsx';

/** Rows at a time. A film, or a song with effects, has thousands. */
const PAGE_SIZE = 100;

/** The section's lines, and a form for the chosen one. The list is one stop for Tab, and arrows move within it. */
export function LineList({ playback }: { playback: Transport }) {
  const list = useRef<HTMLUListElement>(null);
  const page = useSignal(0);
  const refocus = useSignal(0);
  const all = lines.value;
  const place = line.value ? all.indexOf(line.value) : -1;
  const pages = Math.ceil(all.length / PAGE_SIZE);
  const first = Math.min(page.value, pages - 1) * PAGE_SIZE;
  const shown = all.slice(first, first + PAGE_SIZE);
  const tabStop = line.value && shown.includes(line.value) ? line.value : shown.at(0);
  const stop = () => list.current?.querySelector<HTMLElement>('[tabindex="0"]');

  useLayoutEffect(() => void (place >= 0 && (page.value = Math.floor(place / PAGE_SIZE))), [place]);
  useLayoutEffect(() => {
    const [box, row] = [list.current, stop()];
    // Not `scrollIntoView`, which would move the page under a drag on the timeline.
    if (box && row)
      box.scrollTop = Math.min(
        row.offsetTop,
        Math.max(box.scrollTop, row.offsetTop + row.offsetHeight - box.clientHeight),
      );
  }, [place, first]);
  useLayoutEffect(() => {
    if (refocus.value) (stop() ?? document.getElementById('add-line'))?.focus();
  }, [refocus.value]);

  const onKeyDown = (event: KeyboardEvent) => {
    const from = tabStop ? all.indexOf(tabStop) : 0;
    const to = { ArrowUp: from - 1, ArrowDown: from + 1, Home: 0, End: all.length - 1 }[event.key];
    if (to !== undefined && all[to]) chooseLine(all[to], playback);
    else if (event.key === 'Delete') deleteLine();
    else if (event.key === 'Enter' && tabStop) {
      chooseLine(tabStop, playback);
      wantsFocus.value = true;
    } else return;
    event.preventDefault();
    if (event.key !== 'Enter') refocus.value++;
  };

  return (
    <>
      <div class="field-head hint">
        <span>{all.length ? count(all.length, 'line') : 'No lines yet.'}</span>
        <label>
          <input type="checkbox" checked={showsTags.value} onChange={() => (showsTags.value = !showsTags.value)} />
          Show tags and effects
        </label>
      </div>
      {pages > 1 && (
        <select
          class="input"
          aria-label="Lines to list"
          value={first / PAGE_SIZE}
          onChange={(event) => (page.value = event.currentTarget.selectedIndex)}
        >
          {Array.from({ length: pages }, (_, i) => (
            <option key={i} value={i}>
              Lines {i * PAGE_SIZE + 1} to {Math.min(all.length, (i + 1) * PAGE_SIZE)}, from{' '}
              {formatTime(all[i * PAGE_SIZE].start, 0)}
            </option>
          ))}
        </select>
      )}
      <ul class="rows line-list" hidden={!all.length} ref={list} onKeyDown={onKeyDown}>
        {shown.map((each) => (
          <Row key={each.source.number} line={each} isTabStop={each === tabStop} playback={playback} />
        ))}
      </ul>
      {line.value ? (
        <LineForm key={chosenLine.value} line={line.value} playback={playback} onLeave={() => refocus.value++} />
      ) : (
        <p class="hint">
          {all.length
            ? 'Choose a line to change its words or its times.'
            : 'Add one at the playhead, or time lyrics by tapping.'}
        </p>
      )}
    </>
  );
}

function Row({ line, isTabStop, playback }: { line: ScriptLine; isTabStop: boolean; playback: Transport }) {
  const text = wordsOf(line).trim();
  return (
    <li>
      <button
        type="button"
        class={`row ${line.style === TRANSLATION_STYLE ? 'translated' : ''}`}
        tabIndex={isTabStop ? 0 : -1}
        aria-current={line.source.number === chosenLine.value}
        onClick={() => chooseLine(line, playback)}
      >
        {text ? <span dir="auto">{text}</span> : <span class="hint">{isDrawing(line) ? 'A shape' : 'No text'}</span>}
        <span class="hint time">{formatTime(line.start)}</span>
      </button>
    </li>
  );
}
