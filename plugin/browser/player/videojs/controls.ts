import type Player from 'video.js/dist/types/player.js';
import type { Controller } from '../controller.ts';
import type { Douki } from '../types.ts';
import { element } from './dom.ts';
import { FileMenu } from './file-menu.ts';
import { menuModel, type Locale } from './menu-model.ts';
import { Menu } from './menu.ts';
import { addStyles } from './styles.ts';

/** The first of these that the control bar has comes straight after our button. */
const NEIGHBOURS = '.vjs-subs-caps-button, .vjs-picture-in-picture-control, .vjs-fullscreen-control';
const PLAYER_EVENTS = ['durationchange', 'languagechange', 'progress'];

/** Adds the menu and the seek-bar marks to whichever of the control bar and seek bar a player has. Returns their removal. */
export function addControls(player: Player, douki: Controller, download: () => void): () => void {
  const root = player.el();
  const files = new FileMenu(douki, () => update());
  const menu = new Menu(() => files.list());
  menu.element.append(files.input);
  const marks = element('div', { class: 'vjs-douki-marks', 'aria-hidden': 'true' });
  const bar = root.querySelector('.vjs-control-bar');
  bar?.insertBefore(menu.element, [...bar.children].find((child) => child.matches(NEIGHBOURS)) ?? null);
  root.querySelector('.vjs-progress-holder')?.append(marks);

  let removeStyles = addStyles(root);
  let styledRoot = root.getRootNode();
  const update = () => {
    // A player that was set up while detached may since have been put in a shadow root.
    if (root.getRootNode() !== styledRoot) {
      removeStyles();
      removeStyles = addStyles(root);
      styledRoot = root.getRootNode();
    }
    menu.update(menuModel(douki, player as unknown as Locale, files, download));
    marks.replaceChildren(...marksOf(player, douki));
  };
  douki.on('match', update);
  douki.on('statechanged', update);
  douki.on('error', ({ message }) => {
    if (message !== douki.fileProblem) return;
    update();
    player.userActive(true);
    menu.open();
  });
  player.on(PLAYER_EVENTS, update);
  update();

  return () => {
    player.off(PLAYER_EVENTS, update);
    menu.element.remove();
    marks.remove();
    removeStyles();
  };
}

function marksOf(player: Player, { matches }: Douki): HTMLElement[] {
  const [from, to] = seekBarRange(player);
  const percent = (time: number) => 100 * Math.min(1, Math.max(0, (time - from) / (to - from)));
  return matches
    .filter(({ start, end, confidence }) => confidence > 0 && end > from && start < to)
    .map(({ start, end }) => {
      const mark = element('div', { class: 'vjs-douki-mark' });
      Object.assign(mark.style, { left: `${percent(start)}%`, right: `${100 - percent(end)}%` });
      return mark;
    });
}

/** The media times at the two ends of the seek bar, which on a live stream spans the window. */
function seekBarRange(player: Player): [number, number] {
  const duration = player.duration() ?? NaN;
  if (duration !== Infinity) return [0, duration];
  const seekable = player.seekable() as unknown as TimeRanges;
  return seekable.length > 0 ? [seekable.start(0), seekable.end(seekable.length - 1)] : [0, 0];
}
