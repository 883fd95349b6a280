/** The matrix product on which a factorisation spends its time. AssemblyScript; see docs/architecture.md. */

/** The system's BLAS, if the host found one: C ← C − sign·A·B. */
declare function hostProduct(
  c: usize,
  a: usize,
  b: usize,
  rows: i32,
  columns: i32,
  depth: i32,
  stride: i32,
  sign: f64,
): void;

/** Products with fewer multiplications than this stay here. */
let hostFrom: f64 = Infinity;

export function useHostFrom(multiplications: f64): void {
  hostFrom = multiplications;
}

export function goesToHost(rows: i32, columns: i32, depth: i32): bool {
  return f64(rows) * f64(columns) * f64(depth) >= hostFrom;
}

function subtractPair(at: usize, sum: v128, sign: v128): void {
  v128.store(at, f64x2.relaxed_nmadd(sum, sign, v128.load(at)));
}

/** Four rows by four columns, which fills the registers. `step` is the distance between columns in bytes. */
function tile(c: usize, a: usize, b: usize, depth: i32, step: usize, sign: v128): void {
  const zero = f64x2.splat(0);
  let top0 = zero, top1 = zero, top2 = zero, top3 = zero, low0 = zero, low1 = zero, low2 = zero, low3 = zero;
  for (const end = b + 8 * depth; b < end; b += 8, a += step) {
    const top = v128.load(a), low = v128.load(a, 16);
    let factor = v128.load64_splat(b);
    top0 = f64x2.relaxed_madd(top, factor, top0);
    low0 = f64x2.relaxed_madd(low, factor, low0);
    factor = v128.load64_splat(b + step);
    top1 = f64x2.relaxed_madd(top, factor, top1);
    low1 = f64x2.relaxed_madd(low, factor, low1);
    factor = v128.load64_splat(b + 2 * step);
    top2 = f64x2.relaxed_madd(top, factor, top2);
    low2 = f64x2.relaxed_madd(low, factor, low2);
    factor = v128.load64_splat(b + 3 * step);
    top3 = f64x2.relaxed_madd(top, factor, top3);
    low3 = f64x2.relaxed_madd(low, factor, low3);
  }
  subtractPair(c, top0, sign);
  subtractPair(c + 16, low0, sign);
  subtractPair(c + step, top1, sign);
  subtractPair(c + step + 16, low1, sign);
  subtractPair(c + 2 * step, top2, sign);
  subtractPair(c + 2 * step + 16, low2, sign);
  subtractPair(c + 3 * step, top3, sign);
  subtractPair(c + 3 * step + 16, low3, sign);
}

/** One row by four columns. */
function rowTile(c: usize, a: usize, b: usize, depth: i32, step: usize, sign: f64): void {
  let sum0 = 0.0, sum1 = 0.0, sum2 = 0.0, sum3 = 0.0;
  for (const end = b + 8 * depth; b < end; b += 8, a += step) {
    const entry = load<f64>(a);
    sum0 += entry * load<f64>(b);
    sum1 += entry * load<f64>(b + step);
    sum2 += entry * load<f64>(b + 2 * step);
    sum3 += entry * load<f64>(b + 3 * step);
  }
  store<f64>(c, load<f64>(c) - sign * sum0);
  store<f64>(c + step, load<f64>(c + step) - sign * sum1);
  store<f64>(c + 2 * step, load<f64>(c + 2 * step) - sign * sum2);
  store<f64>(c + 3 * step, load<f64>(c + 3 * step) - sign * sum3);
}

function column(c: usize, a: usize, b: usize, rows: i32, depth: i32, step: usize, sign: f64): void {
  const signs = f64x2.splat(sign), end = b + 8 * depth;
  for (; rows >= 4; rows -= 4, a += 32, c += 32) {
    let top = f64x2.splat(0), low = top;
    for (let from = a, k = b; k < end; k += 8, from += step) {
      const factor = v128.load64_splat(k);
      top = f64x2.relaxed_madd(v128.load(from), factor, top);
      low = f64x2.relaxed_madd(v128.load(from, 16), factor, low);
    }
    subtractPair(c, top, signs);
    subtractPair(c + 16, low, signs);
  }
  for (; rows > 0; rows--, a += 8, c += 8) {
    let sum = 0.0;
    for (let from = a, k = b; k < end; k += 8, from += step) sum += load<f64>(from) * load<f64>(k);
    store<f64>(c, load<f64>(c) - sign * sum);
  }
}

/** C ← C − sign·A·B for blocks of one column-major matrix, whose columns are `stride` entries apart. */
export function subtractProduct(
  c: usize,
  a: usize,
  b: usize,
  rows: i32,
  columns: i32,
  depth: i32,
  stride: i32,
  sign: f64,
): void {
  if (goesToHost(rows, columns, depth)) return hostProduct(c, a, b, rows, columns, depth, stride, sign);
  const step = usize(8 * stride), signs = f64x2.splat(sign);
  for (; columns >= 4; columns -= 4, b += 4 * step, c += 4 * step) {
    let i = 0;
    for (; i + 4 <= rows; i += 4) tile(c + 8 * i, a + 8 * i, b, depth, step, signs);
    for (; i < rows; i++) rowTile(c + 8 * i, a + 8 * i, b, depth, step, sign);
  }
  for (; columns > 0; columns--, b += step, c += step) column(c, a, b, rows, depth, step, sign);
}
