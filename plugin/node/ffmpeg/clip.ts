import type { TimeRange } from '../../core/time/ranges.ts';
import { type JobOptions, stepProgress } from '../job.ts';
import { inputArguments, type MediaInfo } from './probe.ts';
import { fileUrl, runFfmpeg, runForText } from './process.ts';

// Both put a keyframe at each change of scene and nowhere else, which is what Aegisub snaps lines to.
const X264 = ['-c:v', 'libx264', '-preset', 'veryfast', '-x264-params', 'keyint=infinite:min-keyint=1'];
const MPEG4 = ['-c:v', 'mpeg4', '-q:v', '4', '-g', '100000', '-strict', 'experimental', '-sc_threshold', '0'];

/** Encodes a stretch of the media as Matroska. A stream copy could start only on a keyframe, and so be out of time. */
export async function encodeClip(
  info: MediaInfo,
  { start, end, audioTrack }: TimeRange & { audioTrack: number },
  { output, destination }: { output: string; destination: string },
  options: JobOptions,
): Promise<void> {
  const tool = { media: info.path, signal: options.signal };
  const hasX264 = (await runForText('ffmpeg', ['-encoders'], tool)).includes(' libx264 ');
  const seconds = end - start;
  // MPEG-TS has no index, so a seek in it lands between keyframes and loses the first pictures.
  const seekTo = info.container.includes('mpeg') ? Math.max(0, start - 30) : start;
  const args = [
    ['-ss', seekTo.toFixed(6), ...inputArguments(info), '-ss', (start - seekTo).toFixed(6), '-t', seconds.toFixed(6)],
    ['-map', '0:V:0?', '-map', `0:a:${audioTrack}`, '-map_chapters', '-1'],
    ['-vf', 'crop=trunc(iw/2)*2:trunc(ih/2)*2', '-pix_fmt', 'yuv420p', ...(hasX264 ? X264 : MPEG4)],
    ['-af', 'aresample=async=1:first_pts=0', '-ac', '2', '-sample_fmt', 's16', '-c:a', 'flac'],
    ['-f', 'matroska', fileUrl(destination)],
  ];
  const report = stepProgress(options, 'Making the editing kit');
  await runFfmpeg(args.flat(), { ...tool, output, onTime: (time) => report(time, seconds) });
}

/** The numbers of a video's keyframes, counting frames in the order shown. */
export async function keyframesOf(media: string, signal?: AbortSignal): Promise<number[]> {
  const args = ['-select_streams', 'V:0', '-show_entries', 'packet=pts,flags', '-of', 'json', fileUrl(media)];
  const { packets } = JSON.parse(await runForText('ffprobe', args, { media, signal })) as {
    packets: { pts: number; flags: string }[];
  };
  return packets.sort((a, b) => a.pts - b.pts).flatMap(({ flags }, frame) => (flags.startsWith('K') ? [frame] : []));
}
