// The arrays of WORKSPACE in ../kernel.ts. Their addresses are constants, which cost a loop no register and no load.
export const input = memory.data(INPUT_BYTES, 16);
export const filter = memory.data(FILTER_BYTES, 16);
export const signal = memory.data(SIGNAL_BYTES, 16);
export const starts = memory.data(STARTS_BYTES, 16);
export const window = memory.data(WINDOW_BYTES, 16);
export const twiddles = memory.data(TWIDDLES_BYTES, 16);
export const power = memory.data(POWER_BYTES, 16);
export const frames = memory.data(FRAMES_BYTES, 16);
export const bins = memory.data(BINS_BYTES, 16);
export const grades = memory.data(GRADES_BYTES, 16);
export const energies = memory.data(ENERGIES_BYTES, 16);
