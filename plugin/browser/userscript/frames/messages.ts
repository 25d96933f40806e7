// Each frame has its own copy of the userscript, and they talk by postMessage. Pages can read and forge these
// messages, so none holds a secret, and none can change the libraries or a site's switch.
import { SITE } from '../guarded/site.ts';
import type { Choice, DocumentStatus } from '../status.ts';
import type { Answer, VideoRequest } from '../video-requests.ts';

export type Outcome = { answer: Answer } | { problem: string };

export type Message =
  /** To any frame: read the settings again. */
  | { type: 'refresh' }
  /** From the top. */
  | { type: 'ask' }
  | { type: 'request'; id: number; request: VideoRequest }
  | { type: 'choose'; choice: Choice }
  /** To the top. A frame that is being unloaded has no window to be known by, hence `frame`. */
  | { type: 'status'; frame: string; status: DocumentStatus | null }
  | { type: 'answered'; id: number; outcome: Outcome };

/** Messages are JSON text, which is what a page's own listeners are least likely to choke on. */
const PREFIX = '{"doukiUserscript":';

/** Violentmonkey's `window` is a Proxy, which equals no message's source. */
const view = document.defaultView as Window;
export const topWindow = view.top ?? view;
export const isTop = topWindow === view;

export function post(target: Window, message: Message): void {
  const origin = target === topWindow && SITE !== 'null' ? SITE : '*';
  target.postMessage(`${PREFIX}${JSON.stringify(message)}}`, origin);
}

/** The other windows of this tab, but for frames in shadow roots, which no window lists. */
export function otherWindows(): Window[] {
  const tree = (root: Window): Window[] => [
    root,
    ...Array.from({ length: root.length }, (_, at) => tree(root[at])).flat(),
  ];
  return tree(topWindow).filter((other) => other !== view);
}

/** `source` is null where the sender has gone. The messages' content is as untrusted as any page. */
export function onMessage(
  listener: (message: Message, source: Window | null, origin: string) => void,
  signal?: AbortSignal,
): void {
  const receive = ({ data, source, origin }: MessageEvent) => {
    if (typeof data !== 'string' || !data.startsWith(PREFIX)) return;
    try {
      listener(JSON.parse(data).doukiUserscript, source as Window | null, origin);
    } catch (error) {
      console.warn('Douki: a malformed message from another frame was ignored.', error);
    }
  };
  view.addEventListener('message', receive, { signal });
}
