import { checkOptions, InputError } from '@mor/core';
import { type CellBlock, CellValues, type Mesh, type QuadratureRule, referenceElement } from '@mor/mesh';
import type { Form, FormPoints } from './forms.js';
import { straightCells } from './straight-cells.js';

/** The highest polynomial degree that a quadrature rule may be asked for. */
const MAX_QUADRATURE_ORDER = 30;

/** How data are integrated. */
export interface QuadratureOption {
  /**
   * The polynomial degree that is integrated exactly, with data taken at every quadrature point. By default,
   * elements of order 1 take their data at the centre of each cell. No form gets a lower degree than it needs.
   */
  readonly quadratureOrder?: number | undefined;
}

/** Cells or boundary facets to integrate over, and the points at which data are taken on them. */
export class Region {
  readonly #degree: number;
  readonly #straight = new Map<CellBlock, Uint8Array>();
  readonly #points = new Map<string, Float64Array>();

  constructor(
    readonly mesh: Mesh,
    readonly blocks: readonly CellBlock[] = mesh.blocks,
    options: QuadratureOption = {},
  ) {
    checkOptions('Region', options, ['quadratureOrder']);
    const { quadratureOrder = 0 } = options;
    if (!Number.isInteger(quadratureOrder) || quadratureOrder < 0 || quadratureOrder > MAX_QUADRATURE_ORDER) {
      throw new InputError(
        `quadratureOrder must be a whole number from 0 to ${MAX_QUADRATURE_ORDER}, not ${quadratureOrder}.`,
      );
    }
    this.#degree = quadratureOrder;
  }

  /** Whether a form has one data point in each cell, its centre, rather than one per quadrature point. */
  isCentred(form: FormPoints): boolean {
    // A quadrangle in space may be warped, and then no one normal gives the force of a pressure on it.
    const mayWarp = this.mesh.dimension === 3 && this.blocks.some(({ type }) => type === 'quad4');
    return this.mesh.order === 1 && this.#degree <= 1 && !form.everyPoint && !mayWarp;
  }

  /** The workspace that integrates a form over one of the blocks. */
  cellValues(block: CellBlock, form: FormPoints): CellValues {
    return new CellValues(this.mesh, block, this.rule(block, form));
  }

  /** A workspace with fewer points for the cells that are `straight`, if the form has one. */
  straightValues(block: CellBlock, form: Form): { values: CellValues; straight: Uint8Array } | undefined {
    const element = referenceElement(block.type);
    if (!form.straightDegree || element.order === 1 || element.vertexCount !== element.dimension + 1) return undefined;
    const rule = element.quadrature(form.straightDegree(element));
    if (rule.weights.length >= this.rule(block, form).weights.length) return undefined;
    const straight = this.#straight.get(block) ?? straightCells(this.mesh, block);
    this.#straight.set(block, straight);
    return { values: new CellValues(this.mesh, block, rule), straight };
  }

  /** The coordinates of the points at which a form takes its data, cell after cell. */
  points(form: FormPoints): Float64Array {
    const rules = this.dataRules(form);
    const key = rules.map(({ weights }) => weights.length).join();
    let points = this.#points.get(key);
    if (!points) {
      points = this.allocate(rules);
      let at = 0;
      for (const [b, block] of this.blocks.entries()) at = placePoints(this.mesh, block, rules[b], points, at);
      this.#points.set(key, points);
    }
    return points;
  }

  /** The unit normals of facets at those points. */
  normals(form: FormPoints): Float64Array {
    const rules = this.dataRules(form);
    const normals = this.allocate(rules);
    let at = 0;
    for (const [b, block] of this.blocks.entries()) {
      const values = new CellValues(this.mesh, block, rules[b]);
      for (let cell = 0; cell < values.cellCount; cell++, at += values.normals.length) {
        values.reinit(cell);
        normals.set(values.normals, at);
      }
    }
    return normals;
  }

  /** @internal The rule at whose points a form takes its data on one of the blocks. */
  dataRule(block: CellBlock, form: FormPoints): QuadratureRule {
    return this.rule(block, this.isCentred(form) ? { degree: () => 1 } : form);
  }

  private rule({ type }: CellBlock, form: FormPoints): QuadratureRule {
    const element = referenceElement(type);
    return element.quadrature(Math.max(1, this.#degree, form.degree(element)));
  }

  private dataRules(form: FormPoints): QuadratureRule[] {
    return this.blocks.map((block) => this.dataRule(block, form));
  }

  private allocate(rules: QuadratureRule[]): Float64Array {
    const counts = this.blocks.map(
      ({ type, connectivity }, b) => (connectivity.length / referenceElement(type).nodeCount) * rules[b].weights.length,
    );
    return new Float64Array(counts.reduce((sum, count) => sum + count, 0) * this.mesh.dimension);
  }
}

/** Maps a rule's points into each cell, without the Jacobians that `reinit` would also compute. */
function placePoints(mesh: Mesh, block: CellBlock, rule: QuadratureRule, out: Float64Array, at: number): number {
  const { dimension, nodes } = mesh;
  const { connectivity } = block;
  const { shape, nodeCount, pointCount } = new CellValues(mesh, block, rule);
  const offsets = new Float64Array(nodeCount);
  for (let first = 0; first < connectivity.length; first += nodeCount, at += pointCount * dimension) {
    for (let k = 0; k < dimension; k++) {
      // Offsets from one node keep the points of a facet exactly on its coordinate plane.
      const origin = nodes[connectivity[first] * dimension + k];
      for (let a = 1; a < nodeCount; a++) offsets[a] = nodes[connectivity[first + a] * dimension + k] - origin;
      for (let q = 0; q < pointCount; q++) {
        let offset = 0;
        for (let a = 1; a < nodeCount; a++) offset += shape[q * nodeCount + a] * offsets[a];
        out[at + q * dimension + k] = origin + offset;
      }
    }
  }
  return at;
}

/** Moves to a cell, and refuses it if it is flat or folded, since its integrals would mean nothing. */
export function enterCell(values: CellValues, cell: number, mesh: Mesh): void {
  values.reinit(cell);
  const { determinants } = values;
  for (let q = 0; q < determinants.length; q++) {
    if (determinants[q] !== 0 && determinants[q] > 0 === determinants[0] > 0) continue;
    throw new InputError(
      `The cell at ${describePoint(values.points, q, mesh.dimension)} is ${determinants[q] === 0 ? 'flat' : 'folded'}. ` +
        'Mesh that part more finely, or mend the geometry.',
      { file: mesh.source },
    );
  }
}

/** One of several points, as messages write it. */
export function describePoint(points: ArrayLike<number>, index: number, dimension: number): string {
  return `(${Array.from({ length: dimension }, (_, k) => rounded(points[index * dimension + k])).join(', ')})`;
}

/** A number with as many digits as a message needs. */
export function rounded(value: number): number {
  return Number(value.toPrecision(6));
}
