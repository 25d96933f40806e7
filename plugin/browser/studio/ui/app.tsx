import { useSignal } from '@preact/signals';
import { useEffect } from 'preact/hooks';
import { readDrop } from '../state/dropped-files.ts';
import { takeDrop } from '../state/intake.ts';
import { server } from '../state/server.ts';
import { view, VIEWS } from '../state/view.ts';
import { Activity } from './activity.tsx';
import { ApplyView } from './apply/apply-view.tsx';
import { Icon } from './icon.tsx';
import { MakeWithSeason } from './season/make-season.tsx';
import { NamingDialog } from './share/naming-dialog.tsx';
import { ShareView } from './share/share-view.tsx';
import { SyncView } from './sync/sync-view.tsx';

const TABS = {
  make: { title: 'Make', icon: 'cut', Content: MakeWithSeason },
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
      <NamingDialog />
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
    const on = (type: 'dragenter' | 'dragover' | 'dragleave' | 'drop', handle?: (transfer: DataTransfer) => void) => {
      const listener = (event: DragEvent) => {
        if (!event.dataTransfer?.types.includes('Files')) return;
        event.preventDefault();
        handle?.(event.dataTransfer);
      };
      addEventListener(type, listener, { signal: listening.signal });
    };
    on('dragenter', () => depth.value++);
    on('dragleave', () => (depth.value = Math.max(0, depth.value - 1)));
    on('dragover');
    on('drop', (transfer) => {
      depth.value = 0;
      void readDrop(transfer).then(takeDrop);
    });
    return () => listening.abort();
  }, []);
  return (
    <div class="drop-veil" hidden={depth.value === 0} aria-hidden="true">
      <p>
        {view.value === 'share' && server.value
          ? `Drop .douki files to add them to ${server.value.name}`
          : 'Drop videos, a folder, subtitles, fonts or .douki files'}
      </p>
    </div>
  );
}
