// What a sync of a subtitle file writes, and where.
import { basename, dirname, join, resolve } from 'node:path';
import { formatNamed } from '../../core/subtitles/formats/built-in.ts';
import type { OpenedFile } from '../../core/subtitles/open.ts';
import { syncedFormat } from '../../core/subtitles/retime-file.ts';
import { DoukiError } from '../../core/util/errors.ts';
import { stemOf } from '../../core/util/file-names.ts';
import { extensionOf } from '../files/names.ts';
import { checkWritable } from '../files/write.ts';
import { syncFormatOf, type SyncFormat } from './sync-format.ts';
import type { OutputOptions } from './sync-output.ts';

export interface SubtitleTarget {
  /** Without it, the file keeps its own format, or gets the nearest that can be written. */
  convertTo?: SyncFormat | 'douki';
  /** Where it goes if it is in time and is copied, which needs no writer for its format. */
  copyTo?: string;
  /** Where it goes if it is written anew. That may have another extension than was asked for, and a warning says so. */
  writeTo(): string;
}

/** It throws at once if the output is sure to be refused, as the work in between is long. */
export async function subtitleTarget(
  file: string,
  read: OpenedFile,
  wanted: string,
  options: OutputOptions,
): Promise<SubtitleTarget> {
  const checked = async (target: SubtitleTarget) => {
    const output = target.writeTo();
    await checkWritable([output], options);
    return { ...target, writeTo: () => output };
  };
  const asked = options.format ?? extensionOf(wanted);
  const format = syncedFormat(read);
  const named = formatNamed(asked, {})?.name;
  const isLikeInput = named === read.format || (!options.format && asked === extensionOf(file));
  if (asked === 'douki' || options.merge || !(isLikeInput || named === format)) {
    return checked({ convertTo: asked === 'douki' ? asked : syncFormatOf(wanted, asked), writeTo: () => wanted });
  }
  const isOwn = format === read.format;
  if (named === format || (isOwn && !read.wasPacked)) {
    return checked({ copyTo: isOwn ? wanted : undefined, writeTo: () => wanted });
  }

  const other = join(dirname(wanted), `${stemOf(basename(wanted))}.${format}`);
  const kind = isOwn ? `a .${asked} file` : read.format.toUpperCase();
  const writeTo = () => {
    // `force` was then meant for the file itself, and must not replace its neighbour.
    if (resolve(wanted) === resolve(file)) {
      throw new DoukiError('invalid-argument', `${kind} cannot be written: name a .${format} output`, { url: file });
    }
    options.onWarning?.(`${file}: ${kind} cannot be written, so the output is ${format.toUpperCase()}: ${other}`);
    return other;
  };
  return read.wasPacked ? checked({ copyTo: isOwn ? other : undefined, writeTo }) : { copyTo: wanted, writeTo };
}
