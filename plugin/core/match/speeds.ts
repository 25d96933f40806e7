/** How a release plays a section: section seconds for each media second, and heard hertz for each stored hertz. */
export interface Speed {
  rate: number;
  pitch: number;
}

const NTSC = 1.001;
export const PAL = 25 / (24000 / 1001);

/** The rates that frame-rate conversions give. A measured rate that could be one of these is taken to be it. */
export const USUAL_RATES = [1, NTSC, 1 / NTSC, PAL, 1 / PAL, 25 / 24, 24 / 25];

export const ORIGINAL_SPEED: Speed = { rate: 1, pitch: 1 };

/** NTSC and 25/24 are too near to their neighbours to need a search of their own. */
export const PAL_SPEEDS: Speed[] = [PAL, 1 / PAL].flatMap((rate) => [
  { rate, pitch: rate },
  { rate, pitch: 1 },
]);

/** A pair's hash bears about 0.5% of error in pitch, and 2% in rate, which sets the spacing of the other speeds. */
const oddSpeeds = (step: number, stretches: number[]): Speed[] => [
  ...Array.from({ length: 11 }, (_, i) => ({ rate: step ** (i + 1), pitch: step ** (i + 1) })),
  ...stretches.map((rate) => ({ rate, pitch: 1 })),
];

export const SLOW_SPEEDS = oddSpeeds(1 / 1.01, [0.98, 0.93, 0.905]);
export const FAST_SPEEDS = oddSpeeds(1.01, [1.02, 1.07, 1.095]);
