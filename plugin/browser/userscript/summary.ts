import type { DoukiError } from '../../core/util/errors.ts';
import type { DeafReason } from '../player/types.ts';
import type { VideoStatus } from './status.ts';

const DEAF: Record<DeafReason, string> = {
  encrypted: 'This video is encrypted, so it cannot be heard.',
  'cross-origin': 'This video’s server does not let it be heard (CORS).',
  'no-audio': 'This video has no audio.',
  suspended: 'Click anywhere on the page to start listening.',
  unsupported: 'This browser gives no way to hear the video.',
};

/** How things stand with a video, in a sentence or two. */
export function summaryOf(video: VideoStatus | undefined): string {
  if (!video) return 'No video here yet.';
  if (video.reason) return Object.hasOwn(DEAF, video.reason) ? DEAF[video.reason] : DEAF.unsupported;
  if (video.loading) return 'Loading libraries…';
  if (video.sections === 0)
    return `Add a library to listen for${video.subtitles.length ? '' : ', or a subtitle file'}.`;
  const found = video.found.join(', ');
  const plain = video.simplified ? ' Lines show without their effects here.' : '';
  const live =
    video.hearing === 'webaudio' ? ' This video is heard only as it plays, so first lines may be missed.' : '';
  if (found) return `Found ${found}.${plain}${live}`;
  const sections = video.sections === 1 ? '1 section' : `${video.sections} sections`;
  return video.hearing === 'waiting' ? `Ready to listen for ${sections}.` : `Listening for ${sections}.${live}`;
}

/** An error's message with the alias left out, since the viewer knows a library by its own name. */
export const causeOf = (error: DoukiError, alias: string): string =>
  error.message.replace(alias, '').replace(/^: /, '');

export function languageName(language: string): string {
  try {
    return new Intl.DisplayNames(navigator.languages, { type: 'language' }).of(language) ?? language;
  } catch {
    return language;
  }
}

export const delayText = (delay: number): string => `${delay > 0 ? '+' : ''}${delay.toFixed(1)} s`.replace('-', '−');
