/** Adds a style sheet to the document or shadow root that holds `element`. Returns their removal. */
export function addStyleSheet(element: Element, css: string): () => void {
  const node = element.getRootNode();
  const page = element.ownerDocument;
  const root = 'adoptedStyleSheets' in node ? (node as Document | ShadowRoot) : page;
  if (!root.adoptedStyleSheets || !page.defaultView) {
    const style = element.appendChild(Object.assign(page.createElement('style'), { textContent: css }));
    return () => style.remove();
  }
  // Unlike a <style> element, a constructed sheet is allowed under any `style-src`.
  const sheet = new page.defaultView.CSSStyleSheet();
  sheet.replaceSync(css);
  root.adoptedStyleSheets = [...root.adoptedStyleSheets, sheet];
  return () => (root.adoptedStyleSheets = root.adoptedStyleSheets.filter((other) => other !== sheet));
}
