import { history, step } from '../../state/document.ts';
import { IconButton } from '../icon.tsx';

export function HistoryButtons() {
  const { past, future } = history.value;
  return (
    <>
      <IconButton icon="undo" label="Undo" disabled={!past.length} onClick={() => step('undo')} />
      <IconButton icon="redo" label="Redo" disabled={!future.length} onClick={() => step('redo')} />
    </>
  );
}
