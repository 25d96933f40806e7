export { SubtitleFiles } from '../browser/player/subtitle-files/subtitle-files.ts';
