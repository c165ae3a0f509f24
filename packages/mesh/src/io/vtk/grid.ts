import { checkOptions, InputError } from '@mor/core';
import { cellKind } from '../../cells/kinds.js';
import type { Mesh } from '../../mesh.js';

/** Values on the nodes or cells of a mesh, `values[item * components + component]`. */
export interface MeshField {
  readonly components: number;
  readonly values: ArrayLike<number>;
}

/** Named fields to export. One of two components gets a third, zero, so that viewers take it for a vector. */
export interface VtkData {
  readonly pointData?: Readonly<Record<string, MeshField>> | undefined;
  readonly cellData?: Readonly<Record<string, MeshField>> | undefined;
}

/** A field as both formats store it. */
export interface VtkArray {
  readonly name: string;
  readonly components: number;
  readonly values: Float64Array;
}

/** A mesh and its fields in VTK's conventions. */
export interface VtkGrid {
  readonly points: Float64Array;
  readonly connectivity: Int32Array;
  /** Where each cell ends in `connectivity`. */
  readonly offsets: Int32Array;
  readonly types: Uint8Array;
  readonly pointArrays: VtkArray[];
  readonly cellArrays: VtkArray[];
}

/** Checks the fields and converts them and the mesh. */
export function toVtkGrid(mesh: Mesh, data: VtkData): VtkGrid {
  checkOptions('The data for VTK', data, ['pointData', 'cellData']);
  const { pointData = {}, cellData = {} } = data;
  const connectivity = new Int32Array(mesh.blocks.reduce((sum, block) => sum + block.connectivity.length, 0));
  const offsets = new Int32Array(mesh.cellCount);
  const types = new Uint8Array(mesh.cellCount);
  let [cell, at] = [0, 0];
  for (const block of mesh.blocks) {
    const { vtk } = cellKind(block.type);
    if (!vtk) throw new InputError(`${block.type} cells cannot be written to VTK. Use cells of order 1 or 2.`);
    const { code, nodes: order } = vtk;
    const nodeCount = order.length;
    types.fill(code, cell);
    for (let start = 0; start < block.connectivity.length; start += nodeCount) {
      for (let a = 0; a < nodeCount; a++) connectivity[at++] = block.connectivity[start + order[a]];
      offsets[cell++] = at;
    }
  }
  return {
    points: widen(mesh.nodes, mesh.dimension, 3),
    connectivity,
    offsets,
    types,
    pointArrays: toArrays(pointData, mesh.nodeCount, 'nodes'),
    cellArrays: toArrays(cellData, mesh.cellCount, 'cells'),
  };
}

function toArrays(fields: Readonly<Record<string, MeshField>>, count: number, items: string): VtkArray[] {
  return Object.entries(fields).map(([name, { components, values }]) => {
    if (name === '') throw new InputError('A field needs a name to be written to VTK.');
    if (!(Number.isInteger(components) && components > 0 && values.length === count * components)) {
      throw new InputError(
        `The field "${name}" has ${values.length} values, but ${count} ${items} with ${components} components need ${count * components}.`,
      );
    }
    const width = components === 2 ? 3 : components;
    return { name, components: width, values: widen(values, components, width) };
  });
}

function widen(values: ArrayLike<number>, from: number, to: number): Float64Array {
  if (from === to) return values instanceof Float64Array ? values : Float64Array.from(values);
  const wide = new Float64Array((values.length / from) * to);
  for (let k = 0; k < from; k++) for (let i = k, j = k; i < values.length; i += from, j += to) wide[j] = values[i];
  return wide;
}

/** A piece of a file: text, bytes, or a writer that fills the room that it asks for. */
export type Part = string | Uint8Array | { readonly length: number; writeTo(room: Uint8Array): void };

/** Joins the pieces of a file. Text becomes UTF-8. */
export function joinParts(parts: Part[]): Uint8Array {
  const encoder = new TextEncoder();
  const chunks = parts.map((part) => (typeof part === 'string' ? encoder.encode(part) : part));
  const joined = new Uint8Array(chunks.reduce((sum, chunk) => sum + chunk.length, 0));
  let at = 0;
  for (const chunk of chunks) {
    if ('writeTo' in chunk) chunk.writeTo(joined.subarray(at, at + chunk.length));
    else joined.set(chunk, at);
    at += chunk.length;
  }
  return joined;
}
