import { isOpen, started, type Pass } from '../../../state/lyrics.ts';

/** The words around the next tap: what has been sung, what is being sung, and what the next tap starts. */
export function Prompter({ rows, lead }: Pick<Pass, 'rows' | 'lead'>) {
  let counted = 0;
  const numbered = rows.map((row) => row.map((text) => ({ text, place: counted++ })));
  const next = started.value;
  const nextRow = numbered.findIndex((row) => row.some(({ place }) => place === next));
  const middle = nextRow < 0 ? rows.length - 1 : nextRow;
  const stateOf = (place: number) => {
    if (place === next) return 'next';
    if (place === next - 1 && isOpen.value) return 'singing';
    return place < next ? 'sung' : '';
  };
  return (
    <div class="prompter">
      {[middle - 1, middle, middle + 1].map((i) => (
        <p key={i} dir="auto" class={i === middle ? 'middle' : ''}>
          {i < 0 && lead}
          {numbered[i]?.map(({ text, place }) => (
            <span key={place} class={stateOf(place)}>
              {text}
            </span>
          ))}
        </p>
      ))}
    </div>
  );
}
