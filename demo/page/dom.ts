export const byId = <Found extends HTMLElement>(id: string) => document.getElementById(id) as Found;

/** Makes an element. Strings become text nodes, so a section's name is never markup. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className: string,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}
