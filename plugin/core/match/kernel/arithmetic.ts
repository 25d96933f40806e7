/** value | 0. Adding 1.5 × 2^52 leaves the integer in the low bits, which is quicker than a cast and its checks. */
export function whole(value: f64): i32 {
  return i32(reinterpret<i64>(trunc(value) + 6755399441055744.0));
}

/** A mask of the lowest `count` bits, of at most 63. */
export function lowBits(count: i32): u64 {
  return (u64(1) << count) - 1;
}
