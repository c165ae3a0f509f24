import { axpy, gemm, matmul, matrix, type Matrix, symmetricEigen, syrk } from '@mor/linalg';
import { NdVectorSpace } from '@mor/vectorarrays';
import { extendOrthonormal } from '../../basis/gram-schmidt.js';
import { tabulate } from '../../dense.js';
import { joined, type Sample } from './solutions.js';

/** The few numbers by which a network describes a solution. Both matrices have orthonormal rows. */
export interface Encoding {
  /** The modes, in the basis of the samples. */
  readonly modes: Matrix;
  /** For a transient model: typical trajectories of the modes' coefficients, time after time. */
  readonly trajectories: Matrix | undefined;
}

/** A sample as a network should give it. */
export interface Encoded {
  readonly codes: Matrix;
  readonly lost: Matrix;
}

/** Up to this many columns, the Gramian of all of them is cheap. */
const NARROW = 150;

/** The fewest modes, and then trajectories, that leave each part of each sample a weighted error of `accuracy`. */
export function chooseEncoding(
  samples: readonly Sample[],
  weights: readonly Float64Array[],
  accuracy: number,
  maxModes: number,
): Encoding {
  const [times, width] = samples[samples.length - 1].coordinates[0].shape;
  const states = samples.flatMap(({ coordinates }, i) =>
    coordinates.map((part, q) => padded(part, width, weights[i][q])),
  );
  const modes = principalDirections(states, accuracy, maxModes);
  if (times === 1) return { modes, trajectories: undefined };

  const length = times * modes.shape[0];
  const paths = matrix(states.length, length);
  states.forEach((state, i) => paths.data.set(matmul(state, modes.transpose(1, 0)).data, i * length));
  return { modes, trajectories: principalTrajectories(paths, accuracy / 2) };
}

/** The numbers that describe each part of a sample, one part a row, and the Gramian of what they lose. */
export function encode({ modes, trajectories }: Encoding, { coordinates, missed }: Sample): Encoded {
  const parts = coordinates.length;
  const [times, width] = coordinates[0].shape;
  const rest = padded(matrix(parts * times, width, joined(coordinates)), Math.max(width, modes.shape[1]));
  const lost = matrix(parts, parts, missed.data.slice());
  const byPart = (data: Float64Array): Matrix => matrix(parts, data.length / parts, data);
  let codes = byPart(takeOut(rest.hi(parts * times, modes.shape[1]), modes));
  addGramian(lost, byPart(rest.data));
  if (trajectories) {
    const paths = codes;
    codes = byPart(takeOut(paths, trajectories));
    addGramian(lost, paths);
  }
  return { codes, lost };
}

/** Adds the products of the rows to `gramian`. */
export function addGramian(gramian: Matrix, rows: Matrix): void {
  axpy(1, syrk(rows).data, gramian.data);
}

/** A scaled copy with more columns, which are zero. */
function padded({ data, shape: [rows, columns] }: Matrix, width: number, scale = 1): Matrix {
  const result = matrix(rows, width);
  for (let i = 0; i < rows; i++)
    for (let k = 0; k < columns; k++) result.data[i * width + k] = scale * data[i * columns + k];
  return result;
}

/** Removes from the rows their components along the directions, and returns those. */
function takeOut(rows: Matrix, directions: Matrix): Float64Array {
  const components = matmul(rows, directions.transpose(1, 0));
  gemm(components, directions, rows, { alpha: -1, beta: 1 });
  return components.data;
}

/** Long rows are first written in a basis of their own span. */
function principalTrajectories(paths: Matrix, accuracy: number): Matrix {
  const rowsOf = (M: Matrix): Matrix[] =>
    Array.from({ length: M.shape[0] }, (_, i) =>
      matrix(1, M.shape[1], M.data.subarray(i * M.shape[1], (i + 1) * M.shape[1])),
    );
  if (paths.shape[1] <= NARROW) return principalDirections(rowsOf(paths), accuracy, Infinity);
  const space = new NdVectorSpace(paths.shape[1]);
  const span = space.empty();
  const coordinates = extendOrthonormal(span, space.fromNdarray(paths, { copy: false }), { atol: accuracy / 3 });
  if (span.length === 0) return matrix(1, space.dim);
  return matmul(principalDirections(rowsOf(coordinates), accuracy, Infinity), span.toNdarray({ copy: false }));
}

/** The leading principal directions of the rows of all blocks: one at least, and enough to leave each block `accuracy`. */
function principalDirections(blocks: readonly Matrix[], accuracy: number, limit: number): Matrix {
  const [rows, width] = blocks[0].shape;
  if (width === 0) return matrix(1, 0);
  const all = matrix(blocks.length * rows, width, joined(blocks));
  // The eigenvalues ascend, so the directions to drop come first.
  const { vectors } = symmetricEigen(syrk(all.transpose(1, 0)));
  const components = matmul(all, vectors).data;
  let droppable = width - 1;
  for (let i = 0; i < blocks.length; i++) {
    for (let k = 0, square = 0; k < droppable; k++) {
      for (let row = i * rows; row < (i + 1) * rows; row++) square += components[row * width + k] ** 2;
      if (square > accuracy ** 2) droppable = k;
    }
  }
  return tabulate(Math.min(limit, width - droppable), width, (m, k) => vectors.get(k, width - 1 - m));
}
