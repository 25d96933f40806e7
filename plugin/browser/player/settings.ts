import type { SettingsStorage } from './types.ts';

const KEY = 'videojs-douki';
const VERSION = 1;

/** What the viewer has chosen. What they have not is absent, and follows the site's options. */
export interface Choices {
  enabled?: boolean;
  language?: string;
  delay?: number;
}

/** The viewer's choices, remembered where storage allows. Storage that is blocked, full or garbled is no error. */
export class Settings {
  choices: Choices;
  readonly #storage: () => SettingsStorage | null;

  constructor(storage?: SettingsStorage | null) {
    // Even naming `localStorage` throws in a sandboxed frame.
    this.#storage = () => (storage === undefined ? localStorage : storage);
    this.choices = this.#read();
  }

  choose(change: Choices): void {
    this.choices = { ...this.choices, ...change };
    try {
      // Another player may have stored a choice since this one was made.
      this.#storage()?.setItem(KEY, JSON.stringify({ version: VERSION, ...this.#read(), ...change }));
    } catch {
      // The choice still holds for this visit.
    }
  }

  #read(): Choices {
    try {
      const { version, enabled, language, delay } = JSON.parse(this.#storage()?.getItem(KEY) ?? '{}');
      if (version !== VERSION) return {};
      return {
        ...(typeof enabled === 'boolean' && { enabled }),
        ...(typeof language === 'string' && { language }),
        ...(Number.isFinite(delay) && { delay }),
      };
    } catch {
      return {};
    }
  }
}
