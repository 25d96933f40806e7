import { DoukiError } from '../../core/util/errors.ts';

const CAUSES: Record<string, string> = {
  ENOENT: 'no such file or folder',
  ENOTDIR: 'part of this path is not a folder',
  EEXIST: 'part of this path is not a folder',
  EISDIR: 'this is a folder, not a file',
  EACCES: 'permission denied',
  EPERM: 'permission denied',
  EROFS: 'the disk is read-only',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'the file is too large for this disk',
  ENAMETOOLONG: 'the name is too long',
};

/** The `ENOENT`-like code of an error from Node, if it has one. */
export const systemCode = (error: unknown): string | undefined =>
  error instanceof Error && 'syscall' in error ? (error as NodeJS.ErrnoException).code : undefined;

/** Rewords an error from the file system so that it names `path`. Other errors come back as they are. */
export function fileError(error: unknown, path: string): unknown {
  const code = systemCode(error);
  if (!code) return error;
  const message = CAUSES[code] ?? (error as Error).message;
  return new DoukiError(code === 'ENOENT' ? 'not-found' : 'io', message, { url: path, cause: error });
}

/** Awaits a file operation and rewords its failure. */
export async function onFile<T>(path: string, operation: Promise<T>): Promise<T> {
  try {
    return await operation;
  } catch (error) {
    throw fileError(error, path);
  }
}
