// Matroska as mkvmerge and older muxers write it, which ffmpeg cannot.
import { readFileSync, writeFileSync } from 'node:fs';
import { concat, uintBytes } from '../../../../plugin/core/util/bytes.ts';
import { element } from '../../../../plugin/core/containers/matroska/ebml-writer.ts';
import { childrenOf, dataOf } from '../../../../plugin/core/containers/matroska/ebml.ts';
import { ID } from '../../../../plugin/core/containers/matroska/schema.ts';

const HEADER = element(ID.EBML, [element(ID.DocType, 'matroska')]);
const FIRST_NUMBER = 11;

/** Each track is `{ codec, type, entry, blocks }`, and each block `[start, end, data, addition]` in seconds. */
function partsOf(tracks) {
  const entries = tracks.map(({ codec = 'S_TEXT/UTF8', type = 17, entry = {} }, i) =>
    element(ID.TrackEntry, [
      ...Object.entries({
        TrackNumber: FIRST_NUMBER + i,
        TrackUID: 99 + i,
        TrackType: type,
        CodecID: codec,
        ...entry,
      }).map(([name, value]) => element(ID[name], value)),
    ]),
  );
  const clusters = tracks.flatMap(({ blocks }, i) =>
    blocks.map(([start, end, data, addition]) => {
      const group = [
        element(ID.Block, concat([[0x80 + FIRST_NUMBER + i], uintBytes(0, 3), Buffer.from(data)])),
        element(ID.BlockDuration, 1000 * (end - start)),
        addition ? element(ID.BlockAdditions, [element(ID.BlockMore, [element(ID.BlockAdditional, addition)])]) : [],
      ];
      return element(ID.Cluster, [element(ID.Timestamp, 1000 * start), element(ID.BlockGroup, group)]);
    }),
  );
  return { entries, clusters };
}

/** A file of subtitles alone. */
export function matroska(tracks, ...more) {
  const { entries, clusters } = partsOf(tracks);
  return concat([HEADER, element(ID.Segment, [element(ID.Tracks, entries), ...more, ...clusters])]);
}

/** Writes the Matroska file `from` to `to`, with more tracks and other elements. */
export function withTracks(from, to, tracks, ...more) {
  const own = childrenOf(dataOf(childrenOf(new Uint8Array(readFileSync(from))), ID.Segment));
  const { entries, clusters } = partsOf(tracks);
  const copied = (wanted) => own.filter(({ id }) => id === wanted).map(({ id, data }) => element(id, data));
  const list = element(ID.Tracks, [
    ...childrenOf(dataOf(own, ID.Tracks)).map(({ id, data }) => element(id, data)),
    ...entries,
  ]);
  const segment = [...copied(ID.Info), list, ...more, ...copied(ID.Cluster), ...clusters];
  writeFileSync(to, concat([HEADER, element(ID.Segment, segment)]));
  return to;
}

const EDITION_FLAG_ORDERED = 0x45dd;

const atom = (start, end, title, ...more) =>
  element(ID.ChapterAtom, [
    element(ID.ChapterUID, 1 + 100 * start + end),
    element(ID.ChapterTimeStart, start * 1e9),
    ...(end ? [element(ID.ChapterTimeEnd, end * 1e9)] : []),
    element(ID.ChapterDisplay, [element(ID.ChapString, title)]),
    ...more,
  ]);

/** Two editions. The default is ordered, and plays its opening from another file. */
export const ORDERED_CHAPTERS = element(ID.Chapters, [
  element(ID.EditionEntry, [atom(0, 0, 'Other edition')]),
  element(ID.EditionEntry, [
    element(ID.EditionFlagDefault, 1),
    element(EDITION_FLAG_ORDERED, 1),
    atom(0, 0, 'Prologue'),
    atom(0, 90, 'Opening', element(ID.ChapterSegmentUUID, new Uint8Array(16).fill(7))),
    atom(8, 20, 'Part A'),
  ]),
]);
