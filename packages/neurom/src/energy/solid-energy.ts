import type { DataFunction, Parameters } from '@mor/functions';
import { lameParameters } from '@mor/materials';
import { CellValues, type Mesh } from '@mor/mesh';
import { cpuDevice, type Device, type EnergyInputs, type Integrator } from './integrator.js';
import { lawOf, quadratureRules, type Solid } from './solid.js';
import { type Term, termsOf } from './terms.js';

/** Π(u, X) = Σₜ θₜ Πₜ(u, X) of one displacement, where the data of each term follow the moving quadrature points. */
export class SolidEnergy {
  readonly terms: readonly Term[];
  readonly isQuadratic: boolean;
  /** λ + 2μ for E = 1. */
  readonly stiffness: number;
  /** After `evaluate`: ∂Π/∂u and ∂Π/∂θ. */
  readonly forces: Float64Array;
  readonly shares: Float64Array;
  private readonly integrate: Integrator;
  private readonly inputs: Omit<EnergyInputs, 'u'>;
  private readonly gradient: EnergyInputs;
  private readonly blocks: { connectivity: Int32Array; values: CellValues }[];
  private readonly points: Float64Array;
  /** Each term's function at the points, and its derivatives, which are made when nodes first move. */
  private fields: Float64Array[] = [];
  private slopes: Float64Array[][] | undefined;
  private derivatives: DataFunction[][] | undefined;

  constructor(
    solid: Solid,
    private readonly mesh: Mesh,
    parameters: Parameters,
    device: Device = cpuDevice,
  ) {
    const { dimension, nodes } = mesh;
    const [law, rules] = [lawOf(solid), quadratureRules(solid, mesh)];
    const moduli = lameParameters(dimension === 1 ? (solid.area ?? 1) : 1, solid.nu ?? 0, { dimension });
    this.terms = termsOf(solid, dimension, parameters);
    this.isQuadratic = law.name === 'linear';
    this.stiffness = moduli.lambda + 2 * moduli.mu;
    this.integrate = device({ mesh, rules, law, ...moduli });
    this.blocks = mesh.blocks.map((block, b) => ({ ...block, values: new CellValues(mesh, block, rules[b]) }));
    const count = this.blocks.reduce((sum, { values }) => sum + values.cellCount * values.pointCount, 0);
    const data = (): Float64Array => new Float64Array(count * (dimension + 1));
    this.points = new Float64Array(count * dimension);
    this.forces = new Float64Array(nodes.length);
    this.shares = new Float64Array(this.terms.length);
    this.inputs = { nodes: nodes.slice(), data: data() };
    this.gradient = { nodes: new Float64Array(nodes.length), u: this.forces, data: data() };
    this.moveTo(nodes);
  }

  moveTo(nodes: Float64Array): void {
    const { points } = this;
    const d = this.mesh.dimension;
    this.inputs.nodes.set(nodes);
    points.fill(0);
    this.forEachShape((point, node, shape) => {
      for (let k = 0; k < d; k++) points[point * d + k] += shape * nodes[node * d + k];
    });
    this.fields = this.terms.map((term) => term.function.evaluateFlat(points));
    this.slopes = undefined;
  }

  /** The mean over the quadrature points of the modulus for the coefficients `theta`. */
  meanModulus(theta: Float64Array): number {
    const mean = (field: Float64Array): number => field.reduce((sum, value) => sum + value) / field.length;
    return this.terms.reduce((sum, { slot }, t) => (slot === 0 ? sum + theta[t] * mean(this.fields[t]) : sum), 0);
  }

  /** The energy for the coefficients `theta`. It adds the gradient in the nodes to `nodeGradient`. */
  evaluate(u: Float64Array, theta: Float64Array, nodeGradient?: Float64Array): number {
    const { terms, fields, gradient } = this;
    const { data } = this.inputs;
    const width = this.mesh.dimension + 1;
    data.fill(0);
    terms.forEach(({ slot }, t) => {
      const field = fields[t];
      if (theta[t] !== 0) for (let p = 0; p < field.length; p++) data[p * width + slot] += theta[t] * field[p];
    });
    const energy = this.integrate({ ...this.inputs, u }, nodeGradient ? gradient : { ...gradient, nodes: undefined });
    terms.forEach(({ slot }, t) => {
      const field = fields[t];
      let sum = 0;
      for (let p = 0; p < field.length; p++) sum += gradient.data[p * width + slot] * field[p];
      this.shares[t] = sum;
    });
    if (nodeGradient && energy < Infinity) this.addNodeGradient(theta, nodeGradient);
    return energy;
  }

  /** The integrator's part, for fixed data, and that from the data changing as the points move. */
  private addNodeGradient(theta: Float64Array, out: Float64Array): void {
    const { terms, gradient, points } = this;
    const d = this.mesh.dimension;
    for (let i = 0; i < out.length; i++) out[i] += gradient.nodes[i];
    this.derivatives ??= terms.map((term) => Array.from({ length: d }, (_, k) => term.function.derivative(k)));
    this.slopes ??= this.derivatives.map((along) => along.map((f) => f.evaluateFlat(points)));
    terms.forEach(({ slot }, t) =>
      this.slopes![t].forEach((slope, k) => {
        if (theta[t] === 0 || slope.every((value) => value === 0)) return;
        this.forEachShape((point, node, shape) => {
          out[node * d + k] += shape * theta[t] * slope[point] * gradient.data[point * (d + 1) + slot];
        });
      }),
    );
  }

  private forEachShape(visit: (point: number, node: number, shape: number) => void): void {
    let point = 0;
    for (const { connectivity, values } of this.blocks) {
      const { nodeCount, pointCount, shape } = values;
      for (let first = 0; first < connectivity.length; first += nodeCount) {
        for (let q = 0; q < pointCount; q++, point++) {
          for (let a = 0; a < nodeCount; a++) visit(point, connectivity[first + a], shape[q * nodeCount + a]);
        }
      }
    }
  }
}
