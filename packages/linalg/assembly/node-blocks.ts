// Products of four vectors with a sparse matrix of dense blocks, one for each pair of neighbouring nodes.
// The four values of an unknown lie side by side, so that one pass over the matrix serves them all.
// `size` is the number of unknowns at a node: 1, 2 or 3. Task t takes `NODES_PER_TASK` rows of blocks.

const NODES_PER_TASK = 512;

/** The number of tasks for so many rows of blocks. */
export function countNodeTasks(nodes: i32): i32 {
  return (nodes + NODES_PER_TASK - 1) / NODES_PER_TASK;
}

/** y = A x, in double precision. */
export function multiplyBlocks(
  task: i32,
  _thread: i32,
  nodes: i32,
  size: i32,
  pointers: usize,
  neighbours: usize,
  values: usize,
  x: usize,
  y: usize,
): void {
  for (let node = task * NODES_PER_TASK, last = min(nodes, node + NODES_PER_TASK); node < last; node++) {
    if (size == 3) inline.always(multiplyRow(3, node, pointers, neighbours, values, x, y));
    else if (size == 2) inline.always(multiplyRow(2, node, pointers, neighbours, values, x, y));
    else inline.always(multiplyRow(1, node, pointers, neighbours, values, x, y));
  }
}

/**
 * y = ofX x + ofY y + ofResidual (b − A x), in single precision: a step of a smoother, a residual or a transfer.
 * A term whose factor is zero is not read, and `b` may be -1 for zero.
 */
export function relaxBlocks(
  task: i32,
  _thread: i32,
  nodes: i32,
  size: i32,
  pointers: usize,
  neighbours: usize,
  values: usize,
  x: usize,
  b: usize,
  y: usize,
  ofX: f32,
  ofY: f32,
  ofResidual: f32,
): void {
  for (let node = task * NODES_PER_TASK, last = min(nodes, node + NODES_PER_TASK); node < last; node++) {
    if (size == 3) inline.always(relaxRow(3, node, pointers, neighbours, values, x, b, y, ofX, ofY, ofResidual));
    else if (size == 2) inline.always(relaxRow(2, node, pointers, neighbours, values, x, b, y, ofX, ofY, ofResidual));
    else inline.always(relaxRow(1, node, pointers, neighbours, values, x, b, y, ofX, ofY, ofResidual));
  }
}

// The functions below are inlined with a constant `size`, which removes their branches.

// prettier-ignore
function multiplyRow(size: u32, node: u32, pointers: usize, neighbours: usize, values: usize, x: usize, y: usize): void {
  let low0 = f64x2(0, 0), high0 = low0, low1 = low0, high1 = low0, low2 = low0, high2 = low0;
  const first = load<u32>(pointers + 4 * node);
  const end = neighbours + 4 * load<u32>(pointers + 4 * node, 4);
  let block = values + 8 * size * size * first;
  for (let p = neighbours + 4 * first; p != end; p += 4, block += 8 * size * size) {
    const from = x + 32 * size * load<u32>(p);
    let low = v128.load(from), high = v128.load(from, 16);
    let a = v128.load64_splat(block);
    low0 = add64(low0, a, low); high0 = add64(high0, a, high);
    if (size == 1) continue;
    a = v128.load64_splat(block + 8 * size);
    low1 = add64(low1, a, low); high1 = add64(high1, a, high);
    if (size == 3) { a = v128.load64_splat(block, 48); low2 = add64(low2, a, low); high2 = add64(high2, a, high); }
    low = v128.load(from, 32); high = v128.load(from, 48);
    a = v128.load64_splat(block, 8);
    low0 = add64(low0, a, low); high0 = add64(high0, a, high);
    a = v128.load64_splat(block + 8 * size, 8);
    low1 = add64(low1, a, low); high1 = add64(high1, a, high);
    if (size == 2) continue;
    a = v128.load64_splat(block, 56); low2 = add64(low2, a, low); high2 = add64(high2, a, high);
    low = v128.load(from, 64); high = v128.load(from, 80);
    a = v128.load64_splat(block, 16); low0 = add64(low0, a, low); high0 = add64(high0, a, high);
    a = v128.load64_splat(block, 40); low1 = add64(low1, a, low); high1 = add64(high1, a, high);
    a = v128.load64_splat(block, 64); low2 = add64(low2, a, low); high2 = add64(high2, a, high);
  }
  const to = y + 32 * size * node;
  v128.store(to, low0); v128.store(to, high0, 16);
  if (size > 1) { v128.store(to, low1, 32); v128.store(to, high1, 48); }
  if (size > 2) { v128.store(to, low2, 64); v128.store(to, high2, 80); }
}

// prettier-ignore
function relaxRow(
  size: u32, node: u32, pointers: usize, neighbours: usize, values: usize,
  x: usize, b: usize, y: usize, ofX: f32, ofY: f32, ofResidual: f32,
): void {
  let sum0 = f32x4(0, 0, 0, 0), sum1 = sum0, sum2 = sum0;
  const first = load<u32>(pointers + 4 * node);
  const end = neighbours + 4 * load<u32>(pointers + 4 * node, 4);
  let block = values + 4 * size * size * first;
  for (let p = neighbours + 4 * first; p != end; p += 4, block += 4 * size * size) {
    const from = x + 16 * size * load<u32>(p);
    sum0 = f32x4.add(sum0, rowTimes32(size, block, from));
    if (size > 1) sum1 = f32x4.add(sum1, rowTimes32(size, block + 4 * size, from));
    if (size > 2) sum2 = f32x4.add(sum2, rowTimes32(size, block + 24, from));
  }
  const at = 16 * size * node;
  update(at, sum0, x, b, y, ofX, ofY, ofResidual);
  if (size > 1) update(at + 16, sum1, x, b, y, ofX, ofY, ofResidual);
  if (size > 2) update(at + 32, sum2, x, b, y, ofX, ofY, ofResidual);
}

// prettier-ignore
function rowTimes32(size: u32, row: usize, x: usize): v128 {
  let sum = f32x4.mul(v128.load32_splat(row), v128.load(x));
  if (size > 1) sum = f32x4.add(sum, f32x4.mul(v128.load32_splat(row, 4), v128.load(x, 16)));
  if (size > 2) sum = f32x4.add(sum, f32x4.mul(v128.load32_splat(row, 8), v128.load(x, 32)));
  return sum;
}

// prettier-ignore
function update(at: usize, product: v128, x: usize, b: usize, y: usize, ofX: f32, ofY: f32, ofResidual: f32): void {
  const residual = <i32>b == -1 ? f32x4.neg(product) : f32x4.sub(v128.load(b + at), product);
  let value = f32x4.mul(f32x4.splat(ofResidual), residual);
  if (ofX != 0) value = f32x4.add(value, f32x4.mul(f32x4.splat(ofX), v128.load(x + at)));
  if (ofY != 0) value = f32x4.add(value, f32x4.mul(f32x4.splat(ofY), v128.load(y + at)));
  v128.store(y + at, value);
}

// prettier-ignore
function add64(sum: v128, a: v128, x: v128): v128 {
  return f64x2.add(sum, f64x2.mul(a, x));
}
