/** How a release plays a section: section seconds for each media second, and heard hertz for each stored hertz. */
export interface Speed {
  rate: number;
  pitch: number;
}

const NTSC = 1.001;
const PAL = 25 / (24000 / 1001);

/** The rates that frame-rate conversions give. A measured rate that could be one of these is taken to be it. */
export const USUAL_RATES = [1, NTSC, 1 / NTSC, PAL, 1 / PAL, 25 / 24, 24 / 25];

export const ORIGINAL_SPEED: Speed = { rate: 1, pitch: 1 };

/** NTSC and 25/24 are too near to their neighbours to need a search of their own. */
export const PAL_SPEEDS: Speed[] = [PAL, 1 / PAL].flatMap((rate) => [
  { rate, pitch: rate },
  { rate, pitch: 1 },
]);

const steps = (size: number, count: number) =>
  Array.from({ length: count }, (_, i) => [size ** (i + 1), size ** -(i + 1)]).flat();

/** Everything else from 0.9 to 1.1. A pair's hash bears about 0.5% of error in pitch, and 2% in rate. */
export const ODD_SPEEDS: Speed[] = [
  ...steps(1.01, 11).map((rate) => ({ rate, pitch: rate })),
  ...[0.905, 0.93, 0.98, 1.02, 1.07, 1.095].map((rate) => ({ rate, pitch: 1 })),
];
