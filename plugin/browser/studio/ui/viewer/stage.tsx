import { useSignal } from '@preact/signals';
import type { ComponentChildren } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { toDoukiError } from '../../../../core/util/errors.ts';
import type { Match } from '../../../../core/match/types.ts';
import type { TimeRange } from '../../../../core/time/ranges.ts';
import { assetsIn } from '../../../render/assets.ts';
import { Overlay } from '../../../render/overlay.ts';
import type { Subtitles } from '../../../render/types.ts';
import { isCancelled, notifyError } from '../../state/activity.ts';
import type { Media } from '../../state/media.ts';
import { playsOwnAudio, standInAudio } from '../../state/preview-audio.ts';
import { formatTime } from '../format.ts';
import { IconButton } from '../icon.tsx';
import { Note } from '../parts.tsx';
import { MissingGlyphs } from './missing-glyphs.tsx';
import type { Playback, Transport } from './playback.ts';
import { matchesWithin } from './section-transport.ts';
import { playAlong } from './stand-in-audio.ts';

interface StageProps {
  media: Media;
  playback: Playback;
  /** A script in media time, and its fonts. */
  subtitles: Subtitles | undefined;
  /** Where to draw them. Default: everywhere. */
  range?: TimeRange;
  /** Where a script in section time lies in the media. `range` is then in section time too. */
  matches?: readonly Match[];
  /** The clock that is shown and played by, if it is not the media's. */
  clock?: { transport: Transport; duration: number };
  /** More controls for the bar. */
  children?: ComponentChildren;
}

/** The picture, with subtitles drawn over it by jassub, and the playback controls. */
export function Stage({ media, playback, subtitles, range, matches, clock, children }: StageProps) {
  const { transport, duration } = clock ?? { transport: playback, duration: media.duration };
  const frame = useRef<HTMLDivElement>(null);
  const video = useRef<HTMLVideoElement>(null);
  const overlay = useRef<Overlay>(undefined);
  const isMuted = useSignal(false);
  const lacking = useSignal<'picture' | 'everything' | undefined>(undefined);
  const silence = useSignal<string | undefined>(undefined);

  useEffect(() => {
    const element = video.current;
    if (!element) return undefined;
    lacking.value = silence.value = undefined;
    return load(element, media, playback, {
      onLacking: (what) => (lacking.value = what),
      onSilent: (reason) => (silence.value = reason),
    });
  }, [media]);

  useEffect(() => {
    if (!video.current || !subtitles) return overlay.current?.show([], new Map());
    overlay.current ??= new Overlay(video.current, { assets: assetsIn(import.meta.url), onError: notifyError });
    const { start, end } = range ?? { start: 0, end: Infinity };
    const offset = playback.offset.value;
    const match = {
      section: '',
      start: start + offset,
      end: end + offset,
      sectionStart: start,
      rate: 1,
      confidence: 1,
    };
    const shown = matches && range ? matchesWithin(matches, range) : matches;
    const placed = shown?.map((at) => ({ ...at, section: '', start: at.start + offset, end: at.end + offset }));
    overlay.current.show(placed ?? [match], new Map([['', subtitles]]));
  }, [subtitles, matches, range?.start, range?.end, playback.offset.value]);
  useEffect(() => () => overlay.current?.dispose(), []);

  const isPlaying = playback.isPlaying.value;
  return (
    <div class="stage">
      <div class="picture" ref={frame}>
        <video ref={video} playsInline preload="auto" muted={isMuted.value} onClick={() => transport.toggle()} />
        {lacking.value && (
          <p class="picture-note">
            This browser cannot {lacking.value === 'picture' ? `show ${media.videoCodec} video` : 'play this file'}.
            Only the preview is affected: everything you download will be complete.
          </p>
        )}
      </div>
      <div class="transport">
        <IconButton
          icon={isPlaying ? 'pause' : 'play'}
          label={isPlaying ? 'Pause' : 'Play'}
          disabled={lacking.value === 'everything'}
          onClick={() => transport.toggle()}
        />
        <Clock playback={transport} duration={duration} />
        {children}
        <IconButton
          icon={isMuted.value ? 'muted' : 'sound'}
          label={isMuted.value ? 'Unmute' : 'Mute'}
          onClick={() => (isMuted.value = !isMuted.value)}
        />
        {document.fullscreenEnabled && (
          <IconButton icon="expand" label="Full screen" onClick={() => frame.current?.requestFullscreen()} />
        )}
      </div>
      {silence.value && lacking.value !== 'everything' && (
        <Note kind="warning">The preview has no sound: {silence.value}.</Note>
      )}
      {subtitles && <MissingGlyphs subtitles={subtitles} />}
    </div>
  );
}

function Clock({ playback, duration }: { playback: Transport; duration: number }) {
  return (
    <span class="clock">
      {formatTime(playback.time.value)} <span class="hint">/ {formatTime(duration, 0)}</span>
    </span>
  );
}

/** Puts the media in the element, or as much of it as the browser can play. Gives a function that takes it out. */
function load(
  video: HTMLVideoElement,
  media: Media,
  playback: Playback,
  { onLacking, onSilent }: { onLacking(what: 'picture' | 'everything'): void; onSilent(reason: string): void },
): () => void {
  const url = URL.createObjectURL(media.file);
  const loading = new AbortController();
  const detach = playback.attach(video, media.origin);
  const cannotPlay = () => onSilent(`this browser cannot play its ${media.audioTracks[media.audioTrack].codec} audio`);
  let standIn: string | undefined;
  let stopAudio: (() => void) | undefined;

  /** Without the picture, the chosen track can still be heard. */
  const fallBack = () => {
    stopAudio?.();
    if (!standIn || video.src === standIn) return onLacking('everything');
    onLacking('picture');
    video.volume = 1;
    video.src = standIn;
  };
  const playStandIn = (blob: Blob) => {
    if (loading.signal.aborted) return;
    standIn = URL.createObjectURL(blob);
    if (video.error) fallBack();
    else stopAudio = playAlong(video, standIn, () => playback.time.value, cannotPlay);
  };

  // No sound is better than another track's. `muted` is left to the person.
  video.volume = playsOwnAudio(media) ? 1 : 0;
  if (!media.isAudible) cannotPlay();
  else if (!playsOwnAudio(media)) {
    standInAudio(media, loading.signal).then(playStandIn, (error) => {
      if (!loading.signal.aborted) onSilent(isCancelled(error) ? 'you cancelled it' : toDoukiError(error).message);
    });
  }

  video.onloadeddata = () => media.videoCodec && !video.videoWidth && onLacking('picture');
  video.onerror = fallBack;
  video.src = url;
  return () => {
    loading.abort();
    detach();
    stopAudio?.();
    video.onloadeddata = video.onerror = null;
    video.removeAttribute('src');
    video.load();
    URL.revokeObjectURL(url);
    if (standIn) URL.revokeObjectURL(standIn);
  };
}
