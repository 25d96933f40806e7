import { toDoukiError } from '../../../core/errors.ts';
import type { Controller } from '../../player/controller.ts';
import { each } from '../guarded/built-ins.ts';
import type { Players } from '../players.ts';
import { delayText, languageName } from '../summary.ts';
import { appendChild, button, element, fill, set } from './dom.ts';

/** Seconds that one press moves the subtitles. */
const NUDGE = 0.1;

/** The viewer's actions, which apply to every video of the document. */
export function actionsSection(players: () => Players | null) {
  const act = (action: (controller: Controller) => void) => () => players()?.forEach(action);
  const message = element('p', { class: 'problem', role: 'alert' });
  const shown = button({ role: 'switch', text: 'Show subtitles' }, () => {
    const enabled = !players()?.main?.state.enabled;
    players()?.forEach((controller) => controller.setEnabled(enabled));
  });
  const languages = element('div', { class: 'row languages', role: 'group', 'aria-label': 'Language' });
  const delay = element('output', {});
  const download = button({ text: 'Download the synced .ass' }, () => {
    set(message, { text: false });
    players()
      ?.main?.download()
      .catch((error) => set(message, { text: toDoukiError(error).message }));
  });
  const section = element(
    'section',
    {},
    shown,
    languages,
    element(
      'div',
      { class: 'row', role: 'group', 'aria-label': 'Timing' },
      button(
        { text: 'Earlier' },
        act((controller) => controller.nudge(-NUDGE)),
      ),
      delay,
      button(
        { text: 'Later' },
        act((controller) => controller.nudge(NUDGE)),
      ),
    ),
    download,
    message,
  );

  let listed: unknown;
  let markChosen: (chosen: string | null) => void = () => {};

  function listLanguages({ state }: Controller): void {
    listed = state.languages;
    fill(languages);
    markChosen = () => {};
    each(state.languages.length > 1 ? state.languages : [], ({ language, label }) => {
      const choice = button(
        { text: label ?? languageName(language) },
        act((controller) => controller.setLanguage(language)),
      );
      appendChild(languages, choice);
      // A chain, because an array's setters and methods are the page's to replace.
      const markOthers = markChosen;
      markChosen = (chosen) => {
        markOthers(chosen);
        set(choice, { 'aria-pressed': `${chosen === language}` });
      };
    });
  }

  function update(): void {
    const main = players()?.main;
    set(section, { hidden: !main && '' });
    if (!main) return;
    if (main.state.languages !== listed) listLanguages(main);
    markChosen(main.state.language);
    set(shown, { 'aria-checked': `${main.state.enabled}` });
    set(delay, { text: delayText(main.state.delay) });
    set(download, { disabled: main.matches.length === 0 && '' });
  }

  return { section, update };
}
