import type { Mu } from '@mor/functions';
import { cholesky, identity, matmul, matrix, type Matrix } from '@mor/linalg';
import type { Mesh } from '@mor/mesh';
import type { Preconditioner } from '@mor/optim';
import { forEachCellNode, type MovingNodes } from '../adapt/moving-nodes.js';
import { entrywise } from '../energy/means.js';
import type { InterpPara } from '../network/interp-para.js';
import type { Network } from '../network/network.js';
import { centreGradients } from './centre-gradients.js';
import { nodalRule } from '../pgd/parameter-rule.js';
import { row, rowsFrom } from '../rows.js';
import type { LinearTwin } from './energy-descent.js';
import { clearUnselected, type Selection, viewWeights, type Weights } from './weights.js';

/** Modes can be nearly dependent, and the factors change within an epoch. */
const DAMPING = 1e-6;
/** The stiffness against moving nodes where the field is linear, as a share of the mean. */
const LEAST_STIFFNESS = 0.01;
/** The energy's curvature in a parameter node, in units of its share of the energy and of its spacing. */
const PARAMETER_NODE_STIFFNESS = 0.1;

interface Context {
  readonly twin: LinearTwin;
  readonly centre: Mu;
  readonly selection: Selection;
  readonly moving: MovingNodes | undefined;
  readonly unit: number;
  /** A typical elastic modulus. */
  readonly modulus: number;
}

/** Approximates the inverse Hessian of the mean energy by its diagonal blocks, with the linear stiffness for the law's. */
export function energyPreconditioner(network: Network, context: Context): Preconditioner {
  const { twin, centre, selection, unit } = context;
  const { firstSpace, firstFactor } = selection;
  const { spaceModes, parameterModes } = network;
  const [modes] = spaceModes.shape;
  const { operator } = twin.model;
  const masses = parameterModes.map((factor) => nodalRule(factor, false).weights);
  const gramians = parameterModes.map((factor, k) => gramian(factor, masses[k]));
  const coupling = entrywise([new Float64Array(modes * modes).fill(1), ...gramians]);
  const spaceInverse = trailingInverse(coupling, modes, firstSpace);
  const U = operator.source.fromNdarray(spaceModes);
  const factorInverses = gramians.map((_, k) =>
    trailingInverse(entrywise(gramians.with(k, operator.apply2(U, U, centre).data)), modes, firstFactor),
  );
  const moveNodes = context.moving && nodeStep(network, coupling, context, context.moving);

  return (gradient, result) => {
    const [from, out] = [gradient, result.fill(0)].map((vector) => viewWeights(network, vector));
    if (spaceInverse) {
      const mixed = operator.range.fromNdarray(matmul(spaceInverse, rowsFrom(from.space, firstSpace)), { copy: false });
      rowsFrom(out.space, firstSpace).data.set(operator.applyInverse(mixed, centre).toNdarray().data);
    }
    parameterModes.forEach(({ nodes }, k) => {
      const [mass, inverse] = [masses[k], factorInverses[k]];
      const step = inverse && matmul(inverse, rowsFrom(from.factors[k].values, firstFactor)).data;
      if (step)
        rowsFrom(out.factors[k].values, firstFactor).data.set(step.map((value, i) => value / mass[i % mass.length]));
      for (let j = 1, last = nodes.length - 1; j < last; j++) {
        const spacing = Math.min(nodes[j] - nodes[j - 1], nodes[j + 1] - nodes[j]);
        out.factors[k].nodes[j] = (from.factors[k].nodes[j] * spacing ** 2 * last) / (PARAMETER_NODE_STIFFNESS * unit);
      }
    });
    moveNodes?.(from, out);
    clearUnselected(out, selection, twin.dirichletDofs);
  };
}

/**
 * A node that moves takes its values along the field's gradient, which changes the field only as far as that is curved.
 * What resists is therefore the jump of the gradient around each cell.
 */
function nodeStep(
  { spaceModes }: Network,
  coupling: Float64Array,
  { twin: { mesh }, selection: { firstSpace }, modulus, unit }: Context,
  moving: MovingNodes,
): (from: Weights, out: Weights) => void {
  const [modes] = spaceModes.shape;
  const d = mesh.dimension;
  const stiffnesses = new Float64Array(mesh.cellCount);
  const slopes = Array.from({ length: modes }, (_, m) => {
    const inCells = centreGradients(mesh, row(spaceModes, m));
    const atNodes = nodalMeans(mesh, inCells, d * d);
    if (m < firstSpace) atNodes.fill(0);
    const weight = (modulus * coupling[m * modes + m]) / (d + 1);
    forEachCellNode(mesh, (cell, node) => {
      for (let n = 0; n < d * d; n++)
        stiffnesses[cell] += weight * (atNodes[node * d * d + n] - inCells[cell * d * d + n]) ** 2;
    });
    return atNodes;
  });
  const mean = stiffnesses.reduce((sum, value) => sum + value) / mesh.cellCount;
  const least = LEAST_STIFFNESS * mean + (1e-8 * unit) / mesh.measure();
  const comply = moving.compliance(
    mesh,
    stiffnesses.map((value) => value + least),
  );
  const forEachSlope = (visit: (value: number, position: number, slope: number) => void): void =>
    slopes.forEach((H, m) =>
      H.forEach((slope, n) =>
        visit(m * mesh.nodes.length + Math.floor(n / d), Math.floor(n / (d * d)) * d + (n % d), slope),
      ),
    );

  return (from, out) => {
    const forces = from.shift.slice();
    forEachSlope((value, position, slope) => (forces[position] += slope * from.space.data[value]));
    out.shift.set(comply(moving.gather(forces)));
    const motion = moving.spread(out.shift.slice());
    forEachSlope((value, position, slope) => (out.space.data[value] += slope * motion[position]));
  };
}

function nodalMeans(mesh: Mesh, inCells: Float64Array, width: number): Float64Array {
  const [sums, counts] = [new Float64Array(mesh.nodeCount * width), new Float64Array(mesh.nodeCount)];
  forEachCellNode(mesh, (cell, node) => {
    counts[node]++;
    for (let n = 0; n < width; n++) sums[node * width + n] += inCells[cell * width + n];
  });
  return sums.map((sum, i) => sum / counts[Math.floor(i / width)]);
}

function gramian({ values }: InterpPara, mass: Float64Array): Float64Array {
  const weighted = values.data.map((value, i) => value * mass[i % mass.length]);
  return matmul(matrix(values.shape[0], mass.length, weighted), values.transpose(1, 0)).data;
}

/** The damped inverse of the rows and columns from `first` on, if there are any. A mode that is zero gets zeros. */
function trailingInverse(entries: Float64Array, size: number, first: number): Matrix | undefined {
  const count = size - first;
  if (count <= 0) return undefined;
  const block = entries.filter((_, p) => p >= first * size && p % size >= first);
  const unit = identity(count);
  for (let p = 0; p < block.length; p += count + 1) {
    if (block[p] > 0) block[p] *= count > 1 ? 1 + DAMPING : 1;
    else [block[p], unit.data[p]] = [1, 0];
  }
  return cholesky(matrix(count, count, block)).solveRows(unit);
}
