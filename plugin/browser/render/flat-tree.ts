/** The elements around one, innermost first, as they are rendered: through slots and out of shadow roots. */
export function* ancestorsOf(element: Element): Generator<Element> {
  const parent = element.assignedSlot ?? element.parentElement ?? (element.parentNode as ShadowRoot | null)?.host;
  if (!parent) return;
  yield parent;
  yield* ancestorsOf(parent);
}
