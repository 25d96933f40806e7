import type { DoukiError } from '../../core/errors.ts';
import type { Controller } from '../player/controller.ts';
import type { DeafReason } from '../player/types.ts';

const DEAF: Record<DeafReason, string> = {
  encrypted: 'This video is encrypted, so it cannot be heard.',
  'cross-origin': 'This video’s server does not let it be heard (CORS).',
  'no-audio': 'This video has no audio.',
  suspended: 'Click anywhere on the page to start listening.',
  unsupported: 'This browser gives no way to hear the video.',
};

/** How things stand with a video, in a sentence or two. */
export function statusOf(controller: Controller | undefined): string {
  if (!controller) return 'No video here yet. A player in a frame has an entry of its own in the manager’s menu.';
  const { state, matches } = controller;
  if (state.reason) return DEAF[state.reason];
  if (state.loading) return 'Loading libraries…';
  if (state.sections === 0) return 'Add a library to listen for.';
  const found = [...new Set(matches.map(({ section }) => section))].join(', ');
  if (found) return `Found ${found}.${state.renderer === 'text-track' ? ' Lines show as plain captions here.' : ''}`;
  const sections = state.sections === 1 ? '1 section' : `${state.sections} sections`;
  return state.hearing === 'waiting' ? `Ready to listen for ${sections}.` : `Listening for ${sections}.`;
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
