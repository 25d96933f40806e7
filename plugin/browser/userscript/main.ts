// The entry of dist/douki.user.js. It runs at document-start in every frame, and on a site that is off it only adds
// its menu command.
import { aliasOf } from './guarded/requests.ts';
import { eachLibrary, isOn, onChangeElsewhere } from './guarded/settings.ts';
import { createPanel, type Panel } from './panel/panel.ts';
import { Players } from './players.ts';

let players: Players | null = null;
let panel: Panel | null = null;
let inMenu = false;

function openPanel(): void {
  panel ??= createPanel({ players: () => players, onSettings: followSettings });
  panel.open();
}

function addToMenu(caption: string): void {
  if (!inMenu) GM_registerMenuCommand(caption, openPanel);
  inMenu = true;
}

function onPlayersChanged(): void {
  // Most frames are advertisements. Only one with a video earns a command.
  addToMenu(`Open Douki in the player from ${location.host || 'this page'}`);
  panel?.update();
}

function followSettings(): void {
  if (isOn()) {
    const aliases: string[] = [];
    eachLibrary(({ id }) => aliases.push(aliasOf(id)));
    if (players) players.load(aliases);
    else players = new Players(aliases, onPlayersChanged);
  } else {
    players?.dispose();
    players = null;
  }
  panel?.update();
}

if (window.self === window.top) addToMenu('Open Douki');
onChangeElsewhere(followSettings);
followSettings();
