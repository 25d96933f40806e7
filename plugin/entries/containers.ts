export * from '../browser/capture/file/containers.ts';
export * from '../browser/capture/hls/playlist-audio.ts';
