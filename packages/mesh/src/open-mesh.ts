import { checkChoice, InputError } from '@mor/core';
import type { MeshHost, MeshOptions } from './formats/format.js';
import { MESH_FORMATS, meshFormatOf } from './formats/kinds.js';
import { inFileUnits, scaled } from './formats/scaled.js';
import { explainOtherFormat } from './formats/others.js';
import { glueNodes, unglued } from './glue/glue-nodes.js';
import { MILLIMETRES } from './gmsh/cad-unit.js';
import { findContacts } from './inspect/contacts.js';
import { contactWarnings } from './inspect/explain-contacts.js';
import { findTangle, refuseTangle } from './inspect/tangles.js';
import type { Mesh } from './mesh.js';
import { raiseOrder } from './refine/raise-order.js';

/** The keys of `MeshOptions`. */
export const MESH_OPTIONS = [
  'size',
  'order',
  'dimension',
  'glue',
  'guide',
  'sizes',
  'scale',
  'unit',
  'faces',
  'entities',
  'variables',
  'plane',
  'timeLimit',
  'onWarning',
  'onNote',
];

/** The one way from a file to a mesh, on any host. */
export async function openMesh(path: string, options: MeshOptions, host: MeshHost): Promise<Mesh> {
  checkSettings(options);
  const format = meshFormatOf(path);
  if (!format) {
    const known = MESH_FORMATS.map(({ name, extensions }) => `${name} (${extensions[0]})`);
    const expected = `expected ${known.slice(0, -1).join(', ')} or ${known.at(-1)}.`;
    throw new InputError(explainOtherFormat(path) ?? expected, { file: path });
  }
  const { scale = 1, unit } = options;
  if (unit !== undefined && !format.hasUnit)
    throw new InputError(`${format.name} has no unit to convert from. Give a scale in place of unit.`, { file: path });
  if (Object.keys(options.variables ?? {}).length > 0 && !format.hasVariables)
    throw new InputError(`${format.name} has no variables to set. Give a .geo file.`, { file: path });
  const read = scaled(await format.read(path, inFileUnits(options, scale), host), scale);
  const mesh = format.isGeometry ? read : adapt(read, path, options);
  const { dimension = mesh.dimension } = options;
  if (mesh.dimension !== dimension) {
    const cure = `Ask for ${mesh.dimension}D, or use a geometry with a ${dimension}D physical group.`;
    throw new InputError(`its mesh is ${mesh.dimension}D, where ${dimension}D was asked for. ${cure}`, { file: path });
  }
  if (options.onWarning && options.glue === undefined) {
    const cures = { join: 'pass glue: true', silence: 'pass glue: false' };
    const warnings = contactWarnings(mesh, findContacts(mesh), cures);
    for (const warning of warnings) options.onWarning(`${path}: ${warning}`);
  }
  return mesh;
}

function checkSettings({ size, order, dimension, glue, guide, scale, unit, timeLimit }: MeshOptions): void {
  const check = (value: number | undefined, isValid: (value: number) => boolean, rule: string): void => {
    if (value !== undefined && !isValid(value)) throw new InputError(`${rule}, not ${value}.`);
  };
  check(size, (h) => Number.isFinite(h) && h > 0, 'The element size must be a positive number');
  check(order, (p) => [1, 2].includes(p) || (p === 3 && guide === true), 'The order of a mesh is 1 or 2');
  check(dimension, (d) => [1, 2, 3].includes(d), 'The dimension of a mesh is 1, 2 or 3');
  if (glue !== undefined && typeof glue !== 'boolean')
    throw new InputError(`glue must be true or false, not ${JSON.stringify(glue)}.`);
  check(scale, (factor) => Number.isFinite(factor) && factor > 0, 'The scale must be a positive number');
  if (unit !== undefined) checkChoice('The unit', unit, Object.keys(MILLIMETRES));
  check(timeLimit, (seconds) => seconds > 0, 'The time limit must be a positive number of seconds');
}

/** Checks a finished mesh, and applies the options that can be. */
function adapt(mesh: Mesh, path: string, { size, order, glue, onWarning }: MeshOptions): Mesh {
  const tangle = findTangle(mesh);
  const doubt = tangle && refuseTangle(mesh, tangle);
  if (doubt) onWarning?.(`${path}: ${doubt}`);
  if (size !== undefined)
    onWarning?.(`${path}: it is a mesh already, so the size ${size} has no effect. Give its .geo file to mesh again.`);
  if (order === 1 && mesh.order === 2)
    onWarning?.(`${path}: its cells have order 2, and keep it. Give its .geo file to mesh at order 1.`);
  const { mesh: joined, left } = glue ? glueNodes(mesh) : { mesh, left: [] };
  if (left.length > 0) {
    throw unglued(
      mesh,
      left,
      'Their nodes do not match there. Give the geometry instead, or mesh it again with the parts joined.',
    );
  }
  return order === 2 ? raiseOrder(joined) : joined;
}
