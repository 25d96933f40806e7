/** Moves stretches from the container's clock to media time, which starts at `origin`. Those before it are clipped. */
export const onMediaClock = <Span extends { start: number; end: number }>(spans: readonly Span[], origin: number) =>
  spans
    .filter(({ end }) => !origin || end > origin)
    .map((span) => ({ ...span, start: Math.max(0, span.start - origin), end: span.end - origin }));
