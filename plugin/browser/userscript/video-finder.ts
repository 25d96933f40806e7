import { reportFault } from './faults.ts';

/** How often the page is searched for new shadow roots, which no event announces. Shorter costs more on large pages. */
const SWEEP_MS = 1000;
/** Media events neither bubble nor leave a shadow root, so each root has capturing listeners of its own. */
const EVENTS = ['loadedmetadata', 'play'];

type Root = Document | ShadowRoot;

/** The videos of `root` and of the open shadow roots in it. */
export function allVideos(root: Root = document, onRoot?: (root: Root) => void): HTMLVideoElement[] {
  onRoot?.(root);
  const videos = Array.from(root.querySelectorAll('video'));
  const walker = document.createTreeWalker(root, NodeFilter.SHOW_ELEMENT);
  while (walker.nextNode()) {
    const { shadowRoot } = walker.currentNode as Element;
    if (shadowRoot) videos.push(...allVideos(shadowRoot, onRoot));
  }
  return videos;
}

/**
 * Calls `onVideos` with every video of the document and its open shadow roots, each second and as soon as one loads or
 * plays, until `signal` aborts. A frame has its own copy of the userscript.
 */
export function findVideos(onVideos: (videos: HTMLVideoElement[]) => void, signal: AbortSignal): void {
  const watched = new WeakSet<Node>();

  function watch(root: Root): void {
    if (!watched.has(root)) for (const type of EVENTS) root.addEventListener(type, sweep, { capture: true, signal });
    watched.add(root);
  }

  function sweep(): void {
    try {
      onVideos(allVideos(document, watch));
    } catch (error) {
      reportFault('This page’s videos cannot be followed', error);
    }
  }

  const timer = setInterval(() => document.hidden || sweep(), SWEEP_MS);
  signal.addEventListener('abort', () => clearInterval(timer));
  sweep();
}
