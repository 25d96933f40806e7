// The arrays of WORKSPACE in ../kernel.ts, as addresses. The host lays them out above __heap_base and sets these.
/* eslint-disable prefer-const -- assigned from outside the module */
export let input: usize = 0;
export let filter: usize = 0;
export let signal: usize = 0;
export let starts: usize = 0;
export let window: usize = 0;
export let twiddles: usize = 0;
export let power: usize = 0;
export let frames: usize = 0;
export let bins: usize = 0;
export let grades: usize = 0;
