import { InputError } from '@mor/core';
import { tolerantCondition } from '@mor/functions/internal';
import { Mesh, type MeshGroup } from '@mor/mesh';
import { cellsOnNodes, FACE_TAGS, groupOfNodes, isFace, type Selection } from '@mor/mesh/internal';
import * as z from 'zod';
import { extentOf, short } from '../../describe.js';
import type { TomlFile } from '../../input/toml.js';
import type { Constants } from './constants.js';
import { conditionMisfit, pointMisfit, type PointTest } from './group-fit.js';
import type { MorJob } from './schema.js';

/** Comparisons are tolerant to this share of the mesh's extent. */
const TOLERANCE = 1e-6;
/** A `point` that is further than this share of the extent from every node is a slip, of units as a rule. */
const FAR = 0.25;
const COORDINATES = ['x', 'y', 'z'];

const condition = z.string().min(1).optional();

/** An entry of `[groups]`. */
export const groupSchema = z.strictObject({
  boundary: condition.describe('The boundary facets whose corners all satisfy a condition, such as "x == 0".'),
  faces: z.array(z.int().positive()).min(1).optional().describe('Tags of the geometry, as neurom mesh lists them.'),
  cells: condition.describe('The cells whose centroids satisfy a condition.'),
  nodes: condition.describe('The nodes that satisfy a condition.'),
  point: z.array(z.number()).min(1).max(3).optional().describe('The node nearest to a point.'),
});

type GroupEntry = z.output<typeof groupSchema>;

/** What each kind of condition selects, given a test that marks points. */
const SELECTIONS = {
  boundary: (mesh, test) => ({
    dimension: mesh.dimension - 1,
    blocks: cellsOnNodes(mesh.boundary(), test(mesh.nodes)),
  }),
  nodes: (mesh, test) => groupOfNodes(mesh, test(mesh.nodes)),
  cells(mesh, test) {
    const marks = test(mesh.centroids());
    return {
      dimension: mesh.dimension,
      blocks: [],
      cells: Int32Array.from(marks.keys()).filter((cell) => marks[cell]),
    };
  },
} satisfies Record<string, (mesh: Mesh, test: PointTest) => Selection>;

/** What adds the job's groups to a mesh. They replace the mesh's own groups of the same names. */
export function readGroups(
  toml: TomlFile,
  entries: Readonly<Record<string, GroupEntry>>,
  constants: Constants,
): (mesh: Mesh) => Mesh {
  for (const [name, entry] of Object.entries(entries)) {
    if (Object.keys(entry).length === 1) continue;
    const kinds = Object.keys(groupSchema.shape).join(', ');
    throw toml.error(['groups', name], `group "${name}" must have just one of ${kinds}.`);
  }
  return (mesh) => {
    const own = mesh.groups.filter((group) => !isFace(group));
    const lastTag = own.reduce((most, { tag }) => Math.max(most, tag), 0);
    const added = Object.entries(entries).map(([name, entry], i): MeshGroup => {
      const selection = toml.at(['groups', name], () => select(mesh, name, entry, constants));
      return { ...selection, name, tag: lastTag + 1 + i };
    });
    const kept = own.map((group) => (Object.hasOwn(entries, group.name) ? { ...group, name: '' } : group));
    return new Mesh({ ...mesh, groups: [...kept, ...added] });
  };
}

/** Warnings of the groups that are not what their entries describe. One that only bounds a maximum need not be. */
export function groupMisfits({ toml, settings }: MorJob, constants: Constants, mesh: Mesh): string[] {
  const sums = Object.values(settings.outputs).filter((output) => !('max' in output || 'min' in output));
  const users: readonly object[] = [...settings.material, ...settings.boundary, ...sums];
  return Object.entries(settings.groups).flatMap(([name, { point, boundary, cells, nodes }]) => {
    if (!users.some((user) => 'group' in user && user.group === name)) return [];
    const group = mesh.groups.find((each) => each.name === name)!;
    const text = boundary ?? cells ?? nodes;
    const misfit = point
      ? pointMisfit(mesh, group, point)
      : text && conditionMisfit(mesh, group, testOf(mesh, text, constants, TOLERANCE * Math.max(...extentOf(mesh))));
    return misfit ? toml.message(['groups', name], `group "${name}" ${misfit}`) : [];
  });
}

function select(mesh: Mesh, name: string, { faces, point, ...rest }: GroupEntry, values: Constants): Selection {
  if (faces) return selectFaces(mesh, name, faces);
  if (point) return selectPoint(mesh, name, point);
  const [[kind, text]] = Object.entries(rest) as [keyof typeof SELECTIONS, string][];
  const within = (tolerance: number): Selection => SELECTIONS[kind](mesh, testOf(mesh, text, values, tolerance));
  const extent = Math.max(...extentOf(mesh));
  const selection = within(TOLERANCE * extent);
  if (!isEmpty(selection)) return selection;
  const what = kind === 'boundary' ? 'boundary facet has all its corners' : kind === 'cells' ? 'cell is' : 'node is';
  throw new InputError(`group "${name}" is empty: no ${what} where ${text}. ${whatIsNear(mesh, within, extent)}`);
}

function testOf(mesh: Mesh, text: string, values: Constants, tolerance: number): PointTest {
  const test = tolerantCondition(text, tolerance, { dimDomain: mesh.dimension, coordinates: COORDINATES, values });
  return (points) => test.evaluateFlat(points);
}

function isEmpty({ blocks, cells }: Selection): boolean {
  return blocks.length === 0 && !cells?.length;
}

/** Widens the tolerance until the condition selects something. */
function whatIsNear(mesh: Mesh, within: (tolerance: number) => Selection, extent: number): string {
  const whole = `The mesh fills ${describeBox(mesh, mesh.bounds())}.`;
  for (let tolerance = 4 * TOLERANCE * extent; tolerance < extent / 2; tolerance *= 4) {
    const selection = within(tolerance);
    if (isEmpty(selection)) continue;
    const nodes = mesh.groupNodes({ ...selection, name: '', tag: 0 });
    const corner = (pick: (a: number, b: number) => number, start: number): number[] =>
      extentOf(mesh).map((_, k) => nodes.reduce((x, node) => pick(x, mesh.nodes[node * mesh.dimension + k]), start));
    return `The nearest are at ${describeBox(mesh, [corner(Math.min, Infinity), corner(Math.max, -Infinity)])}. ${whole}`;
  }
  return whole;
}

function describeBox(mesh: Mesh, [low, high]: number[][]): string {
  const noise = 0.1 * TOLERANCE * Math.max(...extentOf(mesh));
  const shown = (x: number): number => (Math.abs(x) < noise ? 0 : Number(x.toPrecision(7)));
  const side = (k: number): string =>
    high[k] - low[k] < noise ? `= ${shown(low[k])}` : `from ${shown(low[k])} to ${shown(high[k])}`;
  return low.map((_, k) => `${COORDINATES[k]} ${side(k)}`).join(', ');
}

function selectFaces(mesh: Mesh, name: string, tags: readonly number[]): Selection {
  const faces = new Map(mesh.groups.filter(isFace).map((face) => [face.tag - FACE_TAGS, face]));
  const missing = tags.find((tag) => !faces.has(tag));
  if (missing === undefined)
    return { dimension: mesh.dimension - 1, blocks: [...new Set(tags)].flatMap((tag) => faces.get(tag)!.blocks) };
  const known = [...faces.keys()];
  const cure =
    known.length === 0
      ? 'It holds no tags of a geometry. Select by position, such as { boundary = "x == 0" }.'
      : `Its ${known.length} faces have tags from ${known[0]} to ${known.at(-1)}; "neurom mesh" lists where each lies.`;
  throw new InputError(`group "${name}" names face ${missing}, which is not in ${mesh.source}. ${cure}`);
}

function selectPoint(mesh: Mesh, name: string, point: readonly number[]): Selection {
  const { dimension, nodes, nodeCount } = mesh;
  if (point.length < dimension || point.slice(dimension).some((x) => x !== 0))
    throw new InputError(`the point of group "${name}" has ${point.length} coordinates. Give ${dimension}.`);
  let nearest = 0;
  let least = Infinity;
  for (let node = 0; node < nodeCount; node++) {
    let square = 0;
    for (let k = 0; k < dimension; k++) square += (nodes[node * dimension + k] - point[k]) ** 2;
    if (square < least) [nearest, least] = [node, square];
  }
  if (Math.sqrt(least) > FAR * Math.max(...extentOf(mesh))) {
    const place = Array.from(nodes.subarray(nearest * dimension, (nearest + 1) * dimension), short).join(', ');
    throw new InputError(
      `the point of group "${name}" is far from the mesh, whose nearest node is at (${place}). The mesh fills ${describeBox(mesh, mesh.bounds())}.`,
    );
  }
  return { dimension: 0, blocks: [{ type: 'point', connectivity: Int32Array.of(nearest) }], isNodeSet: true };
}
