import { writeFiles } from '#files';
import { checkOptions, InputError } from '@mor/core';
import { type Mesh, type MeshField, writePvd, writeVtu } from '@mor/mesh';
import type { VisualizeOptions, Visualizer } from '@mor/models';
import { VectorArray } from '@mor/vectorarrays';

/** How the entries of a vector lie on a mesh. */
export interface MeshVisualizerOptions {
  readonly location: 'nodes' | 'cells';
  /** Entries for each node or cell, by default 1. */
  readonly components?: number | undefined;
  /** What the field is called, by default `u`. */
  readonly name?: string | undefined;
  /** For each node, the number of its unknown, where glued nodes share one. */
  readonly nodeDofs?: Int32Array | undefined;
}

/** Writes vectors as files for ParaView: one as `.vtu`, several as a `.pvd` series with a `.vtu` for each. */
export class MeshVisualizer implements Visualizer {
  constructor(
    readonly mesh: Mesh,
    private readonly options: MeshVisualizerOptions,
  ) {
    checkOptions('MeshVisualizer', options, ['location', 'components', 'name', 'nodeDofs']);
  }

  /**
   * Several arrays of one length become several fields. A complex field is written as its two parts.
   * Without `times`, the vectors of a series count 0, 1, 2, ….
   */
  visualize(U: VectorArray | readonly VectorArray[], options: VisualizeOptions = {}): void {
    checkOptions('visualize', options, ['file', 'names', 'times']);
    const { file, names, times } = options;
    if (!file) throw new InputError('visualize writes a file. Name it, as in { file: "solution.vtu" }.');
    const fields = this.name(U instanceof VectorArray ? [U] : U, names);
    const { length } = fields[0][1];
    const { stem, isSeries } = parsePath(file, length);
    if (times && times.length !== length)
      throw new InputError(`There are ${length} vectors, but ${times.length} times.`);
    if (!isSeries) return writeFiles({ [`${stem}.vtu`]: this.frame(fields, 0) });

    const paths = Array.from({ length }, (_, k) => `${stem}_${String(k).padStart(4, '0')}.vtu`);
    const index = writePvd(paths.map((path, k) => ({ time: times?.[k] ?? k, file: path.replace(/^.*[\\/]/, '') })));
    // One frame at a time, since a long series need not fit in memory. The index comes last.
    paths.forEach((path, k) => writeFiles({ [path]: this.frame(fields, k) }));
    writeFiles({ [`${stem}.pvd`]: index });
  }

  /** `visualize` for a list, which is how a model hands one on. */
  visualizeAll(arrays: readonly VectorArray[], options: VisualizeOptions = {}): void {
    this.visualize(arrays, options);
  }

  private name(arrays: readonly VectorArray[], given: readonly string[] | undefined): [string, VectorArray][] {
    const { location, components = 1, name = 'u', nodeDofs } = this.options;
    const names = given ?? arrays.map((_, i) => (arrays.length === 1 ? name : `${name}${i}`));
    if (!arrays[0]?.length) throw new InputError('There is no vector to visualize.');
    if (names.length !== arrays.length || new Set(names).size !== names.length) {
      throw new InputError(`names must be ${arrays.length} different names, one for each array.`);
    }
    const nodes = nodeDofs ? nodeDofs.reduce((most, dof) => Math.max(most, dof + 1), 0) : this.mesh.nodeCount;
    const dim = components * (location === 'cells' ? this.mesh.cellCount : nodes);
    return arrays.flatMap((U, i): [string, VectorArray][] => {
      if (U.dim !== dim) {
        throw new InputError(
          `The mesh needs vectors of dimension ${dim}, not ${U.dim}. Reconstruct a reduced solution first.`,
        );
      }
      if (U.length !== arrays[0].length) {
        throw new InputError(`The arrays must have one length, but have ${arrays[0].length} and ${U.length} vectors.`);
      }
      if (!U.isComplex) return [[names[i], U]];
      return [
        [`${names[i]}_re`, U.real()],
        [`${names[i]}_im`, U.imag()],
      ];
    });
  }

  private frame(fields: readonly [string, VectorArray][], index: number): Uint8Array {
    const data = Object.fromEntries(fields.map(([name, U]) => [name, this.field(U.toArray(index))]));
    return writeVtu(this.mesh, this.options.location === 'cells' ? { cellData: data } : { pointData: data });
  }

  private field(vector: Float64Array): MeshField {
    const { components = 1, nodeDofs } = this.options;
    if (!nodeDofs) return { components, values: vector };
    const values = new Float64Array(nodeDofs.length * components);
    nodeDofs.forEach((dof, node) => {
      for (let k = 0; k < components; k++) values[node * components + k] = vector[dof * components + k];
    });
    return { components, values };
  }
}

function parsePath(file: string, count: number): { stem: string; isSeries: boolean } {
  const extension = /\.[a-z]+$/i.exec(file)?.[0];
  if (extension === undefined) return { stem: file, isSeries: count > 1 };
  if (extension !== '.pvd' && extension !== '.vtu') {
    throw new InputError('the name must end in .vtu, or in .pvd for a series.', { file });
  }
  if (extension === '.vtu' && count > 1) {
    throw new InputError(
      `a .vtu file holds one vector, not ${count}. End the name in .pvd, or pick one with U.at(i).`,
      {
        file,
      },
    );
  }
  return { stem: file.slice(0, -extension.length), isSeries: extension === '.pvd' };
}
