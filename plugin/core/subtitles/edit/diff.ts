// What two lists have in common: the letters of a line, the rows of lyrics, or the lines of a script.

/** A place in the first list, and the place in the second that goes with it. */
export type Pair = [number, number];

/** Cells of the table. A longer change is taken as one replacement. A judgement: 1,000 by 1,000 items. */
const MAX_CELLS = 1e6;

/** The pairs, in order, whose scores have the greatest sum. Of equal choices it takes the earliest. 0 is no pair. */
export function bestPairs(rows: number, columns: number, score: (row: number, column: number) => number): Pair[] {
  const sums = Array.from({ length: rows + 1 }, () => new Uint32Array(columns + 1));
  for (let i = rows - 1; i >= 0; i--) {
    for (let j = columns - 1; j >= 0; j--) {
      sums[i][j] = Math.max(sums[i + 1][j + 1] + score(i, j), sums[i + 1][j], sums[i][j + 1]);
    }
  }
  const pairs: Pair[] = [];
  for (let i = 0, j = 0; i < rows && j < columns;) {
    if (score(i, j) && sums[i][j] === sums[i + 1][j + 1] + score(i, j)) pairs.push([i++, j++]);
    else if (sums[i + 1][j] >= sums[i][j + 1]) i++;
    else j++;
  }
  return pairs;
}

/** The pairs of a longest common subsequence. */
export function commonSubsequence(a: readonly string[], b: readonly string[]): Pair[] {
  let [head, tail] = [0, 0];
  const shorter = Math.min(a.length, b.length);
  while (head < shorter && a[head] === b[head]) head++;
  while (head + tail < shorter && a.at(-1 - tail) === b.at(-1 - tail)) tail++;
  const [rows, columns] = [a.length - head - tail, b.length - head - tail];
  const middle = rows * columns > MAX_CELLS ? [] : bestPairs(rows, columns, (i, j) => +(a[head + i] === b[head + j]));
  return [
    ...Array.from({ length: head }, (_, i): Pair => [i, i]),
    ...middle.map(([i, j]): Pair => [head + i, head + j]),
    ...Array.from({ length: tail }, (_, i): Pair => [a.length - tail + i, b.length - tail + i]),
  ];
}

/** A three-way merge, line by line, of two texts that were made from `base`. Undefined if they change one line. */
export function mergeTexts(base: string, ours: string, theirs: string): string | undefined {
  const before = base.split('\n');
  const changesOf = (text: string) => {
    const after = text.split('\n');
    let [from, next] = [0, 0];
    return [...commonSubsequence(before, after), [before.length, after.length]].flatMap(([i, j]) => {
      const change = { from, to: i, lines: after.slice(next, j) };
      [from, next] = [i + 1, j + 1];
      return change.to > change.from || change.lines.length ? change : [];
    });
  };
  const changes = [...changesOf(ours), ...changesOf(theirs)].sort((a, b) => a.from - b.from || a.to - b.to);
  const parts: string[][] = [];
  let copied = 0;
  for (const [i, change] of changes.entries()) {
    if (JSON.stringify(change) === JSON.stringify(changes[i - 1])) continue;
    if (change.from < copied) return undefined;
    parts.push(before.slice(copied, change.from), change.lines);
    copied = change.to;
  }
  return [...parts.flat(), ...before.slice(copied)].join('\n');
}
