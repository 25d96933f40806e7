// What a season looks like, in Make and in Apply.
import type { ComponentChildren } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import type { TimeRange } from '../../../../core/time/ranges.ts';
import { pathOf } from '../../state/dropped-files.ts';
import type { Episode } from '../../state/episode.ts';
import { seasonName } from '../../state/show-name.ts';
import { count, formatSize } from '../format.ts';
import { Icon, IconButton, type IconName } from '../icon.tsx';

/** As many as season.css has. */
const COLOURS = 4;

export function SeasonBar({ episodes, children }: { episodes: Episode[]; children: ComponentChildren }) {
  const files = episodes.map(({ file }) => file);
  return (
    <div class="file-bar">
      <div class="file-title">
        <h2>{seasonName(files.map(pathOf)) ?? 'Season'}</h2>
        <p class="hint">
          {count(files.length, 'episode')} · {formatSize(files.reduce((sum, { size }) => sum + size, 0))}
        </p>
      </div>
      <div class="actions">{children}</div>
    </div>
  );
}

export interface RowState {
  icon: IconName;
  tone?: 'working' | 'done' | 'warning' | 'error';
  text: string;
  /** From 0 to 1. */
  progress?: number;
  /** Its one button, which stays the same element so that it keeps the focus. */
  action?: readonly [label: string, act: () => unknown];
}

export function EpisodeRow(
  props: RowState & {
    episode: Episode;
    season: Episode[];
    takesFocus?: boolean;
    onRemove?(): void;
    children?: ComponentChildren;
  },
) {
  const { episode, season, icon, tone = '', text, progress, action, onRemove } = props;
  const button = useRef<HTMLButtonElement>(null);
  useEffect(() => void (props.takesFocus && button.current?.focus()), []);
  const { file } = episode;
  const isTwin = season.some((other) => other !== episode && other.file.name === file.name);
  const name = isTwin ? pathOf(file) : file.name;
  return (
    <li class="episode">
      <span class={`badge ${tone}`}>
        <Icon name={icon} />
      </span>
      <div class="item-text">
        <strong>{name}</strong>
        <span class="hint">{text}</span>
      </div>
      <div class="actions">
        {action && (
          <button
            type="button"
            class="button small"
            ref={button}
            aria-label={`${action[0]} ${name}`}
            onClick={action[1]}
          >
            {action[0]}
          </button>
        )}
        {onRemove && <IconButton icon="close" label={`Remove ${name}`} onClick={onRemove} />}
      </div>
      {progress !== undefined && <progress aria-label={name} value={progress} />}
      {props.children}
    </li>
  );
}

/** A small picture of where `ranges` lie in a video. The words beside it say the same. */
export function Strip({ duration, ranges }: { duration: number; ranges: (TimeRange & { colour: number })[] }) {
  const share = (seconds: number) => `${(100 * seconds) / duration}%`;
  return (
    <div class="strip" aria-hidden="true">
      {ranges.map(({ start, end, colour }, i) => (
        <span key={i} data-colour={colour % COLOURS} style={{ left: share(start), width: share(end - start) }} />
      ))}
    </div>
  );
}

/** The key to a strip's colours. */
export const Swatch = ({ colour }: { colour: number }) => <span class="swatch" data-colour={colour % COLOURS} />;
