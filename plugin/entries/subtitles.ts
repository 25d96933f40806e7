export * from '../browser/player/engine/subtitles.ts';
