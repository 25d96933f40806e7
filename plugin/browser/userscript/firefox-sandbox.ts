/** The page's own globals, where we run in Firefox's sandbox and otherwise see them only through Xrays. */
export const pageBehindXrays = <Globals>(): Globals | undefined =>
  (window as { wrappedJSObject?: Globals }).wrappedJSObject;

/**
 * When a sandbox flushes an AudioDecoder that still has work queued, Firefox (seen in 153) decodes it all but also
 * fires an `error` event at the page. So ours waits for the queue first. A change made through an Xray is ours alone.
 */
export function flushOnlyWhenDrained(): void {
  if (!pageBehindXrays() || typeof AudioDecoder !== 'function') return;
  const { flush } = AudioDecoder.prototype;
  AudioDecoder.prototype.flush = async function (this: AudioDecoder) {
    while (this.state === 'configured' && this.decodeQueueSize > 0) {
      await new Promise((resolve) => this.addEventListener('dequeue', resolve, { once: true }));
    }
    await flush.call(this);
  };
}
