// The kernel in AssemblyScript, with 128-bit SIMD. ../kernel.ts says what each function does.
// scripts/targets/kernel.mjs compiles it, and passes in the upper-case constants from the TypeScript side.
export * from './memory';
export { decimateByThree, halve, mix, resample } from './resample';
export { transform } from './transform';
export { pick } from './pick';
