import { InputError } from '@mor/core';
import { blockSize, type CellBlock } from '../../blocks.js';
import { cellKind } from '../../cells/kinds.js';
import type { Mesh } from '../../mesh.js';

/** The mesh and its groups as ASCII MSH 2.2, at full precision. Periodic gluing is not stored. */
export function writeMsh(mesh: Mesh): string {
  const { dimension } = mesh;
  const names = mesh.groups.flatMap((group) => {
    if (/[\r\n]/.test(group.name) || !(group.tag > 0 && Number.isInteger(group.tag))) {
      throw new InputError(
        `MSH needs a positive whole tag and a name on one line, not ${group.tag} and ${JSON.stringify(group.name)}.`,
      );
    }
    return group.name === '' ? [] : `${group.dimension} ${group.tag} "${group.name}"`;
  });
  const nodes = Array.from({ length: mesh.nodeCount }, (_, node) => {
    const coordinates = mesh.nodes.subarray(node * dimension, (node + 1) * dimension);
    return `${node + 1} ${coordinates.join(' ')}${' 0'.repeat(3 - dimension)}`;
  });
  const section = (name: string, lines: string[]): string =>
    lines.length === 0 ? '' : `$${name}\n${lines.length}\n${lines.join('\n')}\n$End${name}\n`;
  const header = '$MeshFormat\n2.2 0 8\n$EndMeshFormat\n';
  return header + section('PhysicalNames', names) + section('Nodes', nodes) + section('Elements', elementLines(mesh));
}

function elementLines(mesh: Mesh): string[] {
  const lines: string[] = [];
  const add = ({ type, connectivity }: CellBlock, cell: number, physical: number, entity: number): void => {
    const { msh, nodes } = cellKind(type);
    const nodeCount = nodes.length;
    let line = `${lines.length + 1} ${msh} 2 ${physical} ${entity}`;
    for (let a = 0; a < nodeCount; a++) line += ` ${connectivity[cell * nodeCount + a] + 1}`;
    lines.push(line);
  };
  const tagsOf = Array.from({ length: mesh.cellCount }, (): number[] => []);
  for (const { tag, blocks, cells } of mesh.groups) {
    if (cells) for (const cell of cells) tagsOf[cell].push(tag);
    else for (const block of blocks) for (let cell = 0; cell < blockSize(block); cell++) add(block, cell, tag, tag);
  }
  // Gmsh attaches groups to whole entities, so each combination of groups is an entity.
  const entities = new Map<string, number>();
  let first = 0;
  for (const block of mesh.blocks) {
    for (let cell = 0; cell < blockSize(block); cell++) {
      const tags = tagsOf[first + cell];
      const key = tags.join();
      if (!entities.has(key)) entities.set(key, entities.size + 1);
      for (const tag of tags.length > 0 ? tags : [0]) add(block, cell, tag, entities.get(key)!);
    }
    first += blockSize(block);
  }
  return lines;
}
