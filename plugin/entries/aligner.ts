export { SubtitleSync } from '../browser/player/engine/sync/subtitle-sync.ts';
