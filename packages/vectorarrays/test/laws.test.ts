import { afterAll, describe } from '@jest/globals';
import { BlockVectorSpace, NdListVectorSpace, NdVectorSpace } from '@mor/vectorarrays';
import { DiskVectorSpace } from '@mor/vectorarrays/node';
import { vectorArrayLaws } from './laws.js';

// Room for two vectors in a block, so that every operation on disk takes several.
const disk = new DiskVectorSpace(3, { memory: 96 });
afterAll(() => disk.cleanup());
const inner = new BlockVectorSpace([new NdVectorSpace(0), new NdListVectorSpace(2)]);

describe('in memory', () => vectorArrayLaws(new NdVectorSpace(4), { runs: 60 }));
describe('scalars', () => vectorArrayLaws(new NdVectorSpace(1)));
describe('as a list', () => vectorArrayLaws(new NdListVectorSpace(3)));
describe('on disk', () => vectorArrayLaws(disk));
describe('in nested blocks of every kind', () =>
  vectorArrayLaws(new BlockVectorSpace([new NdVectorSpace(2), inner, disk])));
