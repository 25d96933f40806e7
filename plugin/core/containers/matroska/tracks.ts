import type { Bytes } from '../../util/bytes.ts';
import type { TrackFlag, TrackTraits } from '../types.ts';
import { element } from './ebml-writer.ts';
import { type Element, textOf, uintOf } from './ebml.ts';
import type { MatroskaFile } from './file.ts';
import { ID } from './schema.ts';

const FLAG_IDS: [TrackFlag, number][] = [
  ['forced', ID.FlagForced],
  ['commentary', ID.FlagCommentary],
  ['hearing-impaired', ID.FlagHearingImpaired],
  ['visual-impaired', ID.FlagVisualImpaired],
  ['visual-impaired', ID.FlagTextDescriptions],
];
/** WebM says the same with the codec. */
const FLAG_CODECS = new Map<string, TrackFlag>([
  ['D_WEBVTT/CAPTIONS', 'hearing-impaired'],
  ['D_WEBVTT/DESCRIPTIONS', 'visual-impaired'],
]);

export interface MatroskaTrack {
  number: number;
  /** One of `TRACK_TYPE`. */
  type: number;
  codec: string;
  traits: Required<Pick<TrackTraits, 'flags'>> & TrackTraits;
  entry: Element[];
}

export const tracksOf = (file: MatroskaFile): MatroskaTrack[] =>
  file.tracks.map((entry) => {
    const codec = textOf(entry, ID.CodecID);
    const flags = FLAG_IDS.filter(([, id]) => uintOf(entry, id, 0)).map(([flag]) => flag);
    const traits = {
      // English is Matroska's default.
      language: textOf(entry, ID.LanguageBCP47) || textOf(entry, ID.Language) || 'eng',
      label: textOf(entry, ID.Name) || undefined,
      isDefault: uintOf(entry, ID.FlagDefault, 1) === 1,
      flags: [...new Set(flags.concat(FLAG_CODECS.get(codec) ?? []))],
    };
    return { number: uintOf(entry, ID.TrackNumber, 0), type: uintOf(entry, ID.TrackType, 0), codec, traits, entry };
  });

/** The elements that state a subtitle track's flags. */
export const flagElements = ({ flags = [] }: TrackTraits): Bytes[] =>
  FLAG_IDS.filter(([flag, id]) => flags.includes(flag) && id !== ID.FlagVisualImpaired).map(([, id]) => element(id, 1));
