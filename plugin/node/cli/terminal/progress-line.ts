import type { Progress } from '../../job.ts';
import { isTerminal, paint, printable, widthOf } from './text.ts';

const REDRAW_MILLISECONDS = 80;
const BAR_COLUMNS = 24;
const ERASE_LINE = '\r\x1b[K';

function shortened(text: string, columns: number): string {
  if (widthOf(text) <= columns) return text;
  const letters = [...text];
  while (letters.length > 0 && widthOf(letters.join('')) >= columns) letters.pop();
  return `${letters.join('')}…`;
}

/**
 * One line of progress on a terminal's stderr. It is drawn as reports come, not by a timer, and never hides the
 * cursor or takes the keyboard: much of our work is synchronous, and Ctrl-C has to work throughout.
 */
export class ProgressLine {
  #label?: string;
  #drawnAt = 0;

  show({ label, fraction }: Progress): void {
    const { stderr } = process;
    const now = performance.now();
    if (!isTerminal(stderr) || (label === this.#label && now - this.#drawnAt < REDRAW_MILLISECONDS)) return;
    [this.#label, this.#drawnAt] = [label, now];
    // A line that wrapped could not be erased.
    const columns = (stderr.columns || 80) - 1;
    let line = shortened(`${printable(label)}…`, columns);
    if (fraction !== undefined) {
      const width = Math.min(BAR_COLUMNS, Math.floor(columns / 3));
      const filled = Math.round(Math.max(0, fraction) * width);
      const bar = paint('cyan', '━'.repeat(filled), stderr) + paint('dim', '─'.repeat(width - filled), stderr);
      const percent = `${Math.floor(100 * fraction)}%`.padStart(4);
      line = `${bar} ${percent}  ${shortened(printable(label), columns - width - 7)}`;
    }
    stderr.write(ERASE_LINE + line);
  }

  clear(): void {
    if (this.#label !== undefined) process.stderr.write(ERASE_LINE);
    this.#label = undefined;
  }
}
