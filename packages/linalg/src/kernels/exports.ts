/** A sparse matrix of `size` × `size` blocks, in compressed rows. */
export type BlockMatrix = [nodes: number, size: number, pointers: number, neighbours: number, values: number];

/** The kernels that threads can share. Each takes the number of a task and of a thread, then these arguments. */
export interface Tasks {
  multiplySquare: [
    rows: number,
    cols: number,
    depth: number,
    a: number,
    b: number,
    c: number,
    alpha: number,
    beta: number,
    lower: number,
  ];
  multiplySparse: [
    rowsPerTask: number,
    rows: number,
    pointers: number,
    columns: number,
    values: number,
    x: number,
    y: number,
    strip: number,
    strips: number,
  ];
  multiplyRowGroups: [
    tasks: number,
    groups: number,
    count: number,
    columns: number,
    values: number,
    rows: number,
    cols: number,
    strips: number,
    x: number,
    y: number,
  ];
  multiplyBlocks: [...matrix: BlockMatrix, x: number, y: number];
  relaxBlocks: [...matrix: BlockMatrix, x: number, b: number, y: number, ofX: number, ofY: number, ofResidual: number];
  factorRun: [space: number, panels: number, runs: number];
  addChildBlock: [space: number, child: number, pivots: number, target: number, toPanel: number];
  factorBlock: [space: number, panel: number, pivots: number, strips: number, left: number, top: number];
  updateBlock: [space: number, panel: number, pivots: number, border: number, update: number];
  substituteForward: [fronts: number, count: number, borders: number, panels: number, x: number, stride: number];
  substituteBackward: Tasks['substituteForward'];
  substituteOneForward: Tasks['substituteForward'];
  substituteOneBackward: Tasks['substituteForward'];
}

/** The exports of assembly/index.ts, where they are described. Addresses and strides are in bytes. */
export type Kernels = Record<keyof Tasks, (task: number, thread: number, ...args: number[]) => void> & {
  pack(
    rows: number,
    depth: number,
    from: number,
    rowStride: number,
    colStride: number,
    to: number,
    stripStride: number,
  ): void;
  unpack(rows: number, depth: number, from: number, to: number, stride: number): void;
  copyRows(rows: number, length: number, from: number, fromStride: number, to: number, toStride: number): void;
  beginOrdering(
    size: number,
    pointers: number,
    weights: number,
    stages: number,
    lists: number,
    spareLists: number,
    capacity: number,
    cleared: number,
  ): void;
  finishOrdering(size: number, byStage: number, order: number): number;
  innerProducts(pairs: number, length: number, few: number, four: number, stride: number, to: number): void;
  addCombinations(
    pairs: number,
    count: number,
    length: number,
    weights: number,
    rows: number,
    stride: number,
    to: number,
  ): void;
  solveFourSums(
    size: number,
    termCount: number,
    terms: number,
    weights: number,
    x: number,
    factor: number,
    ratios: number,
  ): void;
  clear(to: number, count: number): void;
  advanceLanes(
    rows: number,
    factors: number,
    p: number,
    q: number,
    x: number,
    r: number,
    scales: number,
    scaled: number,
  ): void;
  turnLanes(rows: number, factors: number, scales: number, scaled: number, p: number): void;
  dotScaledLanes(rows: number, factors: number, scales: number, scaled: number, y: number): void;
  dotLanes(rows: number, factors: number, x: number, y: number): void;
  combineLanes(rows: number, ofX: number, x: number, ofY: number, y: number): number;
  countNodeTasks(nodes: number): number;
  countSquares(rows: number, cols: number): number;
  factorFront(thread: number, space: number, panels: number, index: number): void;
};

/** The number of strips that hold `rows` rows. A strip is four rows, stored column by column. */
export function stripsOf(rows: number): number {
  return (rows + 3) >> 2;
}

/** `rows`, rounded up to whole strips. */
export function padded(rows: number): number {
  return (rows + 3) & ~3;
}
