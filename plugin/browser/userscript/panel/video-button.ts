import { each, later } from '../guarded/built-ins.ts';
import { button, fill, isolate, keepFromPage, logo, place, raise, remove } from './dom.ts';
import { BUTTON_STYLES } from './styles.ts';

/** How long the button outstays the pointer's last move: about as long as a player's own controls. */
const LINGER_MS = 2500;
/** Narrower videos are previews, which the button would only cover. */
const MIN_VIDEO_WIDTH = 240;

/** The part of the video under the pointer that is in the window. */
function boxUnder({ clientX: x, clientY: y }: PointerEvent, videos: ArrayLike<HTMLVideoElement>) {
  const box = Array.from(videos, (video) => video.getBoundingClientRect()).find(
    ({ left, right, top, bottom, width }) =>
      width >= MIN_VIDEO_WIDTH && x >= left && x <= right && y >= top && y <= bottom,
  );
  return box && { top: Math.max(box.top, 0), right: Math.min(box.right, innerWidth) };
}

/**
 * Puts a button in the corner of the video that the pointer moves over, until the returned function is called. It is
 * in the document only while it shows. Players cover their videos, so the pointer is followed by its position.
 */
export function showVideoButton(videos: () => ArrayLike<HTMLVideoElement>, onPress: () => void): () => void {
  const life = new AbortController();
  let shown: ReturnType<typeof create> | undefined;
  let moves = 0;
  const hide = () => shown && remove(shown.host);

  function create() {
    const control = button({ 'aria-label': 'Open Douki', title: 'Douki', popover: 'manual' }, () => {
      hide();
      onPress();
    });
    fill(control, logo());
    keepFromPage(control);
    return { control, host: isolate(control, BUTTON_STYLES) };
  }

  function follow(event: PointerEvent): void {
    const box = boxUnder(event, videos());
    // Over a video that is itself fullscreen, nothing can be pressed.
    if (!box || document.fullscreenElement?.localName === 'video') return hide();
    const { control, host } = (shown ??= create());
    if (!host.isConnected) raise(host, control);
    place(control, box.right, box.top);
    const move = ++moves;
    // Not from under a pointer that rests on it.
    if (event.target !== host) later(() => move === moves && hide(), LINGER_MS);
  }

  const options = { capture: true, passive: true, signal: life.signal };
  each(['pointermove', 'pointerdown'] as const, (type) => document.addEventListener(type, follow, options));
  each(['scroll', 'fullscreenchange'], (type) => document.addEventListener(type, hide, options));
  return () => {
    life.abort();
    hide();
  };
}
