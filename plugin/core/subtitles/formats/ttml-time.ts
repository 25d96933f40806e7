import { formatTimestamp, timestampStyle, VTT_TIME } from '../timestamp.ts';
import type { XmlElement } from './xml.ts';

const OFFSET = /^(\d+(?:\.\d*)?|\.\d+)(h|ms|m|s|f|t)?$/;
const CLOCK = /^(?:(\d+):)?(\d\d?):(\d\d?)(?:[.,](\d+)|[:;](\d+)(?:\.(\d+))?)?$/;

function ratesOf({ attributes }: XmlElement) {
  const parameter = (name: string) => Number(attributes.get(name)) || undefined;
  const [numerator = 1, denominator = 1] = attributes.get('frameRateMultiplier')?.trim().split(/\s+/).map(Number) ?? [];
  const nominalRate = parameter('frameRate') ?? 30;
  const frameRate = (nominalRate * numerator) / denominator;
  const subFrameRate = parameter('subFrameRate') ?? 1;
  const tickRate = parameter('tickRate') ?? (parameter('frameRate') ? frameRate * subFrameRate : 1);
  const units: Record<string, number> = { h: 3600, m: 60, s: 1, ms: 0.001, f: 1 / frameRate, t: 1 / tickRate };
  const smpte = attributes.get('timeBase') === 'smpte';
  const dropsFrames = attributes.get('dropMode') === 'dropNTSC';
  return { nominalRate, frameRate, subFrameRate, units, smpte, dropsFrames };
}

/** Gives the seconds of a time expression, or NaN, by the frame and tick rates of the document `root`. */
export function timeReader(root: XmlElement): (expression: string) => number {
  const { nominalRate, frameRate, subFrameRate, units, smpte, dropsFrames } = ratesOf(root);
  return (expression) => {
    const offset = OFFSET.exec(expression.trim());
    if (offset) return +offset[1] * units[offset[2] ?? 's'];

    const clock = CLOCK.exec(expression.trim());
    if (!clock) return NaN;
    const [, hours = '0', minutes, seconds, fraction = '0', frames = '0', subFrames = '0'] = clock;
    const wholeMinutes = +hours * 60 + +minutes;
    const whole = wholeMinutes * 60 + +seconds + Number(`0.${fraction}`);
    if (!smpte) return whole + (+frames + +subFrames / subFrameRate) / frameRate;
    // A time code numbers frames. Drop-frame code skips two numbers in each minute but the tenth.
    const dropped = dropsFrames ? 2 * (wholeMinutes - Math.floor(wholeMinutes / 10)) : 0;
    return (whole * nominalRate + +frames - dropped) / frameRate;
  };
}

/** The reverse of `timeReader`. A time is written in the form of the expression `like`. */
export function timeWriter(root: XmlElement): (seconds: number, like?: string) => string {
  const { nominalRate, frameRate, units, smpte, dropsFrames } = ratesOf(root);
  const clock = (seconds: number) => formatTimestamp(seconds * 1000, VTT_TIME).slice(0, -4);

  return (time, like = smpte ? '00:00:00:00' : '00:00:00.000') => {
    const seconds = Math.max(0, time);
    const offset = OFFSET.exec(like.trim());
    if (offset) {
      const unit = units[offset[2] ?? 's'];
      // As many decimals as a millisecond needs, but whole frames.
      const decimals = offset[2] === 'f' ? 0 : Math.max(0, Math.ceil(Math.log10(unit * 1000)));
      return Number((seconds / unit).toFixed(decimals)) + (offset[2] ?? '');
    }
    if (!CLOCK.exec(like.trim())?.[5]) {
      const labelled = smpte ? (seconds * frameRate) / nominalRate : seconds;
      return formatTimestamp(labelled * 1000, timestampStyle(like, VTT_TIME));
    }

    let [whole, frames] = [Math.floor(seconds), Math.round((seconds % 1) * frameRate)];
    if (smpte) {
      const number = Math.round(seconds * frameRate);
      const label = number + (dropsFrames ? droppedBefore(number, nominalRate) : 0);
      [whole, frames] = [Math.floor(label / nominalRate), label % nominalRate];
    } else if (frames >= nominalRate) [whole, frames] = [whole + 1, 0];
    return clock(whole) + (like.includes(';') ? ';' : ':') + String(frames).padStart(2, '0');
  };
}

/** How many numbers drop-frame code has skipped by a frame. */
function droppedBefore(frame: number, nominalRate: number): number {
  const [perMinute, perTen] = [60 * nominalRate - 2, 600 * nominalRate - 18];
  return 18 * Math.floor(frame / perTen) + 2 * Math.max(0, Math.floor(((frame % perTen) - 2) / perMinute));
}
