export * from '../player/engine/subtitles.ts';
