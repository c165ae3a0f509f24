import type { Mesh } from '../mesh.js';
import type { MeshOptions } from './format.js';

/** The options as they must be for a file whose lengths are multiplied by `scale` afterwards. */
export function inFileUnits(options: MeshOptions, scale: number): MeshOptions {
  const { size, sizes } = options;
  const balls = sizes?.balls.map((length) => length / scale);
  return { ...options, size: size && size / scale, sizes: sizes && { ...sizes, balls: balls! } };
}

/** The mesh with its coordinates multiplied by `scale`. */
export function scaled(mesh: Mesh, scale: number): Mesh {
  if (scale === 1) return mesh;
  // Dividing by 1000 keeps round numbers round, where multiplying by 0.001 does not.
  const divisor = Math.round(1 / scale);
  return mesh.withNodes(mesh.nodes.map((x) => (1 / divisor === scale ? x / divisor : x * scale)));
}
