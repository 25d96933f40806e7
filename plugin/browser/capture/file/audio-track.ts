// Which of a file's audio tracks the element is playing, and how to decode it. mediabunny's primary track goes by bit
// rate, as no browser does.
import type { InputAudioTrack } from 'mediabunny';
import type { AudioConfig } from '../../../core/containers/types.ts';
import { isFirefox } from '../browser.ts';
import { enabledAudioTrack } from './enabled-track.ts';

/** The codecs that browsers differ on. One that lacks a track's codec passes over the track. */
const OPTIONAL_CODECS = /^(ac-3|ec-3|dts)/;

async function isPlayable(track: InputAudioTrack, media: HTMLMediaElement): Promise<boolean> {
  const codec = await track.getCodecParameterString();
  return !!codec && (!OPTIONAL_CODECS.test(codec) || !!media.canPlayType(`audio/mp4; codecs="${codec}"`));
}

/**
 * The track that the element says it plays. Where it does not say, it is the first that the browser can play, whatever
 * the flags, except that Chromium passes over an MP4's disabled tracks. That was measured with a tone on each track.
 */
export async function playingTrack(
  tracks: InputAudioTrack[],
  isMp4: boolean,
  media: HTMLMediaElement,
): Promise<InputAudioTrack | undefined> {
  const playable: InputAudioTrack[] = [];
  const enabled: InputAudioTrack[] = [];
  for (const track of tracks) {
    if (!(await isPlayable(track, media))) continue;
    playable.push(track);
    // mediabunny gives the flag that enables an MP4's track as `default`.
    if (!isMp4 || (await track.getDisposition()).default) enabled.push(track);
  }
  // A track's `id` differs between browsers, as does which tracks they list. Their order is the file's.
  const { index, count } = enabledAudioTrack(media);
  const listed = [tracks, playable, enabled].find(({ length }) => length === count);
  return listed?.[index] ?? (isFirefox() ? playable : enabled)[0] ?? tracks[0];
}

/** Undefined if mediabunny does not know the codec. */
export async function configOf(track: InputAudioTrack): Promise<AudioConfig | undefined> {
  const config = await track.getDecoderConfig();
  if (!config) return undefined;
  const { codec, sampleRate, numberOfChannels, description: bytes } = config;
  const description = ArrayBuffer.isView(bytes)
    ? new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.byteLength).slice()
    : bytes && new Uint8Array(bytes);
  return { codec, sampleRate, numberOfChannels, description };
}
