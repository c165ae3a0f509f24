import { axpy, dot, gemm, matmul, matrix, type Matrix, symmetricEigen } from '@mor/linalg';
import { row } from '../rows.js';
import type { AxisTables } from './axis-quadrature.js';
import type { SolidEnergy } from './solid-energy.js';

/** The modes of a network, in space and at the quadrature points of each parameter. */
export interface Tables {
  readonly space: Matrix;
  readonly axes: readonly AxisTables[];
}

/** Returns the mean energy over the parameters, and adds its gradient to `out`. */
export type Mean = (energy: SolidEnergy, at: Tables, out: Tables & { nodes: Float64Array | undefined }) => number;

/** For any law: one pass over the mesh at each point of the tensor rule. */
export const sampledMean: Mean = (energy, { space, axes }, out) => {
  const [modes, dofs] = space.shape;
  const sizes = axes.map((axis) => axis.modes.shape[1]);
  const indices = sizes.map(() => 0);
  const product = (table: keyof AxisTables, i: number, except = -1): number =>
    axes.reduce((all, axis, k) => (k === except ? all : all * axis[table].data[i * sizes[k] + indices[k]]), 1);
  const pullBack = (table: keyof AxisTables, i: number, slope: number): void =>
    out.axes.forEach((axis, k) => (axis[table].data[i * sizes[k] + indices[k]] += slope * product(table, i, k)));

  const u = new Float64Array(dofs);
  let total = 0;
  do {
    u.fill(0);
    for (let m = 0; m < modes; m++) axpy(product('modes', m), row(space, m), u);
    const theta = Float64Array.from(energy.terms, ({ scale }, t) => scale * product('terms', t));
    total += energy.evaluate(u, theta, out.nodes);
    if (!(total < Infinity)) return Infinity;
    for (let m = 0; m < modes; m++) {
      axpy(product('modes', m), energy.forces, row(out.space, m));
      pullBack('modes', m, dot(energy.forces, row(space, m)));
    }
    energy.terms.forEach(({ scale }, t) => pullBack('terms', t, scale * energy.shares[t]));
  } while (advance(indices, sizes));
  return total;
};

/** For the linear law, whose mean splits into means over single parameters: a few passes for each mode and term. */
export const separatedMean: Mean = (energy, at, out) =>
  energy.terms.reduce((total, { slot }, t) => total + (slot === 0 ? stiffnessMean : loadMean)(energy, t, at, out), 0);

type TermMean = (energy: SolidEnergy, t: number, at: Tables, out: Parameters<Mean>[2]) => number;

/** ½ Σₘₙ (Uₘᵀ K Uₙ) Πₖ mean(α aₘₖ aₙₖ). */
const stiffnessMean: TermMean = (energy, t, { space, axes }, out) => {
  const [modes, dofs] = space.shape;
  const forces = matrix(modes, dofs);
  for (let m = 0; m < modes; m++) {
    energy.evaluate(row(space, m), alone(energy, t));
    row(forces, m).set(energy.forces);
  }
  const projected = matmul(space, forces.transpose(1, 0)).data;
  const means = axes.map(({ modes: values, terms }) => {
    const weights = row(terms, t);
    const weighted = values.data.map((value, i) => value * weights[i % weights.length]);
    return matmul(matrix(modes, weights.length, weighted), values.transpose(1, 0)).data;
  });
  const coupling = matrix(modes, modes, entrywise(means));
  gemm(coupling, forces, out.space, { beta: 1 });
  axes.forEach(({ modes: values, terms }, k) => {
    const count = terms.shape[1];
    matmul(matrix(modes, modes, entrywise(means.with(k, projected))), values).data.forEach((slope, i) => {
      out.axes[k].modes.data[i] += slope * terms.data[t * count + (i % count)];
      out.axes[k].terms.data[t * count + (i % count)] += (slope * values.data[i]) / 2;
    });
  });
  if (out.nodes) {
    // In the eigenvectors of the coupling, the mean is a sum of energies of single fields.
    const { values, vectors } = symmetricEigen(coupling);
    const fields = matmul(vectors.transpose(1, 0), space);
    values.forEach((value, i) => energy.evaluate(row(fields, i), alone(energy, t, value), out.nodes));
  }
  return dot(projected, coupling.data) / 2;
};

/** −Σₘ (f·Uₘ) Πₖ mean(α aₘₖ). */
const loadMean: TermMean = (energy, t, { space, axes }, out) => {
  const [modes, dofs] = space.shape;
  const means = axes.map((axis) =>
    Float64Array.from({ length: modes }, (_, m) => dot(row(axis.modes, m), row(axis.terms, t))),
  );
  const coefficients = entrywise(means);
  const field = new Float64Array(dofs);
  coefficients.forEach((coefficient, m) => axpy(coefficient, row(space, m), field));
  const value = energy.evaluate(field, alone(energy, t), out.nodes);
  coefficients.forEach((coefficient, m) => axpy(coefficient, energy.forces, row(out.space, m)));
  const work = coefficients.map((_, m) => dot(energy.forces, row(space, m)));
  axes.forEach((axis, k) =>
    entrywise(means.with(k, work)).forEach((slope, m) => {
      axpy(slope, row(axis.terms, t), row(out.axes[k].modes, m));
      axpy(slope, row(axis.modes, m), row(out.axes[k].terms, t));
    }),
  );
  return value;
};

/** The coefficients that select term `t`. */
function alone({ terms }: SolidEnergy, t: number, factor = 1): Float64Array {
  return Float64Array.from(terms, ({ scale }, other) => (other === t ? factor * scale : 0));
}

/** The entrywise product of one or more arrays. */
export function entrywise(arrays: readonly Float64Array[]): Float64Array {
  return arrays[0].map((_, i) => arrays.reduce((product, array) => product * array[i], 1));
}

/** Steps to the next point of a tensor grid, and returns whether there is one. */
function advance(indices: number[], sizes: readonly number[]): boolean {
  for (let k = indices.length - 1; k >= 0; k--) {
    if (++indices[k] < sizes[k]) return true;
    indices[k] = 0;
  }
  return false;
}
