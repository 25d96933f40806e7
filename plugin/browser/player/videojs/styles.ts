import { addStyleSheet } from '../../render/style-sheet.ts';

// The menu takes its colours and type from video.js's own classes, so that themes apply to it.
const CSS = `
.vjs-douki-button svg { width: 2em; height: 100%; fill: currentColor; vertical-align: top; pointer-events: none }
.vjs-douki-button .vjs-douki-dot { opacity: 0; transition: opacity .2s }
.vjs-douki-matched .vjs-douki-dot { opacity: 1 }
.vjs-douki-off > .vjs-douki-button { opacity: .55 }
.video-js .vjs-douki .vjs-menu { width: 17em; left: auto; right: -4em }
.video-js .vjs-douki:last-child .vjs-menu { right: 0 }
.video-js .vjs-douki .vjs-menu .vjs-menu-content {
  max-height: var(--vjs-douki-room, 25em); padding: .4em 0; box-sizing: border-box; border-radius: .5em;
  background-color: rgb(28 33 41 / .94); box-shadow: 0 .2em 1em rgb(0 0 0 / .4); text-align: start;
}
.video-js .vjs-douki .vjs-douki-status { padding: .4em 1em .6em; font-size: 1.1em; line-height: 1.3; opacity: .8; overflow-wrap: anywhere }
.video-js .vjs-douki [role=group] { border-top: 1px solid rgb(255 255 255 / .16); padding: .25em 0 }
.video-js .vjs-douki .vjs-menu-item {
  display: flex; gap: .6em; align-items: baseline; padding: .35em .9em; font-size: 1.2em; line-height: 1.4;
  color: inherit; background: none; text-transform: none; cursor: pointer; overflow-wrap: anywhere;
}
.video-js .vjs-douki .vjs-menu-item::before { content: attr(data-mark); content: attr(data-mark) / ""; flex: 0 0 1em; text-align: center }
.video-js .vjs-douki .vjs-menu-item:is(:hover, :focus-visible) { background: rgb(255 255 255 / .16) }
.video-js .vjs-douki .vjs-menu-item:focus-visible { outline: 2px solid; outline-offset: -2px }
.video-js .vjs-douki .vjs-menu-item[aria-disabled=true] { opacity: .5; cursor: default }
.vjs-douki-marks, .vjs-douki-mark { position: absolute; inset: 0; pointer-events: none }
.vjs-douki-mark {
  top: auto; bottom: calc(100% + 2px); height: 3px; min-width: 3px; border-radius: 2px;
  background: var(--vjs-douki-color, #ffc94d); forced-color-adjust: none;
}
.vjs-douki-dot { fill: var(--vjs-douki-color, #ffc94d) }
`;

/** Adds the controls' styles to the document or shadow root that holds `element`. Returns their removal. */
export const addStyles = (element: Element): (() => void) => addStyleSheet(element, CSS);
