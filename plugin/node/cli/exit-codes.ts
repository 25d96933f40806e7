import type { ErrorCode } from '../../core/util/errors.ts';

/** The command's exit codes. Scripts rely on them, so none ever changes its meaning. */
export const EXIT = {
  success: { code: 0, meaning: 'success (for match, detect and discover, even if nothing was found)' },
  failure: { code: 1, meaning: 'reading, writing or a download failed, or a fault of ours' },
  usage: { code: 2, meaning: 'the arguments are wrong' },
  input: { code: 3, meaning: 'an input is missing, damaged or of no use' },
  exists: { code: 4, meaning: 'an output exists, and --force was not given' },
  ffmpeg: { code: 5, meaning: 'ffmpeg is not installed' },
  nothing: { code: 6, meaning: 'nothing was found, so nothing was written' },
  interrupted: { code: 130, meaning: 'stopped by Ctrl-C' },
} as const;

const BY_ERROR: Partial<Record<ErrorCode, keyof typeof EXIT>> = {
  io: 'failure',
  network: 'failure',
  internal: 'failure',
  'invalid-argument': 'usage',
  exists: 'exists',
  'ffmpeg-missing': 'ffmpeg',
  'no-match': 'nothing',
};

export const exitCodeOf = (error: ErrorCode): number => EXIT[BY_ERROR[error] ?? 'input'].code;
