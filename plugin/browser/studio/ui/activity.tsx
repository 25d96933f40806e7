import { dismiss, notices, tasks, type Notice, type Task } from '../state/activity.ts';
import { Icon, IconButton } from './icon.tsx';

/** Running work and messages, in a corner of every view. */
export function Activity() {
  return (
    <section class="activity" aria-label="Activity" aria-live="polite">
      {notices.value.map((notice) => (
        <NoticeCard key={notice} notice={notice} />
      ))}
      {tasks.value.map((task) => (
        <TaskCard key={task} task={task} />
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
