// The matcher's inner loops in AssemblyScript, with 128-bit SIMD. ../votes/voter.ts and ../hits/hit-finder.ts say what
// they do. scripts/targets/match-kernel.mjs compiles them, and passes in the upper-case constants from the TypeScript side.
export * from './memory';
export { gather, pair } from './pairs';
export { accumulate, count, file, useIndex } from './filing';
export { vote } from './votes';
export { addToTable, finishTable, startTable } from './table';
export { findHits } from './hits';
