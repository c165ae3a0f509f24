import type { NpyArray } from '@mor/linalg';
import { type CellBlock, type CellType, Mesh, referenceElement } from '@mor/mesh';
import type { Json } from '../maps/map.js';
import type { StoredArrays } from './arrays.js';
import type { JsonReader } from './json.js';

/** The cell types that the format promises, whatever `@mor/mesh` gains. */
const CELL_TYPES: readonly CellType[] = [
  'point',
  'line2',
  'line3',
  'tri3',
  'tri6',
  'quad4',
  'quad8',
  'quad9',
  'tet4',
  'tet10',
  'hex8',
  'hex20',
  'hex27',
  'prism6',
  'prism15',
  'prism18',
];

/** Whether it has hexahedra or prisms, which version 1 lacks. */
export function hasNewCells({ blocks }: Mesh): boolean {
  return blocks.some(({ type }) => referenceElement(type).vertexCount > 4);
}

/** Hands the arrays of a mesh to `add`, and returns its part of the manifest. */
export function storeMesh(mesh: Mesh, add: (name: string, array: NpyArray) => void): Json {
  const storeBlocks = (blocks: readonly CellBlock[], folder: string): string[] =>
    blocks.map(({ type, connectivity }, b) => {
      const { nodeCount } = referenceElement(type);
      add(`${folder}block_${b}`, { shape: [connectivity.length / nodeCount, nodeCount], data: connectivity });
      return type;
    });
  add('nodes', { shape: [mesh.nodeCount, mesh.dimension], data: mesh.nodes });
  if (mesh.periodic) add('periodic', { shape: [mesh.nodeCount], data: mesh.periodic });
  return {
    dimension: mesh.dimension,
    blocks: storeBlocks(mesh.blocks, ''),
    periodic: mesh.periodic && true,
    groups: mesh.groups.map(({ dimension, tag, name, blocks, cells }, g) => {
      if (!cells || dimension < mesh.dimension)
        return { dimension, tag, name, blocks: storeBlocks(blocks, `group_${g}/`) };
      add(`group_${g}/cells`, { shape: [cells.length], data: cells });
      return { dimension, tag, name };
    }),
  };
}

/** Reads what `storeMesh` wrote. */
export function readMesh(manifest: JsonReader, arrays: StoredArrays): Mesh {
  const dimension = manifest.get('dimension').integer(1, 3);
  const nodes = arrays.floats('nodes', [undefined, dimension]);
  const [nodeCount] = nodes.shape;
  const readBlocks = (types: JsonReader, folder: StoredArrays, cellDimension: number): CellBlock[] =>
    types.items().map((item, b) => {
      const type = item.oneOf(CELL_TYPES.filter((name) => referenceElement(name).dimension === cellDimension));
      const shape = [undefined, referenceElement(type).nodeCount];
      return { type, connectivity: folder.indices(`block_${b}`, shape, nodeCount) };
    });
  const blocks = readBlocks(manifest.get('blocks'), arrays, dimension);
  const cellCount = blocks.reduce((sum, b) => sum + b.connectivity.length / referenceElement(b.type).nodeCount, 0);
  const groups = manifest
    .get('groups')
    .items()
    .map((group, g) => {
      const folder = arrays.folder(`group_${g}`);
      const groupDimension = group.get('dimension').integer(0, dimension);
      return {
        dimension: groupDimension,
        tag: group.get('tag').integer(-(2 ** 31)),
        name: group.get('name').text(),
        ...(groupDimension === dimension
          ? { blocks: [], cells: folder.indices('cells', [undefined], cellCount) }
          : { blocks: readBlocks(group.get('blocks'), folder, groupDimension) }),
      };
    });
  const glued = manifest.get('periodic').optional()?.boolean();
  const periodic = glued ? arrays.indices('periodic', [nodeCount], nodeCount) : undefined;
  return new Mesh({ dimension, nodes: nodes.data, blocks, groups, periodic });
}
