import { checkOptions } from '@mor/core';
import { type CellBlock, type QuadratureRule, referenceElement } from '@mor/mesh';
import type { Device, EnergySetup, Integrator } from '@mor/neurom';
import type { Scalar, Tensor } from '@tensorflow/tfjs';
import { type BackendOption, loadTensorFlow, type TensorFlow } from '../backend.js';
import { cofactors, densityOf, entries, type Matrices, sumOf } from './densities.js';

/** A `device` for `trainField` and `descendPgd`. The energy and its automatic gradients are computed in float32. */
export async function tfjsDevice(options: BackendOption = {}): Promise<Device> {
  checkOptions('tfjsDevice', options, ['backend']);
  const tf = await loadTensorFlow(options.backend);
  return (setup) => integrator(tf, setup);
}

/** A block of cells with its shape functions at the quadrature points, as (nodes of a cell, points) matrices. */
interface Block {
  readonly connectivity: Int32Array;
  readonly cells: number;
  readonly weights: number[];
  readonly shape: number[][];
  /** One for each reference coordinate. */
  readonly slopes: number[][][];
}

function integrator(tf: TensorFlow, setup: EnergySetup): Integrator {
  const { mesh, rules } = setup;
  const d = mesh.dimension;
  const blocks = mesh.blocks.map((block, b) => tabulate(block, rules[b]));
  const density = densityOf(tf, setup);
  // Coordinates far from the origin would have no digits left for the size of a cell.
  const [origin] = mesh.bounds();

  /** The energy of one block, and whether the law admits it. */
  function integrate(block: Block, nodes: Tensor, u: Tensor, data: Tensor): { energy: Tensor; admissible: boolean } {
    const { connectivity, cells, weights } = block;
    const indices = tf.tensor1d(connectivity, 'int32');
    // The gradient of `unstack` fails on a single column, which is what a bar has.
    const columns = (table: Tensor): Tensor[] =>
      Array.from({ length: table.shape[1]! }, (_, k) => tf.reshape(tf.slice(table, [0, k], [-1, 1]), [cells, -1]));
    const inCells = (field: Tensor): Tensor[] => columns(tf.gather(field, indices));
    const [X, U] = [inCells(nodes), inCells(u)];
    const [shape, ...slopes] = [block.shape, ...block.slopes].map((table) => tf.tensor2d(table));
    const alongReference = (field: Tensor[]): Matrices => entries(d, (i, k) => tf.matMul(field[i], slopes[k]));
    const [J, G] = [alongReference(X), alongReference(U)];
    const C = cofactors(tf, J);
    const determinant = sumOf(tf, d, (k) => tf.mul(J[0][k], C[0][k]));
    const state = density(
      entries(d, (i, j) =>
        tf.div(
          sumOf(tf, d, (k) => tf.mul(G[i][k], C[j][k])),
          determinant,
        ),
      ),
    );
    const [modulus, ...force] = columns(data);
    const work = sumOf(tf, d, (i) => tf.mul(force[i], tf.matMul(U[i], shape)));
    const integrand = tf.sub(tf.mul(modulus, state.density), work);
    return {
      energy: tf.sum(tf.mul(integrand, tf.mul(tf.abs(determinant), weights))),
      admissible: !state.dilation || state.dilation.dataSync().every((value: number) => value > -1),
    };
  }

  return ({ nodes, u, data }, gradient) =>
    tf.tidy(() => {
      let admissible = true;
      const total = (X: Tensor, U: Tensor, all: Tensor): Scalar => {
        let first = 0;
        return sumOf(tf, blocks.length, (b) => {
          const count = blocks[b].cells * blocks[b].weights.length;
          const part = integrate(blocks[b], X, U, tf.slice(all, (first += count) - count, count));
          admissible &&= part.admissible;
          return part.energy;
        }) as Scalar;
      };
      const table = (values: Float64Array, width: number): Tensor =>
        tf.tensor2d(new Float32Array(values), [values.length / width, width]);
      const centred = nodes.map((x, i) => x - origin[i % d]);
      const { value, grads } = tf.valueAndGrads(total)([table(centred, d), table(u, d), table(data, d + 1)]);
      [gradient.nodes, gradient.u, gradient.data].forEach((out, i) => out?.set(grads[i].dataSync()));
      return admissible ? value.dataSync()[0] : Infinity;
    });
}

function tabulate({ type, connectivity }: CellBlock, { points, weights }: QuadratureRule): Block {
  const element = referenceElement(type);
  const { nodeCount, dimension: d } = element;
  const atPoints = (fill: (xi: Float64Array, out: Float64Array) => void, width: number, k: number): number[][] => {
    const out = new Float64Array(nodeCount * width);
    return Array.from({ length: nodeCount }, (_, a) =>
      Array.from(weights, (_, q) => {
        fill(points.subarray(q * d, (q + 1) * d), out);
        return out[a * width + k];
      }),
    );
  };
  return {
    connectivity,
    cells: connectivity.length / nodeCount,
    weights: [...weights],
    shape: atPoints(element.shape, 1, 0),
    slopes: Array.from({ length: d }, (_, k) => atPoints(element.gradient, d, k)),
  };
}
