// Only type-checked. Each @ts-expect-error proves that a type is not `any`.
import { DoukiError, type Match } from 'videojs-douki';
import { attach } from 'videojs-douki/attach';
import { createMatcher, exportScript, readDouki, type Section } from 'videojs-douki/core';
import { loadLibrary, matchMedia } from 'videojs-douki/node';

const douki = attach(document.createElement('video'), { syncUrl: ['a.douki', new URL('b.douki', location.href)] });
douki.on('match', ({ matches }) => matches satisfies readonly Match[]);
douki.on('error', ({ error }) => error satisfies DoukiError);
// @ts-expect-error There is no such event.
douki.on('matched', () => {});
// @ts-expect-error It is not a video.
attach(document.body);

const section: Section = readDouki(new Uint8Array());
const matcher = await createMatcher([section]);
exportScript(matcher.matches(), [section]) satisfies string;
// @ts-expect-error A chunk needs its time.
matcher.push({ channels: [], sampleRate: 48000 });

(await matchMedia('episode.mkv', await loadLibrary(['library']))) satisfies Match[];
// @ts-expect-error The media is a path.
await matchMedia(1, await loadLibrary(['library']));

export const codeOf = (error: unknown) => (error instanceof DoukiError ? error.code : undefined);
