import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterEach, beforeEach } from '@jest/globals';
import { CellValues, Mesh, referenceElement } from '@mor/mesh';
import { findNativeGmsh } from '../src/gmsh/node/find-native.js';

export const CELL_TYPES = [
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
] as const;

export const bytes = (text) => new TextEncoder().encode(text);

export const rows = (flat, width) =>
  Array.from({ length: flat.length / width }, (_, i) => [...flat.subarray(i * width, (i + 1) * width)]);

export const moved = (mesh, map) => mesh.withNodes(Float64Array.from(rows(mesh.nodes, mesh.dimension).flatMap(map)));

/** The reference cell as a mesh. */
export function oneCell(type) {
  const { dimension, nodes, nodeCount } = referenceElement(type);
  const connectivity = new Int32Array(nodeCount).map((_, a) => a);
  return new Mesh({ dimension, nodes: nodes.slice(), blocks: [{ type, connectivity }] });
}

/** The integral of f(x, normal) over some blocks. */
export function integrate(mesh, blocks, f, degree = 6) {
  let sum = 0;
  for (const block of blocks) {
    const values = new CellValues(mesh, block, referenceElement(block.type).quadrature(degree));
    for (let cell = 0; cell < values.cellCount; cell++) {
      values.reinit(cell);
      const normals = rows(values.normals, mesh.dimension);
      rows(values.points, mesh.dimension).forEach((x, q) => (sum += values.weights[q] * f(x, normals[q])));
    }
  }
  return sum;
}

/** A rectangle of width `width`, with a group on its left side. */
export const plate = (width: number | string = 2) => `Point(1) = {0, 0, 0}; Point(2) = {${width}, 0, 0};
Point(3) = {${width}, 1, 0}; Point(4) = {0, 1, 0};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1};
Curve Loop(1) = {1:4}; Plane Surface(1) = {1};
Physical Curve("côté gauche", 1) = {4};
Physical Surface("body", 1) = {1};
`;

export const BLOCK = `${plate()}Extrude {0, 0, 3} { Surface{1}; }\nPhysical Volume("solid", 5) = {1};\n`;

/** Gives each test a folder, with a cache of its own and the engine given, and restores the environment. */
export function useFolder(engine) {
  const saved = { ...process.env };
  const space = {
    folder: '',
    path: (name) => join(space.folder, name),
    write(name, content) {
      mkdirSync(dirname(space.path(name)), { recursive: true });
      writeFileSync(space.path(name), content);
      return space.path(name);
    },
  };
  beforeEach(() => {
    space.folder = mkdtempSync(join(tmpdir(), 'mor test '));
    Object.assign(process.env, { MOR_CACHE: space.path('cache'), MOR_MESHER: engine, MOR_GMSH: GMSH ?? '' });
  });
  afterEach(() => {
    for (const name of Object.keys(process.env)) if (!(name in saved)) delete process.env[name];
    Object.assign(process.env, saved);
    rmSync(space.folder, { recursive: true, force: true });
  });
  return space;
}

/** Found before any test moves the cache folder, where set-up may have put it. */
export const GMSH = findNativeGmsh();
