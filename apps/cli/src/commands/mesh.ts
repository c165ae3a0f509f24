import { InputError } from '@mor/core';
import { Mesh } from '@mor/mesh';
import {
  contactWarnings,
  FACE_TAGS,
  findContacts,
  findPieces,
  findWorstCell,
  isFace,
  measureOf,
} from '@mor/mesh/internal';
import { loadMesh, type LoadMeshOptions } from '@mor/mesh/node';
import { printWarning } from '../terminal/reporter.js';

const KINDS = ['point', 'curve', 'surface', 'volume'];

/** The text lists no more pieces than this. */
const MAX_PIECES = 20;

export async function describeMesh(
  file: string,
  {
    size,
    order,
    glue,
    scale,
    unit,
    json,
    set = [],
  }: Pick<LoadMeshOptions, 'size' | 'order' | 'glue' | 'scale' | 'unit'> & { json?: boolean; set?: readonly string[] },
): Promise<void> {
  if (order !== undefined && order !== 1 && order !== 2) throw new InputError(`--order must be 1 or 2, not ${order}.`);
  const variables = Object.fromEntries(set.map(readVariable));
  const options = { size, order, glue: glue ?? false, scale, unit, variables, faces: true, onWarning: printWarning };
  const whole = await loadMesh(file, { ...options, onNote: (note) => process.stderr.write(`${note}\n`) });
  const mesh = new Mesh({ ...whole, groups: whole.groups.filter((group) => !isFace(group)) });
  const faces = whole.groups.filter(isFace).map(({ tag, blocks }) => {
    const { measure, centre } = measureOf(mesh, blocks);
    return { tag: tag - FACE_TAGS, area: measure, centre };
  });
  const cures = { join: "give --glue, or set glue = true in a job's [mesh]" };
  for (const warning of contactWarnings(mesh, findContacts(mesh), cures)) printWarning(`${file}: ${warning}`);

  const facts = {
    dimension: mesh.dimension,
    order: mesh.order,
    nodes: mesh.nodeCount,
    cells: mesh.cellCount,
    measure: mesh.measure(),
  };
  const groups = mesh.groups.map(({ dimension, tag, name }) => ({ dimension, tag, name }));
  const [min, max] = mesh.bounds();
  const extent = { min, max };
  const pieces = findPieces(mesh).map(({ cellCount, groups, bounds: [min, max] }) => ({
    cells: cellCount,
    groups: groups.map(({ name, tag }) => name || tag),
    extent: { min, max },
  }));
  const { quality, centre } = findWorstCell(mesh);
  if (json) {
    const report = { ...facts, groups, faces, extent, pieces, worst_cell: { quality, at: centre } };
    return void process.stdout.write(`${JSON.stringify(report, null, 2)}\n`);
  }

  const noise = 1e-9 * Math.max(...max.map((x, k) => x - min[k]));
  const short = (x: number): number => (Math.abs(x) < noise ? 0 : Number(x.toPrecision(6)));
  const box = ({ min, max }: typeof extent): string => min.map((x, k) => `[${short(x)}, ${short(max[k])}]`).join(' × ');
  const row = (name: string, value: string | number): string => `${name.padEnd(10)} ${value}`;
  const listed = pieces.length > 1 ? pieces.slice(0, MAX_PIECES) : [];
  const lines = [
    ...Object.entries(facts).map(([name, value]) => row(name, Number(value.toPrecision(12)))),
    row('extent', box(extent)),
    row('pieces', pieces.length),
    ...listed.map(({ cells, groups, extent }) =>
      [`  ${cells} cells in ${box(extent)}`, ...groups.map((group) => JSON.stringify(group))].join(' '),
    ),
    ...(pieces.length > MAX_PIECES ? [`  and ${pieces.length - MAX_PIECES} more`] : []),
    row('worst cell', `quality ${quality.toPrecision(2)} at (${centre.map(short).join(', ')}); 1 is regular, 0 flat`),
    row('groups', groups.length),
    ...groups.map(
      ({ dimension, tag, name }) => `  ${KINDS[dimension].padEnd(8)} ${tag}${name && ` ${JSON.stringify(name)}`}`,
    ),
    row('faces', faces.length),
    ...faces.map(
      ({ tag, area, centre }) =>
        `  ${`${tag}`.padEnd(8)} ${mesh.dimension === 3 ? 'area' : 'length'} ${Number(area.toPrecision(6))}, centre (${centre.map(short).join(', ')})`,
    ),
  ];
  process.stdout.write(`${lines.join('\n')}\n`);
}

function readVariable(assignment: string): [name: string, value: number] {
  const [, name, text] = /^\s*([^=\s]+)\s*=\s*(\S+)\s*$/.exec(assignment) ?? [];
  if (!Number.isFinite(Number(text)))
    throw new InputError(`--set ${assignment}: expected a name and a number, as in --set radius=4.`);
  return [name, Number(text)];
}
