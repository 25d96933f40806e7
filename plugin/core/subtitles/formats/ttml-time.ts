import type { XmlElement } from './xml.ts';

/** Gives the seconds of a time expression, or NaN, by the frame and tick rates of the document `root`. */
export function timeReader({ attributes }: XmlElement): (expression: string) => number {
  const parameter = (name: string) => Number(attributes.get(name)) || undefined;
  const [numerator = 1, denominator = 1] = attributes.get('frameRateMultiplier')?.trim().split(/\s+/).map(Number) ?? [];
  const nominalRate = parameter('frameRate') ?? 30;
  const frameRate = (nominalRate * numerator) / denominator;
  const subFrameRate = parameter('subFrameRate') ?? 1;
  const tickRate = parameter('tickRate') ?? (parameter('frameRate') ? frameRate * subFrameRate : 1);
  const units: Record<string, number> = { h: 3600, m: 60, s: 1, ms: 0.001, f: 1 / frameRate, t: 1 / tickRate };
  const smpte = attributes.get('timeBase') === 'smpte';
  const dropsFrames = attributes.get('dropMode') === 'dropNTSC';

  return (expression) => {
    const offset = /^(\d+(?:\.\d*)?|\.\d+)(h|ms|m|s|f|t)?$/.exec(expression.trim());
    if (offset) return +offset[1] * units[offset[2] ?? 's'];

    const clock = /^(?:(\d+):)?(\d\d?):(\d\d?)(?:[.,](\d+)|[:;](\d+)(?:\.(\d+))?)?$/.exec(expression.trim());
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
