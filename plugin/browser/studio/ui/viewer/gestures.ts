/** Pixels that a pointer must travel before a press is a drag. */
const DRAG_THRESHOLD = 4;

/** Follows a press to its end, as a drag or as a click. */
export function followPointer(
  down: PointerEvent,
  handlers: { onDrag?(event: PointerEvent): void; onEnd?(wasDragged: boolean): void; onCancel?(): void },
): void {
  if (down.button !== 0) return;
  down.stopPropagation();
  const listening = new AbortController();
  const on = (type: 'pointermove' | 'pointerup' | 'pointercancel', listener: (event: PointerEvent) => void) =>
    addEventListener(type, (event) => event.pointerId === down.pointerId && listener(event), listening);
  let isDragging = false;
  on('pointermove', (event) => {
    isDragging ||= Math.abs(event.clientX - down.clientX) >= DRAG_THRESHOLD;
    if (isDragging) handlers.onDrag?.(event);
  });
  on('pointerup', () => {
    listening.abort();
    handlers.onEnd?.(isDragging);
  });
  on('pointercancel', () => {
    listening.abort();
    handlers.onCancel?.();
  });
}

/** Where a key moves a slider that is at `time`: arrows by `step`, ten times that with Shift, a tenth with Ctrl or ⌘. */
export function timeAfterKey(event: KeyboardEvent, time: number, step: number, duration: number): number | undefined {
  const stride = event.shiftKey ? step * 10 : event.ctrlKey || event.metaKey ? step / 10 : step;
  const times: Record<string, number | undefined> = {
    ArrowLeft: time - stride,
    ArrowDown: time - stride,
    ArrowRight: time + stride,
    ArrowUp: time + stride,
    PageDown: time - step * 60,
    PageUp: time + step * 60,
    Home: 0,
    End: duration,
  };
  const next = event.altKey ? undefined : times[event.key];
  if (next === undefined) return undefined;
  event.preventDefault();
  return Math.max(0, Math.min(duration, next));
}
