import { InputError } from '@mor/core';
import type { FunctionSpace } from './function-space.js';
import { describePoint } from './region.js';

/** A numbering of the pieces that a mesh falls into. */
export interface Parts {
  readonly count: number;
  /** The piece of each node. */
  readonly ofNode: Int32Array;
}

/** The pieces of a mesh that share no node. */
export function connectedParts(space: FunctionSpace): Parts {
  const { pointers, entries } = space.graph;
  const ofNode = new Int32Array(space.nodeCount).fill(-1);
  const stack = new Int32Array(space.nodeCount);
  let count = 0;
  for (let seed = 0; seed < space.nodeCount; seed++) {
    if (ofNode[seed] >= 0) continue;
    if (pointers[seed + 1] - pointers[seed] === 1) {
      const where = describePoint(space.coordinates(), seed, space.mesh.dimension);
      throw new InputError(`The node at ${where} belongs to no cell. Remove it.`, { file: space.mesh.source });
    }
    ofNode[seed] = count;
    stack[0] = seed;
    for (let top = 1; top > 0;) {
      const node = stack[--top];
      for (let k = pointers[node]; k < pointers[node + 1]; k++) {
        if (ofNode[entries[k]] >= 0) continue;
        ofNode[entries[k]] = count;
        stack[top++] = entries[k];
      }
    }
    count++;
  }
  return { count, ofNode };
}

/** A piece as messages name it. */
export function describePart(space: FunctionSpace, { count, ofNode }: Parts, part: number): string {
  if (count === 1) return 'The body';
  return `The part of the body at ${describePoint(space.coordinates(), ofNode.indexOf(part), space.mesh.dimension)}`;
}

/** Names a piece in which no node passes a test, if there is one. */
export function partWithout(space: FunctionSpace, parts: Parts, test: (node: number) => boolean): string | undefined {
  const reached = new Uint8Array(parts.count);
  for (let node = 0, missing = parts.count; node < space.nodeCount && missing > 0; node++) {
    if (reached[parts.ofNode[node]] === 1 || !test(node)) continue;
    reached[parts.ofNode[node]] = 1;
    missing--;
  }
  const part = reached.indexOf(0);
  return part < 0 ? undefined : describePart(space, parts, part);
}
