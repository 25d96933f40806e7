// All that runs in the page's world when the manager keeps us out of it. It holds no setting and no privilege.
import { CHANNEL, STOP, watchCalls } from './calls.ts';

/** An event's detail is copied into the other world, but its `relatedTarget` arrives as the same object. */
function send(value: unknown): void {
  if (value instanceof EventTarget) document.dispatchEvent(new FocusEvent(CHANNEL, { relatedTarget: value }));
  else document.dispatchEvent(new CustomEvent(CHANNEL, { detail: { value: copyable(value) } }));
}

function copyable(value: unknown): unknown {
  // Copying a view copies the whole of its buffer.
  if (ArrayBuffer.isView(value)) return value.buffer.slice(value.byteOffset, value.byteOffset + value.byteLength);
  return typeof value === 'string' || value instanceof ArrayBuffer ? value : null;
}

// The mark shows only in the world that made it, where the tap needs no help.
if (!(CHANNEL in document)) {
  const stop = watchCalls(globalThis, (method, call) => {
    call.forEach(send);
    document.dispatchEvent(new CustomEvent(CHANNEL, { detail: { method } }));
  });
  document.addEventListener(STOP, stop, { once: true });
}
