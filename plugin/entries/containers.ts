export * from '../browser/capture/file/containers.ts';
