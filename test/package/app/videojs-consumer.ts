// Apart from consumer.ts because video.js's own types make `videojs` callable only under bundler resolution.
import videojs from 'video.js';
import type { Douki } from 'videojs-douki';

videojs('player').douki({ syncUrl: 'douki.json' }) satisfies Douki;
// @ts-expect-error There is no such option.
videojs('player').douki({ url: 'douki.json' });
