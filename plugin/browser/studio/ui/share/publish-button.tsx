import type { OwnSection } from '../../state/finish.ts';
import { publishSection } from '../../state/publish.ts';
import { mayWrite, server } from '../../state/server.ts';
import { Icon } from '../icon.tsx';

/** Shown only where there is a library to write to. */
export function PublishButton({ own }: { own: OwnSection }) {
  if (!mayWrite.value) return null;
  return (
    <button type="button" class="button" onClick={() => publishSection(own)}>
      <Icon name="upload" /> {server.value?.mode === 'local' ? 'Save to folder' : 'Publish'}
    </button>
  );
}
