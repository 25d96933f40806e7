export * from '../capture/file/containers.ts';
