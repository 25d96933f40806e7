// The kernel in AssemblyScript, with 128-bit SIMD. ../layout.ts says what each function does.
// scripts/targets/vad.mjs compiles it, and passes in the upper-case constants from there.
export const floats = memory.data(4 * MEMORY_FLOATS, 64);
/** For each input that is not zero: where its weights are in a block, and its value. */
const active = memory.data(8 * MAX_INPUTS + 8, 16);

export function dense(matrix: i32, input: i32, inputs: i32, output: i32, outputs: i32, floor: f32): void {
  let end = active;
  for (let i = 0; i < inputs; i++) {
    const value = load<f32>(4 * (input + i), floats);
    store<i32>(end, 4 * BLOCK * (i + 1));
    store<f32>(end, value, 4);
    end += 8 * usize(value != 0);
  }
  const floors = f32x4.splat(floor);
  for (let done = 0; done < outputs; done += BLOCK) {
    const block = floats + 4 * (matrix + done * (inputs + 1));
    let s0 = v128.load(block);
    let s1 = v128.load(block, 16);
    let s2 = v128.load(block, 32);
    let s3 = v128.load(block, 48);
    let s4 = v128.load(block, 64);
    let s5 = v128.load(block, 80);
    let s6 = v128.load(block, 96);
    let s7 = v128.load(block, 112);
    for (let at = active; at < end; at += 8) {
      const weights = block + load<i32>(at);
      const value = v128.load32_splat(at, 4);
      s0 = f32x4.add(s0, f32x4.mul(value, v128.load(weights)));
      s1 = f32x4.add(s1, f32x4.mul(value, v128.load(weights, 16)));
      s2 = f32x4.add(s2, f32x4.mul(value, v128.load(weights, 32)));
      s3 = f32x4.add(s3, f32x4.mul(value, v128.load(weights, 48)));
      s4 = f32x4.add(s4, f32x4.mul(value, v128.load(weights, 64)));
      s5 = f32x4.add(s5, f32x4.mul(value, v128.load(weights, 80)));
      s6 = f32x4.add(s6, f32x4.mul(value, v128.load(weights, 96)));
      s7 = f32x4.add(s7, f32x4.mul(value, v128.load(weights, 112)));
    }
    const to = floats + 4 * (output + done);
    v128.store(to, f32x4.pmax(s0, floors));
    v128.store(to, f32x4.pmax(s1, floors), 16);
    v128.store(to, f32x4.pmax(s2, floors), 32);
    v128.store(to, f32x4.pmax(s3, floors), 48);
    v128.store(to, f32x4.pmax(s4, floors), 64);
    v128.store(to, f32x4.pmax(s5, floors), 80);
    v128.store(to, f32x4.pmax(s6, floors), 96);
    v128.store(to, f32x4.pmax(s7, floors), 112);
  }
}

/** The [7/6] Padé approximant, which is within 1e-4 of tanh up to where it reaches 1. */
function tanh(wide: v128): v128 {
  const x = f32x4.pmin(f32x4.pmax(wide, f32x4.splat(-4.97)), f32x4.splat(4.97));
  const square = f32x4.mul(x, x);
  let above = f32x4.add(square, f32x4.splat(378));
  above = f32x4.add(f32x4.mul(above, square), f32x4.splat(17325));
  above = f32x4.add(f32x4.mul(above, square), f32x4.splat(135135));
  let below = f32x4.add(f32x4.mul(square, f32x4.splat(28)), f32x4.splat(3150));
  below = f32x4.add(f32x4.mul(below, square), f32x4.splat(62370));
  below = f32x4.add(f32x4.mul(below, square), f32x4.splat(135135));
  return f32x4.div(f32x4.mul(x, above), below);
}

function sigmoid(x: v128): v128 {
  const half = f32x4.splat(0.5);
  return f32x4.add(half, f32x4.mul(half, inline.always(tanh(f32x4.mul(half, x)))));
}

export function lstm(gates: i32, cell: i32, hidden: i32): void {
  for (let unit = 0; unit < STATE; unit += 4) {
    const gate = floats + 4 * (gates + unit);
    const kept = f32x4.mul(sigmoid(v128.load(gate, 4 * STATE)), v128.load(4 * (cell + unit), floats));
    const next = f32x4.add(kept, f32x4.mul(sigmoid(v128.load(gate)), tanh(v128.load(gate, 8 * STATE))));
    v128.store(4 * (cell + unit), next, floats);
    v128.store(4 * (hidden + unit), f32x4.mul(sigmoid(v128.load(gate, 12 * STATE)), tanh(next)), floats);
  }
}
