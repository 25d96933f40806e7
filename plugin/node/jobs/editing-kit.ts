import { writeFile } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { safeName } from '../../core/util/file-names.ts';
import type { Section } from '../../core/format/types.ts';
import { scriptFromCues } from '../../core/subtitles/script-from-cues.ts';
import { encodeClip, keyframesOf } from '../ffmpeg/clip.ts';
import { probeMedia } from '../ffmpeg/probe.ts';
import { chooseAudio, type TrackChoice } from '../ffmpeg/tracks.ts';
import type { OutputFile } from '../files/write.ts';
import type { JobOptions } from '../job.ts';

const TEMPLATE_CUE = { start: 0, end: 2, text: 'Replace this line' };

/** Tells Aegisub which files to open with the script. */
function withProject(script: string, clip: string, keyframes: string | undefined): string {
  const files = keyframes ? [`Video File: ${clip}`, `Keyframes File: ${keyframes}`] : [];
  const project = ['[Aegisub Project Garbage]', `Audio File: ${clip}`, ...files].join('\n');
  return script.replace(/^\[V4\+ Styles\]/m, (heading) => `${project}\n\n${heading}`);
}

/** The files with which to subtitle a section in Aegisub: its clip, a template timed against it, and its keyframes. */
export async function editingKit(
  media: string,
  section: Section,
  folder: string,
  options: JobOptions & { audioTrack?: TrackChoice },
): Promise<{ files: OutputFile[]; template: string }> {
  const info = await probeMedia(media, options.signal);
  const audioTrack = chooseAudio(info, { audioTrack: options.audioTrack });
  const picture = info.video.at(0);
  const stem = join(folder, safeName(section.name));
  const clip = `${stem}.${picture ? 'mkv' : 'mka'}`;
  const keyframes = picture && `${stem}-keyframes.txt`;
  const template = `${stem}.ass`;
  const start = section.source?.start ?? 0;
  const stretch = { start, end: start + section.duration, audioTrack };
  const script = scriptFromCues([TEMPLATE_CUE], {
    title: section.name,
    width: picture?.width,
    height: picture?.height,
  });

  let frames: number[] = [];
  const writeClip = async (destination: string) => {
    await encodeClip(info, stretch, { output: clip, destination }, options);
    if (picture) frames = await keyframesOf(destination, options.signal);
  };
  const writeKeyframes = (path: string) => writeFile(path, ['# keyframe format v1', 'fps 0', ...frames, ''].join('\n'));
  const files = [
    { path: clip, content: writeClip },
    ...(keyframes ? [{ path: keyframes, content: writeKeyframes }] : []),
    { path: template, content: withProject(script, basename(clip), keyframes && basename(keyframes)) },
  ];
  return { files, template };
}
