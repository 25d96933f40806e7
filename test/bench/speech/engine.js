// What the benchmark bundles and measures.
export { alignToCues, alignToSpeech } from '../../../plugin/core/speech/align.ts';
export { SpeechDetector } from '../../../plugin/core/speech/detector.ts';
export { play } from './playback.js';
