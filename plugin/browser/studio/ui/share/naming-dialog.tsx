import { useSignal } from '@preact/signals';
import type { ComponentChildren } from 'preact';
import { useEffect, useMemo, useRef } from 'preact/hooks';
import { sameLanguage } from '../../../../core/util/language-tags.ts';
import { rename } from '../../state/make.ts';
import { questions, sourceOf, suggestName } from '../../state/naming.ts';
import type { AlikeQuestion, Answer, TakenQuestion } from '../../state/naming.ts';
import { server } from '../../state/server.ts';
import { formatTime, languageName } from '../format.ts';

type Answering = { answer(answer: Answer): void };

export function NamingDialog() {
  const question = questions.value.at(0);
  if (!question) return null;
  return question.kind === 'taken' ? <Taken key={question} {...question} /> : <Alike key={question} {...question} />;
}

/** `onRename` is given the form's names, and gives the reason if it refuses one. */
function Dialog(
  props: Answering & {
    title: string;
    children: ComponentChildren;
    renameLabel: string;
    keep: { label: string; isDestructive?: boolean };
    onRename(names: string[]): string | undefined;
  },
) {
  const dialog = useRef<HTMLDialogElement>(null);
  const refusal = useSignal<string | undefined>(undefined);
  useEffect(() => dialog.current?.showModal(), []);
  const close = (answer: Answer) => dialog.current?.close(answer);
  const onSubmit = (event: SubmitEvent) => {
    event.preventDefault();
    refusal.value = props.onRename(new FormData(event.currentTarget as HTMLFormElement).getAll('name').map(String));
    if (!refusal.value) close('renamed');
  };
  return (
    <dialog
      class="card naming"
      aria-labelledby="naming-title"
      ref={dialog}
      onClose={({ currentTarget }) => props.answer((currentTarget.returnValue || 'cancel') as Answer)}
    >
      <form class="panel" onSubmit={onSubmit}>
        <h2 id="naming-title">{props.title}</h2>
        {props.children}
        {refusal.value && (
          <p class="refusal" role="alert">
            {refusal.value}
          </p>
        )}
        <div class="actions">
          <button class="button primary">{props.renameLabel}</button>
          <button
            type="button"
            class={`button ${props.keep.isDestructive ? 'danger' : ''}`}
            onClick={() => close('keep')}
          >
            {props.keep.label}
          </button>
          <button type="button" class="button" onClick={() => close('cancel')}>
            Cancel
          </button>
        </div>
      </form>
    </dialog>
  );
}

function NameField({ label, name }: { label: string; name: string }) {
  return (
    <label class="field">
      {label}
      <input class="input" name="name" autocomplete="off" spellcheck={false} defaultValue={name} />
    </label>
  );
}

function Facts(props: { title: string; duration: number; languages: string[]; source?: { file: string } }) {
  const languages = props.languages.map(languageName).join(', ') || 'No subtitles';
  return (
    <div class="item-text">
      <strong>{props.title}</strong>
      <span class="hint">{props.source ? `From ${props.source.file}` : 'From an unnamed file'}</span>
      <span class="hint">
        {formatTime(props.duration, 0)} · {languages}
      </span>
    </div>
  );
}

function Taken({ ours, theirs, suggestion, rename, answer }: TakenQuestion & Answering) {
  const languages = ours.tracks.map(({ language }) => language);
  const lost = theirs?.languages.filter((tag) => !languages.some((own) => sameLanguage(own, tag))) ?? [];
  return (
    <Dialog
      title={`The library already has “${ours.name}”`}
      renameLabel={server.value?.mode === 'local' ? 'Rename and save' : 'Rename and publish'}
      keep={{ label: 'Replace it', isDestructive: true }}
      onRename={([name]) => rename(name)}
      answer={answer}
    >
      <div class="compared">
        {theirs && <Facts title="In the library" {...theirs} />}
        <Facts title="Yours" {...ours} languages={languages} />
      </div>
      <NameField label="New name for yours" name={suggestion} />
      <p class="hint">
        A new name keeps both. Replacing deletes the library’s
        {theirs?.source ? ` section from ${theirs.source.file}` : ' section'} for good
        {lost.length > 0 && `, with subtitles that yours lacks: ${lost.map(languageName).join(', ')}`}.
      </p>
    </Dialog>
  );
}

function Alike({ sections, answer }: AlikeQuestion & Answering) {
  const suggestions = useMemo(() => {
    const names: string[] = [];
    for (const own of sections) names.push(suggestName(own.draft.name, sourceOf(own), names));
    return names;
  }, []);
  const onRename = (names: string[]) => {
    const refusals = sections.map(({ draft }, i) => rename(draft.id, names[i]));
    const first = refusals.findIndex(Boolean);
    return first < 0 ? undefined : `${sections[first].draft.name}: ${refusals[first]}`;
  };
  return (
    <Dialog
      title="Name these after their shows?"
      renameLabel="Rename and go on"
      keep={{ label: 'Keep the names' }}
      onRename={onRename}
      answer={answer}
    >
      <p class="hint">Nothing is lost either way, but people who get them could not tell which is which.</p>
      {sections.map((own, i) => (
        <NameField key={own.draft.id} label={`${own.draft.name}, from ${sourceOf(own)}`} name={suggestions[i]} />
      ))}
    </Dialog>
  );
}
