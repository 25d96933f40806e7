// Two lanes, the stream above and the sections below, with a ribbon for each match. A cut or a break shows as a gap.
// A plain subtitle file has a ribbon for each line, which leans once the line has moved.
import type { Douki, Match, TimeRange } from '../../plugin/entries/attach.ts';
import { element } from './dom.ts';

const SVG = 'http://www.w3.org/2000/svg';
/** The share of its lane that is left empty after each section, where there are several. */
const SECTION_GAP = 0.03;
/** Keeps the first seconds of a match from filling the whole lane, and then shrinking as more is heard. */
const MIN_LANE_SECONDS = 40;

/** Turns a time into a percentage of a lane's width. */
type Scale = (seconds: number) => number;

const sectionTimeAt = (match: Match, time: number) => match.sectionStart + (time - match.start) * match.rate;
const sectionRange = (match: Match) => ({ start: match.sectionStart, end: sectionTimeAt(match, match.end) });

function clock(seconds: number): string {
  const whole = Math.max(0, Math.round(seconds));
  return `${Math.floor(whole / 60)}:${String(whole % 60).padStart(2, '0')}`;
}

const period = ({ start, end }: TimeRange) => `${clock(start)}–${clock(end)}`;

function bar(className: string, { start, end }: TimeRange, scale: Scale, text = ''): HTMLElement {
  const made = element('span', className, element('b', '', text));
  Object.assign(made.style, { left: `${scale(start)}%`, width: `${scale(end) - scale(start)}%` });
  return made;
}

/** Lays the matched sections side by side, each as long as its furthest match. */
function layOutSections(matches: readonly Match[]): Map<string, { length: number; scale: Scale }> {
  const lengths = new Map<string, number>();
  for (const match of matches) {
    lengths.set(match.section, Math.max(lengths.get(match.section) ?? 0, sectionRange(match).end));
  }
  const sum = [...lengths.values()].reduce((total, length) => total + length, 0);
  const gap = SECTION_GAP * sum;
  const total = Math.max(sum + gap * (lengths.size - 1), MIN_LANE_SECONDS);
  let next = 0;
  return new Map(
    [...lengths].map(([name, length]) => {
      const offset = next;
      next += length + gap;
      return [name, { length, scale: (seconds) => (100 * (offset + seconds)) / total }];
    }),
  );
}

function ribbon([topLeft, topRight]: number[], [left, right]: number[]): SVGElement {
  const path = document.createElementNS(SVG, 'path');
  const down = `C${topLeft} .5 ${left} .5 ${left} 1`;
  const up = `C${right} .5 ${topRight} .5 ${topRight} 0`;
  path.setAttribute('d', `M${topLeft} 0${down}H${right}${up}Z`);
  return path;
}

/** Keeps `root` showing what `douki` has heard and matched, and `list` saying the same in words, until it is disposed. */
export function showTimeline(root: HTMLElement, list: HTMLElement, video: HTMLVideoElement, douki: Douki): void {
  const streamLane = element('div', 'lane stream');
  const sectionLane = element('div', 'lane');
  const [streamHead, sectionHead] = [0, 1].map(() => element('span', 'playhead'));
  const ribbons = document.createElementNS(SVG, 'svg');
  ribbons.setAttribute('viewBox', '0 0 100 1');
  ribbons.setAttribute('preserveAspectRatio', 'none');
  const sectionLabel = element('span', '');
  root.replaceChildren(element('span', '', 'Stream'), streamLane, ribbons, sectionLabel, sectionLane);
  list.replaceChildren();

  // A live stream has no duration, and is shown as far as it has been heard.
  const span = (): TimeRange =>
    Number.isFinite(video.duration)
      ? { start: 0, end: video.duration }
      : { start: douki.heard[0]?.start ?? 0, end: douki.heard.at(-1)?.end ?? 1 };
  const inStream: Scale = (seconds) =>
    100 * Math.min(1, Math.max(0, (seconds - span().start) / (span().end - span().start)));

  function seek(time: number): void {
    video.currentTime = time;
    // A refusal to play leaves the video paused at the right place.
    video.play().catch(() => {});
  }

  function movePlayheads(): void {
    const time = video.currentTime;
    const match = douki.matches.find(({ start, end }) => start <= time && time < end);
    const section =
      match && (douki.lines.length ? { scale: inStream } : layOutSections(douki.matches).get(match.section));
    streamHead.style.left = `${inStream(time)}%`;
    sectionHead.hidden = !section;
    if (section) sectionHead.style.left = `${section.scale(sectionTimeAt(match, time))}%`;
  }

  function drawSections(): void {
    for (const [name, { length, scale }] of layOutSections(douki.matches)) {
      sectionLane.append(bar('section', { start: 0, end: length }, scale));
      for (const match of douki.matches.filter(({ section }) => section === name)) {
        const part = sectionRange(match);
        streamLane.append(bar('match', match, inStream));
        sectionLane.append(bar('match', part, scale, period(part)));
        ribbons.append(ribbon([match.start, match.end].map(inStream), [part.start, part.end].map(scale)));
      }
    }
  }

  function drawLines(): void {
    const kind = douki.state.subtitles[0]?.by ? 'match' : 'unplaced';
    for (const line of douki.lines) {
      sectionLane.append(bar(kind, line, inStream));
      const match = douki.matches.find((each) => each.sectionStart < line.end && line.start < sectionRange(each).end);
      if (!match) continue;
      const [start, end] = [line.start, line.end].map((time) => match.start + (time - match.sectionStart) / match.rate);
      streamLane.append(bar(kind, { start, end }, inStream));
      ribbons.append(ribbon([start, end].map(inStream), [line.start, line.end].map(inStream)));
    }
  }

  function draw(): void {
    streamLane.replaceChildren(...douki.heard.map((range) => bar('heard', range, inStream)));
    sectionLane.replaceChildren();
    ribbons.replaceChildren();
    sectionLabel.textContent = douki.lines.length ? 'File' : 'Song';
    if (douki.lines.length) drawLines();
    else drawSections();
    streamLane.append(streamHead);
    sectionLane.append(sectionHead);
    movePlayheads();
  }

  /** Buttons are reused, so that the one with the focus keeps it while its match grows. */
  function describe(): void {
    while (list.children.length > douki.matches.length) list.lastElementChild?.remove();
    douki.matches.forEach((match, index) => {
      const button = list.querySelectorAll('button')[index] ?? element('button', '');
      if (!button.isConnected) list.append(element('li', '', button));
      button.replaceChildren(
        element('b', '', `${period(match)} · ${match.section}`),
        `From ${clock(match.sectionStart)}, at ${(100 * match.rate).toFixed(1)}% speed`,
      );
      button.onclick = () => seek(match.start);
    });
  }

  streamLane.onclick = ({ clientX }) => {
    const { left, width } = streamLane.getBoundingClientRect();
    seek(span().start + ((clientX - left) / width) * (span().end - span().start));
  };
  const shown = new AbortController();
  video.addEventListener('timeupdate', movePlayheads, { signal: shown.signal });
  video.addEventListener('durationchange', draw, { signal: shown.signal });
  douki.on('heard', draw);
  douki.on('match', draw);
  douki.on('statechanged', draw);
  douki.on('match', describe);
  douki.on('dispose', () => shown.abort());
  draw();
}
