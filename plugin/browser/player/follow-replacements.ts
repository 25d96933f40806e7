/**
 * Offers `adopt` each element that takes the place of `video`, as when Plyr changes its source or a framework renders
 * it anew: the only one of its kind under the node that it was removed from, and added since. `adopt` says whether it
 * took the offer, in which case that element is followed in turn. Returns the function that stops this.
 */
export function followReplacements(
  video: HTMLVideoElement,
  adopt: (successor: HTMLVideoElement) => boolean,
): () => void {
  /** The video while it is in the page, and otherwise what it was removed from. */
  let place: Node = video;

  const observer = new MutationObserver((records) => {
    place = video.isConnected ? video : nearestInPage(place, records);
    if (place === video || !place.isConnected) return;
    const [successor, rival] = (place as ParentNode).querySelectorAll<HTMLVideoElement>(video.localName);
    if (!successor || rival || !records.some(({ addedNodes }) => isUnder(addedNodes, successor))) return;
    if (adopt(successor)) place = video = successor;
  });
  // A document's observer is told nothing of shadow trees.
  for (const root of [video.ownerDocument, video.getRootNode()])
    observer.observe(root, { childList: true, subtree: true });
  return () => observer.disconnect();
}

/** Follows removals outwards: a player may drop the video and its wrapper separately, in either order. */
function nearestInPage(node: Node, records: readonly MutationRecord[]): Node {
  if (node.isConnected) return node;
  const removal = records.findLast(({ removedNodes }) => isUnder(removedNodes, node));
  return removal
    ? nearestInPage(
        removal.target,
        records.filter((record) => record !== removal),
      )
    : node;
}

const isUnder = (roots: NodeList, node: Node) => [...roots].some((root) => root.contains(node));
