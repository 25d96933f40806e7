// Small parts that more than one view uses.
import type { ComponentChildren } from 'preact';
import type { DoukiError } from '../../../core/util/errors.ts';
import { takeFiles } from '../state/intake.ts';
import { UndecodableError, type Media } from '../state/media.ts';
import { formatSize, formatTime, languageName } from './format.ts';
import { Icon } from './icon.tsx';

export function FileButton(props: {
  children: ComponentChildren;
  accept?: string;
  primary?: boolean;
  /** Whether it picks a folder, with all that is in it. */
  folder?: boolean;
  onFiles?(files: File[]): unknown;
}) {
  const { children, accept, primary, folder, onFiles = takeFiles } = props;
  const onChange = ({ currentTarget: input }: { currentTarget: HTMLInputElement }) => {
    const files = [...(input.files ?? [])];
    // Or else the same file, once edited, could not be chosen again.
    input.value = '';
    if (files.length) void onFiles(files);
  };
  return (
    <label class={`button file-button ${primary ? 'primary' : ''}`}>
      {children}
      <input
        class="visually-hidden"
        type="file"
        multiple
        accept={accept}
        onChange={onChange}
        {...(folder && { webkitdirectory: true })}
      />
    </label>
  );
}

export function Note({ kind, children }: { kind: 'error' | 'warning'; children: ComponentChildren }) {
  return (
    <div class={`note ${kind}`} role={kind === 'error' ? 'alert' : undefined}>
      <Icon name="warning" />
      <div>{children}</div>
    </div>
  );
}

/** A merge can warn of hundreds of lines. */
const WARNINGS_SHOWN = 3;

/** `advice` is always in sight, however many the messages are. */
export function Warnings({ messages = [], advice }: { messages?: string[]; advice?: string }) {
  if (!messages.length) return null;
  const list = (some: string[]) => some.map((message, i) => <p key={i}>{message}</p>);
  return (
    <Note kind="warning">
      {list(messages.slice(0, WARNINGS_SHOWN))}
      {messages.length > WARNINGS_SHOWN && (
        <details>
          <summary>{messages.length - WARNINGS_SHOWN} more</summary>
          {list(messages.slice(WARNINGS_SHOWN))}
        </details>
      )}
      {advice && <p>{advice}</p>}
    </Note>
  );
}

/** `isBesideName` is for a place that already names the file at fault. */
export function Failure(props: { error: DoukiError | undefined; retry?(): void; isBesideName?: boolean }) {
  const { error, retry, isBesideName } = props;
  if (!error) return null;
  const cause = error.url ? error.message.slice(`${error.url}: `.length) : error.message;
  return (
    <Note kind="error">
      <p>{isBesideName ? cause.replace(/^./, (first) => first.toUpperCase()) : <strong>{error.message}</strong>}</p>
      {error instanceof UndecodableError && <WayRound />}
      {retry && (
        <button type="button" class="link" onClick={retry}>
          Try again
        </button>
      )}
    </Note>
  );
}

function WayRound() {
  return (
    <ul>
      <li>
        With ffmpeg installed, run <code>douki serve</code> and open the file in the studio there. It borrows your
        ffmpeg, and the file stays on your computer.
      </li>
      <li>
        Or convert the audio and keep the rest: <code>ffmpeg -i in.mkv -map 0 -c copy -c:a flac out.mkv</code>
      </li>
    </ul>
  );
}

export function AudioChoice({ media, onChoose }: { media: Media; onChoose(audioTrack: number): unknown }) {
  if (media.audioTracks.length < 2) return null;
  const onChange = ({ currentTarget: select }: { currentTarget: HTMLSelectElement }) => {
    void onChoose(select.selectedIndex);
    // It changes once the track has proved readable.
    select.selectedIndex = media.audioTrack;
  };
  return (
    <label class="field">
      Audio track
      <select class="input" value={media.audioTrack} onChange={onChange}>
        {media.audioTracks.map(({ label, language, codec }, i) => (
          <option key={i} value={i}>
            {i + 1}: {label ?? languageName(language)} ({codec})
          </option>
        ))}
      </select>
    </label>
  );
}

/** `children` take the place of the button that opens another video. */
export function VideoBar(props: {
  media: Media;
  onChooseAudio(audioTrack: number): unknown;
  children?: ComponentChildren;
}) {
  const { media, onChooseAudio, children } = props;
  const codecs = [media.videoCodec, media.audioTracks[media.audioTrack].codec].filter(Boolean).join(', ');
  return (
    <div class="file-bar">
      <div class="file-title">
        <h2>{media.file.name}</h2>
        <p class="hint">
          {formatTime(media.duration, 0)} · {formatSize(media.file.size)} · {codecs}
        </p>
      </div>
      <AudioChoice media={media} onChoose={onChooseAudio} />
      {children || <FileButton>Open another video</FileButton>}
    </div>
  );
}
