import type { ComponentChildren } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { history, step } from '../../state/document.ts';
import { IconButton } from '../icon.tsx';

/** A panel that takes the place of the sections. It takes the focus too, since the button that opened it is gone. */
export function ToolPanel(props: {
  title: string;
  /** The section that is being worked on. */
  subject: string;
  tools?: ComponentChildren;
  children: ComponentChildren;
  /** What the button that leaves the panel says. Default: Done. */
  exit?: string;
  onDone(event: Event): void;
}) {
  const panel = useRef<HTMLElement>(null);
  useLayoutEffect(() => {
    panel.current?.querySelector<HTMLElement>('[data-first-focus]')?.focus({ preventScroll: true });
    if (!panel.current?.contains(document.activeElement)) panel.current?.focus({ preventScroll: true });
    const workspace = panel.current?.closest('.workspace');
    const { top = 0 } = workspace?.getBoundingClientRect() ?? {};
    // On a phone, the picture and the panel under it just fill the screen.
    if (top < 0 || matchMedia('(max-width: 900px)').matches) workspace?.scrollIntoView();
  }, []);
  return (
    <section class="card panel tool-panel" aria-label={props.title} tabIndex={-1} ref={panel}>
      <div class="toolbar">
        <h2>
          {props.title} <span class="hint">{props.subject}</span>
        </h2>
        {props.tools}
        <button type="button" class="button" onClick={props.onDone}>
          {props.exit ?? 'Done'}
        </button>
      </div>
      {props.children}
    </section>
  );
}

export function HistoryButtons() {
  const { past, future } = history.value;
  return (
    <>
      <IconButton icon="undo" label="Undo" disabled={!past.length} onClick={() => step('undo')} />
      <IconButton icon="redo" label="Redo" disabled={!future.length} onClick={() => step('redo')} />
    </>
  );
}
