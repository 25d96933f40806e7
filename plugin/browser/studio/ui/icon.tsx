/** Outlines on a grid of 24. */
const PATHS = {
  play: 'M8 5v14l11-7z',
  pause: 'M8 5v14M16 5v14',
  sound: 'M4 10v4h3l5 4V6l-5 4zM16 9a4 4 0 0 1 0 6M18.5 6.5a8 8 0 0 1 0 11',
  muted: 'M4 10v4h3l5 4V6l-5 4zM16 9.5l5 5M21 9.5l-5 5',
  expand: 'M4 9V4h5M15 4h5v5M20 15v5h-5M9 20H4v-5',
  plus: 'M12 5v14M5 12h14',
  minus: 'M5 12h14',
  fit: 'M4 6v12M20 6v12M8 12h8M10 9.5L7.5 12l2.5 2.5M14 9.5l2.5 2.5-2.5 2.5',
  close: 'M6 6l12 12M18 6L6 18',
  trash: 'M5 7h14M10 7V4h4v3M7 7l1 13h8l1-13',
  download: 'M12 4v11M7 11l5 5 5-5M5 20h14',
  upload: 'M12 16V5M7 9l5-5 5 5M5 20h14',
  copy: 'M9 9h11v11H9zM15 5V4H4v11h1',
  film: 'M3 5h18v14H3zM7 5v14M17 5v14M3 10h4M3 14h4M17 10h4M17 14h4',
  cut: 'M3 12h1M7 8v8M11 5v14M15 9v6M19 7v10',
  speech: 'M4 5h16v11h-9l-4 4v-4H4zM8.5 9.5v2M12 8v5M15.5 9.5v2',
  share: 'M5 4v16M10 4v16M14.5 5l5 15',
  marker: 'M12 9v11M7 4h10l-5 5z',
  warning: 'M12 4l9 16H3zM12 10v4M12 17v.1',
  edit: 'M4 20l1-4L16 5l3 3L8 19zM14 7l3 3',
  note: 'M9 17V6l10-2v11M9 17a2.5 2.5 0 1 1-5 0 2.5 2.5 0 0 1 5 0M19 15a2.5 2.5 0 1 1-5 0 2.5 2.5 0 0 1 5 0',
  split: 'M12 4v16M8 9l-3 3 3 3M16 9l3 3-3 3',
  undo: 'M8 5L4 9l4 4M4 9h10a5 5 0 0 1 0 10h-4',
  redo: 'M16 5l4 4-4 4M20 9H10a5 5 0 0 0 0 10h4',
  list: 'M4 7h16M4 12h16M4 17h16',
  back: 'M14.5 6l-6 6 6 6',
  forward: 'M9.5 6l6 6-6 6',
  clock: 'M12 4a8 8 0 1 0 0 16 8 8 0 0 0 0-16M12 8v4l3 2',
  folder: 'M3 6h6l2 2.5h10V19H3z',
  check: 'M5 13l4.5 4.5L19 7',
} as const;

export type IconName = keyof typeof PATHS;

export function Icon({ name }: { name: IconName }) {
  return (
    <svg class="icon" viewBox="0 0 24 24" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}

/** Steps and toggles, where every click of a quick run is meant. */
const REPEATING: IconName[] = ['plus', 'minus', 'undo', 'redo', 'back', 'forward', 'play', 'pause', 'sound', 'muted'];

export function IconButton(props: { icon: IconName; label: string; onClick(): void; disabled?: boolean }) {
  const { icon, label, onClick, disabled } = props;
  return (
    <button
      type="button"
      class="icon-button"
      aria-label={label}
      title={label}
      onClick={onClick}
      disabled={disabled}
      data-repeats={REPEATING.includes(icon) || undefined}
    >
      <Icon name={icon} />
    </button>
  );
}
