// What the ranks do for the spaces of rank 0. `joined` says that `space` was made of the ranks' own spaces by `join`.
import { InputError } from '@mor/core';
import type { Rows, VectorArray, VectorSpace } from '@mor/vectorarrays';
import { DistributedVectorSpace } from '../distributed/space.js';
import type { Communicator as World } from '../world/communicator.js';

export function join(world: World, local: VectorSpace): VectorSpace {
  if (!(local instanceof DistributedVectorSpace)) return new DistributedVectorSpace(world, local);
  throw world.shared(
    new InputError('A DistributedVectorSpace communicates by itself. Wrap it in a plain MPIVectorSpace.'),
  );
}

export function adopt(world: World, local: VectorSpace): VectorSpace {
  const dims = world.allGather(local.dim);
  if (dims.every((dim) => dim === dims[0])) return local;
  throw world.shared(
    new InputError(
      `The spaces of the ranks have the dimensions ${dims.join(', ')}, so they are not one space that communicates by itself. Use MPIVectorSpaceAutoComm.`,
    ),
  );
}

export function describeSpace(_: World, { dim, id }: VectorSpace): { dim: number; id: string | undefined } {
  return { dim, id };
}

export function areEqual(world: World, a: VectorSpace, b: VectorSpace): boolean {
  return !world.any(!a.equals(b));
}

export function describeArrays(
  world: World,
  space: VectorSpace,
  joined: boolean,
  U: VectorArray,
): { length: number; complex: boolean } {
  const fits = (joined ? (space as DistributedVectorSpace).local : space).contains(U);
  const all = world.allGather(fits ? { length: U.length, complex: U.isComplex } : undefined);
  if (!all.every((shape) => shape !== undefined)) {
    throw world.shared(
      new InputError(`The object of rank ${all.indexOf(undefined)} is not an array of that rank's space.`),
    );
  }
  const lengths = all.map(({ length }) => length);
  if (lengths.some((length) => length !== lengths[0])) {
    throw world.shared(new InputError(`The arrays of the ranks must have one length, not ${lengths.join(', ')}.`));
  }
  return { length: lengths[0], complex: all.some(({ complex }) => complex) };
}

export function fromLocal(
  _: World,
  space: VectorSpace,
  joined: boolean,
  U: VectorArray,
  which: 'real' | 'imag',
): VectorArray {
  const part = U[which]();
  if (!joined) return part;
  const whole = (space as DistributedVectorSpace).fromLocal(part, { complex: false });
  part.release();
  return whole;
}

export function toLocal(
  _: World,
  joined: boolean,
  rows: Rows,
  re: VectorArray,
  im: VectorArray | undefined,
): VectorArray {
  const pick = (U: VectorArray): VectorArray =>
    rows.length === U.length && rows.every((row, k) => row === k) ? U : U.select(rows);
  const whole = im ? pick(re).withImag(pick(im)) : pick(re).copy();
  if (!joined) return whole;
  const part = (whole.space as DistributedVectorSpace).localPart(whole);
  whole.release();
  return part;
}
