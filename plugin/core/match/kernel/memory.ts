// The arrays that the host reads or writes. Their addresses are constants, which cost a loop no register and no load.

/** Peaks of one block, with room to read a few vectors past the last. */
export const heardFrames = memory.data(4 * (MAX_BLOCK_PEAKS + 32), 16);
export const heardBins = memory.data(4 * (MAX_BLOCK_PEAKS + 32), 16);
export const heardGrades = memory.data(4 * (MAX_BLOCK_PEAKS + 32), 16);

/** The frame and the frequency step of some of a section's peaks. */
export const sliceCodes = memory.data(8 * (SLICE + LOOK_AHEAD), 16);

/** As in a Voter. */
export const leaders = memory.data(16 * MAX_BUSY_CELLS, 16);

/** As in a PeakHits. */
export const hitFrames = memory.data(4 * MAX_SOUGHT, 16);
export const hitBins = memory.data(4 * MAX_SOUGHT, 16);
export const hitCells = memory.data(4 * MAX_SOUGHT, 16);
export const ratios = memory.data(4 * MAX_SOUGHT, 16);
export const frameErrors = memory.data(4 * MAX_SOUGHT, 16);
export const binErrors = memory.data(4 * MAX_SOUGHT, 16);
export const likelihoods = memory.data(8 * STEPS * LEVELS, 16);

/** Constants that are not integers. The host fills them in from their namesakes. */
export const salience = memory.data(4 * 3, 16);
export const survivals = memory.data(8 * LEVELS, 16);
export const inTime = memory.data(4 * (TABLE_SIZE + 1), 16);
export const inFrequency = memory.data(4 * (TABLE_SIZE + 1), 16);
export const frameTaps = memory.data(4 * FRACTIONS * TAPS, 16);
export const stepTaps = memory.data(4 * FRACTIONS * TAPS, 16);
