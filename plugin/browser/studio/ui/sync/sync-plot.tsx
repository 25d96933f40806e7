import { useSignal } from '@preact/signals';
import { useEffect, useMemo, useRef } from 'preact/hooks';
import { plotSyncs } from '../../../../core/sync/plot/plot.ts';
import type { SyncReport } from '../../../../core/sync/plot/sync-report.ts';
import { stemOf } from '../../../../core/util/file-names.ts';
import { download } from '../../state/downloads.ts';

/** The picture that `douki sync --plot` writes, laid out for the room that it has, so that its text keeps its size. */
export function SyncPlot({ report }: { report: SyncReport }) {
  const frame = useRef<HTMLDivElement>(null);
  const width = useSignal(0);
  useEffect(() => {
    const observer = new ResizeObserver(([{ contentRect }]) => (width.value = Math.floor(contentRect.width)));
    if (frame.current) observer.observe(frame.current);
    return () => observer.disconnect();
  }, []);
  const svg = useMemo(() => (width.value ? plotSyncs([report], width.value) : ''), [report, width.value]);
  const save = () => download(new Blob([plotSyncs([report])], { type: 'image/svg+xml' }), `${stemOf(report.name)}.svg`);
  return (
    <section class="card sync-plot" aria-label="Plot">
      <div ref={frame} dangerouslySetInnerHTML={{ __html: svg }} />
      <button type="button" class="link" onClick={save}>
        Save the plot
      </button>
    </section>
  );
}
