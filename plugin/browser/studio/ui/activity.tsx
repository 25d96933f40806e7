import { useEffect, useRef } from 'preact/hooks';
import { dismiss, notices, tasks, type Notice, type Task } from '../state/activity.ts';
import { Icon, IconButton } from './icon.tsx';

/** Running work and messages, in a bar at the foot of every view. The page ends above it, so it covers nothing. */
export function Activity() {
  const bar = useRef<HTMLElement>(null);
  // So that a control which takes the focus is scrolled clear of the bar.
  useEffect(() => {
    const observer = new ResizeObserver(([{ target }]) => {
      document.documentElement.style.scrollPaddingBottom = `${target.clientHeight}px`;
    });
    if (bar.current) observer.observe(bar.current);
    return () => observer.disconnect();
  }, []);
  return (
    <section class="activity" aria-label="Activity" aria-live="polite" ref={bar}>
      {tasks.value.map((task) => (
        <TaskCard key={task} task={task} />
      ))}
      {notices.value.toReversed().map((notice) => (
        <NoticeCard key={notice} notice={notice} />
      ))}
    </section>
  );
}

function NoticeCard({ notice }: { notice: Notice }) {
  const { kind, text, action } = notice;
  const act = () => {
    dismiss(notice);
    action?.run();
  };
  return (
    <div class={`toast ${kind}`} role={kind === 'error' ? 'alert' : undefined}>
      <Icon name={kind === 'done' ? 'check' : 'warning'} />
      <p>{text}</p>
      {action && (
        <button type="button" class="link" onClick={act}>
          {action.label}
        </button>
      )}
      <IconButton icon="close" label="Dismiss" onClick={() => dismiss(notice)} />
    </div>
  );
}

function TaskCard({ task }: { task: Task }) {
  const [label, fraction] = [task.label.value, task.fraction.value];
  return (
    <div class="toast task">
      <div>
        <p>{label}</p>
        {fraction === undefined ? (
          <progress key="unknown" aria-label={label} />
        ) : (
          <progress key="known" aria-label={label} aria-live="off" value={fraction} />
        )}
      </div>
      <button type="button" class="link" onClick={task.cancel}>
        Cancel
      </button>
    </div>
  );
}
