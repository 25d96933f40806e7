import type { ComponentChildren } from 'preact';
import { tasks } from '../state/activity.ts';
import { trySample } from '../state/apply.ts';
import { Icon } from './icon.tsx';
import { FileButton } from './parts.tsx';

/** What a view shows before it has a file. */
export function Welcome(props: {
  title: string;
  children: ComponentChildren;
  steps?: [string, string][];
  /** Whether the view can use a whole season. */
  takesFolder?: boolean;
  onSample?(): unknown;
}) {
  return (
    <div class="welcome">
      <div class="drop-zone">
        <span class="drop-icon">
          <Icon name="film" />
        </span>
        <h2>{props.title}</h2>
        <p>{props.children}</p>
        <div class="actions">
          <FileButton primary>Choose files</FileButton>
          {props.takesFolder && <FileButton folder>Choose a folder</FileButton>}
          <button type="button" class="button" onClick={props.onSample ?? trySample} disabled={tasks.value.length > 0}>
            <Icon name="play" /> Try it with a sample
          </button>
        </div>
        <p class="hint">MP4, MKV, WebM, MP3, FLAC or Ogg. It never leaves your computer.</p>
      </div>
      {props.steps && (
        <ol class="steps">
          {props.steps.map(([title, text]) => (
            <li key={title} class="card">
              <h3>{title}</h3>
              <p>{text}</p>
            </li>
          ))}
        </ol>
      )}
    </div>
  );
}
