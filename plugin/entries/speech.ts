export { SpeechDetector } from '../core/speech/detector.ts';
