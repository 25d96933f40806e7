/** An important rule of a shadow root beats the page's own, so nothing is inherited. Sizes are in px, never rem. */
const SHARED = `
:host { all: initial !important; display: contents !important; }
:host::before, :host::after { content: none !important; }
* { box-sizing: border-box; margin: 0; }
svg { display: block; fill: none; stroke-width: 2.6; stroke-linecap: round; }
`;

/** It is placed at the video's top right corner, and moves itself inside. */
export const BUTTON_STYLES = `${SHARED}
button {
  position: fixed; inset: auto; z-index: 2147483647; width: 36px; height: 36px; padding: 4px; translate: -48px 12px;
  overflow: hidden; border: 1px solid rgb(255 255 255 / 25%); border-radius: 10px; background: rgb(28 25 62 / 82%);
  box-shadow: 0 2px 10px rgb(0 0 0 / 35%); cursor: pointer; animation: appear 0.15s;
}
button:hover, button:focus-visible { border-color: #ffab66; background: #2b2758; }
@keyframes appear { from { opacity: 0; } }
`;

export const STYLES = `${SHARED}
[text]::before { content: attr(text); }
[hidden], p:not([text]), .languages:empty, ul:empty { display: none !important; }

.panel {
  --surface: #fff; --soft: #f3eee7; --border: #ddd5c8; --text: #1e1b2e; --muted: #5d5870;
  --accent: #b8381a; --on-accent: #fff; --tint: #fde9df; --ok: #17693f; --danger: #b3202f; --focus: #3552d6;
  position: fixed; inset: 12px 12px auto auto; z-index: 2147483647;
  width: min(328px, 100vw - 24px); max-height: calc(100vh - 24px); padding: 0; overflow: auto;
  border: 1px solid var(--border); border-radius: 14px; background: var(--surface); color: var(--text);
  box-shadow: 0 12px 40px rgb(0 0 0 / 35%); color-scheme: light dark; direction: ltr; user-select: none;
  font: 14px/1.4 system-ui, sans-serif; overflow-wrap: anywhere;
}
@media (prefers-color-scheme: dark) {
  .panel {
    --surface: #1a1930; --soft: #282644; --border: #3d3a62; --text: #f1eefb; --muted: #aca7c8;
    --accent: #ffab66; --on-accent: #2a1303; --tint: #3a2830; --ok: #6fdba1; --danger: #ff8f98; --focus: #9db0ff;
  }
}
.panel[data-dropping] { outline: 3px dashed var(--accent); outline-offset: -6px; }
:focus-visible, label:has(:focus-visible) { outline: 2px solid var(--focus); outline-offset: 2px; }

.head { display: flex; align-items: center; gap: 9px; padding: 10px 10px 10px 16px; }
.head svg { width: 26px; border-radius: 7px; background: #2b2758; }
h1 { flex: 1; font-size: 17px; }
h2 { color: var(--muted); font-size: 11px; letter-spacing: 0.07em; text-transform: uppercase; }
section { display: grid; gap: 10px; padding: 14px 16px; border-top: 1px solid var(--border); }
p { color: var(--muted); font-size: 13px; }
.problem { color: var(--danger); }
.offer { background: var(--tint); }
/* The page chose this moment, so there is nothing else to lure a click onto. */
.offer:not([hidden]) ~ * { display: none; }
.offer h2 { color: var(--text); font-size: 15px; letter-spacing: 0; text-transform: none; }
.offer .address {
  max-height: 7em; padding: 7px 10px; overflow: auto; border-radius: 8px; background: var(--surface);
  color: var(--text); font-weight: 600;
}
.hint { font-size: 12px; text-align: center; }
.row { display: flex; flex-wrap: wrap; align-items: center; gap: 6px; }
.row > * { flex: 1 0 auto; }
output { font-variant-numeric: tabular-nums; text-align: center; }

button, label {
  position: relative; padding: 7px 10px; border: 1px solid var(--border); border-radius: 8px; background: var(--soft);
  color: inherit; font: inherit; font-size: 13px; font-weight: 600; text-align: center; cursor: pointer;
}
button:hover, label:hover { border-color: var(--muted); }
button:disabled { opacity: 0.5; pointer-events: none; }
button[aria-pressed='true'], .primary {
  border-color: var(--accent); background: var(--accent); color: var(--on-accent);
}
input { position: absolute; inset: 0; width: 100%; opacity: 0; font-size: 0; cursor: pointer; }
.icon { width: 28px; height: 28px; padding: 0; border: 0; background: none; color: var(--muted); font-size: 18px; }
.icon:hover { background: var(--soft); }

[role='switch'] {
  display: flex; align-items: center; justify-content: space-between; gap: 12px; padding: 2px 0; border: 0;
  background: none; font-size: 14px; text-align: start;
}
[role='switch']::after {
  content: ''; flex: none; width: 38px; height: 22px; border-radius: 11px; forced-color-adjust: none;
  background: radial-gradient(circle, var(--surface) 7.5px, transparent 8.5px) 0 / 22px 22px no-repeat var(--muted);
  transition: background-position 0.15s;
}
[aria-checked='true']::after { background-color: var(--accent); background-position: 16px; }

ul { display: grid; gap: 4px; padding: 0; list-style: none; }
li { display: grid; grid-template-columns: 36px minmax(0, 1fr) auto; align-items: center; column-gap: 8px; }
li .problem { grid-column: 2 / -1; font-size: 12px; }
.title { font-size: 13px; }
.sync { grid-column: 2 / -1; font-size: 12px; white-space: pre-line; }
.sync:is([data-status='synced'], [data-status='in-time']) { color: var(--ok); }
.sync:is([data-status='unsure'], [data-status='does-not-fit'], [data-status='too-few-lines'], [data-status='no-speech']) { color: var(--danger); }
button[aria-expanded='true'] { border-color: var(--accent); background: var(--tint); }
.hand { display: grid; grid-template-columns: minmax(0, 1fr); gap: 6px; }
select { border: 1px solid var(--border); border-radius: 8px; background: var(--surface); color: inherit; font: inherit; }
option { padding: 3px 8px; overflow: hidden; font-size: 13px; text-overflow: ellipsis; }
[data-check='pending'] .title::after { content: ' checking…'; color: var(--muted); }
[data-check='passed'] .title::after { content: ' ✓'; color: var(--ok); font-weight: 700; }
.kind {
  padding: 2px 0; border-radius: 5px; background: var(--soft); color: var(--muted);
  font-size: 10px; font-weight: 700; text-align: center; text-transform: uppercase;
}
`;
