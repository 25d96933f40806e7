export const IS_FIREFOX = globalThis.navigator?.userAgent.includes('Firefox/') ?? false;
