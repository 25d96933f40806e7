import { toDoukiError } from '../../../core/util/errors.ts';
import { each } from '../guarded/built-ins.ts';
import type { Session } from '../session.ts';
import type { Choice, VideoStatus } from '../status.ts';
import { delayText, languageName } from '../summary.ts';
import { appendChild, button, element, fill, set } from './dom.ts';

/** Seconds that one press moves the subtitles. */
const NUDGE = 0.1;

/** The viewer's actions, which apply to every video of the document and of its frames. */
export function actionsSection(session: () => Session | null) {
  const choose = (choiceFor: (video: VideoStatus) => Choice) => () => {
    const video = session()?.video;
    if (video) session()?.choose(choiceFor(video));
  };
  const nudge = (seconds: number) => choose(() => ({ nudge: seconds }));
  const message = element('p', { class: 'problem', role: 'alert' });
  const shown = button(
    { role: 'switch', text: 'Show subtitles' },
    choose(({ enabled }) => ({ enabled: !enabled })),
  );
  const languages = element('div', { class: 'row languages', role: 'group', 'aria-label': 'Language' });
  const delay = element('output', {});
  const download = button({ text: 'Download the synced .ass' }, () => {
    set(message, { text: false });
    session()
      ?.download()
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
      button({ text: 'Earlier' }, nudge(-NUDGE)),
      delay,
      button({ text: 'Later' }, nudge(NUDGE)),
    ),
    download,
    message,
  );

  let listed = '';
  let markChosen: (chosen: string | null) => void = () => {};

  function listLanguages(video: VideoStatus): void {
    const wanted = JSON.stringify(video.languages);
    if (wanted === listed) return;
    listed = wanted;
    fill(languages);
    markChosen = () => {};
    each(video.languages.length > 1 ? video.languages : [], ({ language, label }) => {
      const choice = button(
        { text: label ?? languageName(language) },
        choose(() => ({ language })),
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
    const video = session()?.video;
    set(section, { hidden: !video && '' });
    if (!video) return;
    listLanguages(video);
    markChosen(video.language);
    set(shown, { 'aria-checked': `${video.enabled === true}` });
    set(delay, { text: delayText(video.delay) });
    set(download, { disabled: video.found.length + video.subtitles.length === 0 && '' });
  }

  return { section, update };
}
