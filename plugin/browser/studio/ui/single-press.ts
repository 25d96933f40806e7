const CONTROLS = 'button, a, .button';

/**
 * Makes a double click, or a held Enter or Delete, one press throughout the page. The second would do the work twice,
 * or do it to whatever has taken the first one's place: the next row, or a dialog's answer. A control that is meant to
 * be pressed in quick succession says so with `data-repeats`.
 */
export function ignoreRepeatedPresses(): void {
  let pressed: Element | null = null;
  const guard = (event: Event, control: Element | null, isRepeat: boolean) => {
    if (!isRepeat) pressed = control;
    else if (control && !(control === pressed && control.hasAttribute('data-repeats'))) {
      event.preventDefault();
      event.stopPropagation();
    }
  };
  const onClick = (event: MouseEvent) => guard(event, (event.target as Element).closest(CONTROLS), event.detail > 1);
  const onKeyDown = (event: KeyboardEvent) => {
    const target = event.target as Element;
    if (event.key === 'Enter') guard(event, target.closest(CONTROLS), event.repeat);
    else if (event.key === 'Delete' && !target.matches('input, textarea')) guard(event, target, event.repeat);
  };
  document.body.addEventListener('click', onClick, { capture: true });
  document.body.addEventListener('keydown', onKeyDown, { capture: true });
}
