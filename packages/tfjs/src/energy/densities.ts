import { InputError } from '@mor/core';
import type { EnergySetup } from '@mor/neurom';
import type { Tensor } from '@tensorflow/tfjs';
import type { TensorFlow } from '../backend.js';

/** A small matrix at many points at once: `matrix[i][j]` holds that entry for all of them. */
export type Matrices = Tensor[][];

/** The sum of `term(0)`, …, `term(count - 1)`. */
export function sumOf(tf: TensorFlow, count: number, term: (i: number) => Tensor): Tensor {
  return Array.from({ length: count }, (_, i) => term(i)).reduce((a, b) => tf.add(a, b));
}

export function entries(d: number, entry: (i: number, j: number) => Tensor): Matrices {
  return Array.from({ length: d }, (_, i) => Array.from({ length: d }, (_, j) => entry(i, j)));
}

export function cofactors(tf: TensorFlow, A: Matrices): Matrices {
  const d = A.length;
  return entries(d, (i, j) => {
    if (d === 1) return tf.onesLike(A[0][0]);
    if (d === 2) return i === j ? A[1 - i][1 - j] : tf.neg(A[1 - i][1 - j]);
    const at = (down: number, across: number): Tensor => A[(i + down) % 3][(j + across) % 3];
    return tf.sub(tf.mul(at(1, 1), at(2, 2)), tf.mul(at(1, 2), at(2, 1)));
  });
}

/** The energy density for the displacement gradients `H`. For a nonlinear law it gives det F − 1 too, which must exceed -1. */
export function densityOf(
  tf: TensorFlow,
  { law, lambda, mu }: EnergySetup,
): (H: Matrices) => { density: Tensor; dilation?: Tensor } {
  const trace = (A: Matrices): Tensor => sumOf(tf, A.length, (i) => A[i][i]);
  const square = (A: Matrices): Tensor =>
    sumOf(tf, A.length, (i) => sumOf(tf, A.length, (j) => tf.mul(A[i][j], A[i][j])));
  const quadratic = (volume: Tensor, shear: Tensor): Tensor =>
    tf.add(tf.mul(tf.mul(volume, volume), lambda / 2), tf.mul(shear, mu));
  const hooke = (H: Matrices, extra: (i: number, j: number) => Tensor | number): Tensor => {
    const strain = entries(H.length, (i, j) => tf.mul(tf.add(tf.add(H[i][j], H[j][i]), extra(i, j)), 0.5));
    return quadratic(trace(strain), square(strain));
  };
  // det F − 1 − tr H. Forming F itself would lose a small strain in float32.
  const higherTerms = (H: Matrices): Tensor => {
    if (H.length === 1) return tf.zerosLike(H[0][0]);
    const C = cofactors(tf, H);
    const determinant = sumOf(tf, H.length, (j) => tf.mul(H[0][j], C[0][j]));
    return H.length === 2 ? determinant : tf.add(determinant, trace(C));
  };

  if (law.name === 'linear') return (H) => ({ density: hooke(H, () => 0) });
  if (law.name === 'saint-venant-kirchhoff') {
    return (H) => ({
      density: hooke(H, (i, j) => sumOf(tf, H.length, (k) => tf.mul(H[k][i], H[k][j]))),
      dilation: tf.add(trace(H), higherTerms(H)),
    });
  }
  if (law.name !== 'neo-hookean')
    throw new InputError("TensorFlow.js knows only mor's own laws. Train an energy density of your own on the CPU.");
  return (H) => {
    const higher = higherTerms(H);
    const dilation = tf.add(trace(H), higher);
    const remainder = tf.sub(dilation, tf.log1p(dilation));
    return { density: quadratic(dilation, tf.add(tf.sub(tf.mul(square(H), 0.5), higher), remainder)), dilation };
  };
}
