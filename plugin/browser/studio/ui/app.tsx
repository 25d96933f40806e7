import { useSignal } from '@preact/signals';
import { useEffect } from 'preact/hooks';
import { takeFiles } from '../state/intake.ts';
import { server } from '../state/server.ts';
import { view, VIEWS } from '../state/view.ts';
import { Activity } from './activity.tsx';
import { ApplyView } from './apply/apply-view.tsx';
import { Icon } from './icon.tsx';
import { MakeView } from './make/make-view.tsx';
import { ShareView } from './share/share-view.tsx';
import { SyncView } from './sync/sync-view.tsx';

const TABS = {
  make: { title: 'Make', icon: 'cut', Content: MakeView },
  apply: { title: 'Apply', icon: 'film', Content: ApplyView },
  sync: { title: 'Sync', icon: 'speech', Content: SyncView },
  share: { title: 'Share', icon: 'share', Content: ShareView },
} as const;

export function App() {
  const { title, Content } = TABS[view.value];
  useEffect(() => void (document.title = `${title} · Douki Studio`), [title]);
  return (
    <>
      <header class="site-header">
        <a class="brand" href={server.value ? '#make' : '../'}>
          <img src="icon.svg" alt="" width="30" height="30" />
          Douki <span>Studio</span>
        </a>
        <nav class="views" aria-label="Studio">
          {VIEWS.map((name) => (
            <a key={name} href={`#${name}`} aria-current={name === view.value ? 'page' : undefined}>
              <Icon name={TABS[name].icon} />
              {TABS[name].title}
            </a>
          ))}
        </nav>
      </header>
      <main>
        <h1 class="visually-hidden">{title}</h1>
        <Content />
      </main>
      <Activity />
      <DropVeil />
    </>
  );
}

/** The whole page takes dropped files. */
function DropVeil() {
  // Entering a child comes before leaving its parent, so only a count tells when the page has been left.
  const depth = useSignal(0);
  useEffect(() => {
    const listening = new AbortController();
    const on = (type: 'dragenter' | 'dragover' | 'dragleave' | 'drop', handle?: (files: File[]) => void) => {
      const listener = (event: DragEvent) => {
        if (!event.dataTransfer?.types.includes('Files')) return;
        event.preventDefault();
        handle?.([...event.dataTransfer.files]);
      };
      addEventListener(type, listener, { signal: listening.signal });
    };
    on('dragenter', () => depth.value++);
    on('dragleave', () => (depth.value = Math.max(0, depth.value - 1)));
    on('dragover');
    on('drop', (files) => {
      depth.value = 0;
      void takeFiles(files);
    });
    return () => listening.abort();
  }, []);
  return (
    <div class="drop-veil" hidden={depth.value === 0} aria-hidden="true">
      <p>Drop a video, subtitles, fonts or .douki files</p>
    </div>
  );
}
