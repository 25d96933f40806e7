const KEYS_BY_CODE: Record<string, string | undefined> = { Minus: '-', Equal: '=' };

/**
 * The key of a shortcut, in lower case. A Latin layout goes by the letter that it types, so that AZERTY and Dvorak keep
 * their own places. A key that types another script, as in Russian, Greek or Thai, goes by its place on a US keyboard.
 */
export function shortcutKey({ key, code }: Pick<KeyboardEvent, 'key' | 'code'>): string {
  const isOtherScript = /^[\p{L}\p{M}]+$/u.test(key) && !/\p{Script=Latin}/u.test(key);
  const byPlace = isOtherScript ? (/^Key([A-Z])$/.exec(code)?.[1] ?? KEYS_BY_CODE[code]) : undefined;
  return (byPlace ?? key).toLowerCase();
}
