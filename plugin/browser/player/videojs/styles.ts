import { addStyleSheet } from '../../render/style-sheet.ts';

// The menu takes its colours and type from video.js's own classes, so that themes apply to it.
const CSS = `
.vjs-douki-button svg { width: 2em; height: 100%; fill: currentColor; vertical-align: top; pointer-events: none }
.vjs-douki-button .vjs-douki-dot { opacity: 0; transition: opacity .2s }
.vjs-douki-matched .vjs-douki-dot { opacity: 1 }
.vjs-douki-off > .vjs-douki-button { opacity: .55 }
.video-js .vjs-douki .vjs-menu { width: 23em; max-width: 80vw; left: auto; right: -4em }
.video-js .vjs-douki:last-child .vjs-menu { right: 0 }
.video-js .vjs-douki .vjs-menu .vjs-menu-content {
  max-height: var(--vjs-douki-room, 25em); padding: .4em 0; box-sizing: border-box; border-radius: .5em;
  background-color: rgb(28 33 41 / .94); box-shadow: 0 .2em 1em rgb(0 0 0 / .4); text-align: start;
}
.video-js .vjs-douki .vjs-douki-status { padding: .4em 1em .6em; font-size: 1.1em; line-height: 1.4; overflow-wrap: anywhere }
.vjs-douki-status [data-kind=""] { opacity: .8 }
.vjs-douki-status [data-kind=name] { font-weight: 700; white-space: nowrap; overflow: hidden; text-overflow: ellipsis }
.vjs-douki-status :is([data-kind=synced], [data-kind=in-time]) { color: #8ee6b4 }
.vjs-douki-status :is([data-kind=problem], [data-kind=unsure], [data-kind=does-not-fit], [data-kind=too-few-lines], [data-kind=no-speech]) { color: #ffb4a8 }
.video-js .vjs-douki-lines .vjs-menu { width: 30em }
.video-js .vjs-douki-lines .vjs-douki-status { position: sticky; top: -.4em; z-index: 1; background: #1c2129 }
.video-js .vjs-douki.vjs-douki-lines .vjs-menu-item { scroll-margin: 4em 0 }
.video-js .vjs-douki.vjs-douki-lines .vjs-menu-item::before { flex-basis: 2.8em; font-size: .85em; opacity: .7; text-align: end }
.video-js:has([data-douki-drop])::after {
  content: ""; position: absolute; inset: 1em; border: .3em dashed var(--vjs-douki-color, #ffc94d); border-radius: 1em;
  background: rgb(0 0 0 / .35); pointer-events: none;
}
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
