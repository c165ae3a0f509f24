import type { Mu } from '@mor/functions';
import type { EvaluationOptions } from '../evaluator.js';
import type { Location } from '../locate.js';
import type { ReducedOutput } from '../outputs/reduce.js';
import { pointStress } from '../outputs/stress-mean.js';
import { stressOutput } from '../outputs/stress-output.js';
import type { Surrogate, SurrogateParts } from '../surrogate.js';
import { type CellTable, innerShapes } from './cells.js';
import type { Solid } from './materials.js';
import { isFlux, type StressName } from './names.js';
import { Readings } from './readings.js';
import type { SiteLayout } from './sites.js';
import { StressField } from './stress-field.js';

/** The solution that a stress or a flux comes from. */
interface Source extends Pick<SurrogateParts, 'basis' | 'evaluator' | 'fields'> {
  readonly coefficients: (mu: Mu, options: EvaluationOptions) => Float64Array;
}

/**
 * The stress or the heat flux of a body whose material jumps, with a value on each side of a jump, for pictures and probes.
 * Values are held in slots: one for each node, and after them those of the further sides.
 */
export class SidedStress {
  readonly table: CellTable;
  /** The slot of each entry of `table`. */
  readonly slots: Int32Array;
  /** The node of each slot. */
  readonly nodes: Int32Array;
  /** A cell of each slot, or -1 for a node that has none. */
  private readonly cells: number[];
  private readonly inSlots: StressField;
  private readonly inCells: StressField;
  /** In a thermoelastic model, the same for its heat flux. */
  private readonly flux: SidedStress | undefined;
  private probe: { name: StressName; location: Location; output: ReducedOutput } | undefined;

  /** Returns nothing for a model whose stress is continuous, or that has none. */
  static of(model: Surrogate): SidedStress | undefined {
    const { solid, ...parts } = model.parts;
    const coefficients = parts.evaluator.coefficients.bind(parts.evaluator);
    return solid?.sides.discontinuous ? new SidedStress({ ...parts, coefficients }, solid) : undefined;
  }

  private constructor(
    private readonly parts: Source,
    private readonly solid: Solid,
  ) {
    const { mesh, sides, trialValues } = solid;
    const { starts, nodes } = (this.table = sides.table);
    const layout = sides.at(trialValues[0]);
    const slotNodes = Array.from({ length: mesh.nodeCount }, (_, node) => node);
    const slotOfSite = new Int32Array(layout.count).fill(-1);
    this.cells = new Array<number>(mesh.nodeCount).fill(-1);
    this.slots = new Int32Array(nodes.length);
    for (let cell = 0; cell < mesh.cellCount; cell++) {
      // A jump that moves may come to lie between any two cells.
      const alone = sides.moving || layout.cuts.has(cell);
      for (let entry = starts[cell]; entry < starts[cell + 1]; entry++) {
        const site = layout.ofEntry[entry];
        if (alone || slotOfSite[site] < 0) {
          slotOfSite[site] = this.cells[nodes[entry]] < 0 ? nodes[entry] : slotNodes.push(nodes[entry]) - 1;
          this.cells[slotOfSite[site]] = cell;
        }
        this.slots[entry] = slotOfSite[site];
      }
    }
    this.nodes = Int32Array.from(slotNodes);
    this.inSlots = new StressField(parts.basis, solid, (_, current) => this.slotReadings(current));
    this.inCells = new StressField(parts.basis, solid, centreReadings);
    if (!solid.heat) return;
    const { evaluator } = parts;
    const { model, fields } = parts.fields.heat!;
    const coefficients: Source['coefficients'] = (mu, options) => {
      evaluator.read(mu, options);
      return model.coefficients(evaluator.values);
    };
    this.flux = new SidedStress({ basis: model.modes, evaluator, fields, coefficients }, solid.heat.conductor);
  }

  /** One value for each slot. A cell that a jump cuts shows the side that its centre is on. */
  field(name: StressName, mu: Mu, options: EvaluationOptions, out: Float64Array): Float64Array {
    if (this.flux && isFlux(name)) return this.flux.field(name, mu, options, out);
    return this.evaluate(this.inSlots, name, mu, options, out);
  }

  /** The value at the centre of each cell. */
  cellField(name: StressName, mu: Mu, options: EvaluationOptions): Float64Array {
    if (this.flux && isFlux(name)) return this.flux.cellField(name, mu, options);
    return this.evaluate(this.inCells, name, mu, options, new Float64Array(this.solid.mesh.cellCount));
  }

  /** The value at a point, as an output there would give it. */
  at(name: StressName, location: Location, mu: Mu, options: EvaluationOptions): number {
    if (this.flux && isFlux(name)) return this.flux.at(name, location, mu, options);
    const { basis, evaluator, coefficients } = this.parts;
    if (this.probe?.name !== name || this.probe.location !== location)
      this.probe = { name, location, output: stressOutput(basis, this.solid, name, pointStress(location)) };
    return this.probe.output(coefficients(mu, options), evaluator.values);
  }

  /** A point whose side is that of a slot, at the parameter values of the latest call. */
  locationOf(slot: number): Location | undefined {
    const { table } = this;
    const cell = this.cells[slot];
    if (cell < 0) return undefined;
    const nodes = table.nodesOf(cell);
    const weights = this.solid.sides.at(this.parts.evaluator.values).cuts.has(cell)
      ? innerShapes(table.elements[cell])[0]
      : Float64Array.from(nodes, (node) => Number(node === this.nodes[slot]));
    return { cell, nodes, weights };
  }

  private evaluate(
    field: StressField,
    name: StressName,
    mu: Mu,
    options: EvaluationOptions,
    out: Float64Array,
  ): Float64Array {
    const { evaluator, fields, coefficients } = this.parts;
    return field.evaluate(name, fields.solution(coefficients(mu, options)), evaluator.values, out);
  }

  private slotReadings(layout: SiteLayout): Readings {
    const { table, solid } = this;
    const { dimension, nodes: x } = solid.mesh;
    const readings = new Readings(solid, layout);
    this.cells.forEach((cell, slot) => {
      const node = this.nodes[slot];
      if (layout.cuts.has(cell)) {
        readings.add(readings.blend(cell, x.subarray(node * dimension, (node + 1) * dimension), centre(table, cell)));
      } else if (cell >= 0) readings.add(layout.ofEntry[table.nodes.indexOf(node, table.starts[cell])]);
      readings.close();
    });
    return readings;
  }
}

function centreReadings(solid: Solid, layout: SiteLayout): Readings {
  const { table } = solid.sides;
  const readings = new Readings(solid, layout);
  table.elements.forEach((element, cell) => {
    if (layout.cuts.has(cell)) readings.add(readings.blend(cell, centre(table, cell)));
    else innerShapes(element)[0].forEach((weight, a) => readings.add(layout.ofEntry[table.starts[cell] + a], weight));
    readings.close();
  });
  return readings;
}

function centre(table: CellTable, cell: number): Float64Array {
  return table.place(cell, innerShapes(table.elements[cell])[0], new Float64Array(3));
}
