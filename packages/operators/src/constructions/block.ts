import { checkOptions, InputError } from '@mor/core';
import { type Mu, Parameters } from '@mor/functions';
import type { MatrixData } from '@mor/linalg';
import { type BlockVectorArray, BlockVectorSpace, type VectorArray, type VectorSpace } from '@mor/vectorarrays';
import { type AffineTerm, type InverseOptions, Operator, type OperatorOptions } from '../interface/operator.js';
import { knownMatrix } from '../interface/structure.js';
import { joinBlocks, type PlacedMatrix } from '../matrix/blocks.js';
import { ZeroOperator } from './elementary.js';
import { LincombOperator } from './lincomb.js';

/** A matrix of operators between `BlockVectorSpace`s. A missing block is zero; each row and column needs one that is not missing. */
export class BlockOperator extends Operator {
  declare readonly source: BlockVectorSpace;
  declare readonly range: BlockVectorSpace;
  /** Row by row, with a `ZeroOperator` for each missing block. */
  readonly blocks: readonly (readonly Operator[])[];

  constructor(blocks: readonly (readonly (Operator | undefined | null)[])[], options: OperatorOptions = {}) {
    checkOptions('BlockOperator', options, ['name', 'solver']);
    const { name, solver } = options;
    if (blocks.length === 0 || blocks.some((row) => row.length !== blocks[0].length)) {
      throw new InputError('A BlockOperator needs at least one row of blocks, and rows of one length.');
    }
    const ranges = blocks.map((row, i) =>
      commonSpace(
        row.map((block) => block?.range),
        `row ${i}`,
      ),
    );
    const sources = blocks[0].map((_, j) =>
      commonSpace(
        blocks.map((row) => row[j]?.source),
        `column ${j}`,
      ),
    );
    const filled = ranges.map((range, i) =>
      sources.map((source, j) => blocks[i][j] ?? new ZeroOperator(range, source)),
    );
    super({
      source: new BlockVectorSpace(sources),
      range: new BlockVectorSpace(ranges),
      linear: filled.flat().every((block) => block.linear),
      parameters: Parameters.merge(...filled.flat().map((block) => block.parameters)),
      name,
      solver,
    });
    this.blocks = filled;
  }

  override get H(): Operator {
    const adjoints = this.source.subspaces.map((_, j) => this.blocks.map((row) => row[j].H));
    return new BlockOperator(adjoints, { name: `${this.name} adjoint`, solver: this.solver });
  }

  apply(U: VectorArray, mu?: Mu): VectorArray {
    const parts = split(U, this.source);
    const images = this.range.subspaces.map((space) => space.zeros(U.length));
    for (const { block, i, j } of this.#filled()) images[i].axpy(1, block.apply(parts[j], mu));
    return this.range.makeArray(images);
  }

  override applyAdjoint(V: VectorArray, mu?: Mu): VectorArray {
    const parts = split(V, this.range);
    const images = this.source.subspaces.map((space) => space.zeros(V.length));
    for (const { block, i, j } of this.#filled()) images[j].axpy(1, block.applyAdjoint(parts[i], mu));
    return this.source.makeArray(images);
  }

  override applyInverse(V: VectorArray, mu?: Mu, options: InverseOptions = {}): VectorArray {
    if (!this.#solvesByBlocks()) return super.applyInverse(V, mu, options);
    const guesses = options.initialGuess && split(options.initialGuess, this.source);
    const solve = (part: VectorArray, k: number): VectorArray =>
      this.blocks[k][k].applyInverse(part, mu, { ...options, initialGuess: guesses?.[k] });
    return this.source.makeArray(split(V, this.range).map(solve));
  }

  override applyInverseAdjoint(U: VectorArray, mu?: Mu, options: InverseOptions = {}): VectorArray {
    this.checkInverseOptions(options);
    if (!this.#solvesByBlocks()) return super.applyInverseAdjoint(U, mu, options);
    const solve = (part: VectorArray, k: number): VectorArray =>
      this.blocks[k][k].applyInverseAdjoint(part, mu, { leastSquares: options.leastSquares });
    return this.range.makeArray(split(U, this.source).map(solve));
  }

  override jacobian(U: VectorArray, mu?: Mu): Operator {
    if (this.linear) return super.jacobian(U, mu);
    const parts = split(U, this.source);
    return this.#map((block, _, j) => block.jacobian(parts[j], mu));
  }

  override dMu(name: string, index = 0): Operator {
    return this.#map((block) => block.dMu(name, index));
  }

  override explicitMatrix(mu?: Mu): MatrixData | undefined {
    const rows = offsets(this.range);
    const columns = offsets(this.source);
    const real: PlacedMatrix[] = [];
    const imaginary: PlacedMatrix[] = [];
    for (const { block, i, j } of this.#filled()) {
      const data = knownMatrix(block, mu);
      if (!data) return undefined;
      real.push({ block: data.re, row: rows[i], column: columns[j] });
      if (data.im) imaginary.push({ block: data.im, row: rows[i], column: columns[j] });
    }
    const re = joinBlocks(this.range.dim, this.source.dim, real);
    return imaginary.length === 0 ? { re } : { re, im: joinBlocks(this.range.dim, this.source.dim, imaginary) };
  }

  override affineTerms(): AffineTerm[] | undefined {
    if (!this.parametric) return super.affineTerms();
    const all: AffineTerm[] = [];
    for (const { block, i, j } of this.#filled()) {
      const terms = block.affineTerms();
      if (!terms) return undefined;
      for (const { operator, coefficient } of terms) {
        const alone = this.#map(({ range, source }, k, l) =>
          k === i && l === j ? operator : new ZeroOperator(range, source),
        );
        all.push({ operator: alone, coefficient });
      }
    }
    return all;
  }

  override project(rangeBasis: VectorArray | undefined, sourceBasis: VectorArray | undefined): Operator {
    if (!rangeBasis || !sourceBasis || (this.linear && !this.parametric)) return super.project(rangeBasis, sourceBasis);
    const rangeParts = split(rangeBasis, this.range);
    const sourceParts = split(sourceBasis, this.source);
    const terms = this.#filled().map(({ block, i, j }) => block.project(rangeParts[i], sourceParts[j]));
    return new LincombOperator(
      terms,
      terms.map(() => 1),
      { name: this.name },
    );
  }

  #filled(): { block: Operator; i: number; j: number }[] {
    const all = this.blocks.flatMap((row, i) => row.map((block, j) => ({ block, i, j })));
    return all.filter(({ block }) => !(block instanceof ZeroOperator));
  }

  #map(change: (block: Operator, i: number, j: number) => Operator): BlockOperator {
    const blocks = this.blocks.map((row, i) => row.map((block, j) => change(block, i, j)));
    return new BlockOperator(blocks, { name: this.name, solver: this.solver });
  }

  #solvesByBlocks(): boolean {
    return !this.solver && this.blocks.length === this.blocks[0].length && this.#filled().every(({ i, j }) => i === j);
  }
}

/** A `BlockOperator` with the given operators on its diagonal. It solves block by block. */
export class BlockDiagonalOperator extends BlockOperator {
  constructor(blocks: readonly Operator[], options: OperatorOptions = {}) {
    super(
      blocks.map((block, i) => blocks.map((_, j) => (i === j ? block : undefined))),
      options,
    );
  }
}

function split(U: VectorArray, space: BlockVectorSpace): VectorArray[] {
  space.check(U, 'The argument');
  return (U as BlockVectorArray).blocks();
}

function offsets({ subspaces }: BlockVectorSpace): number[] {
  let end = 0;
  return subspaces.map(({ dim }) => (end += dim) - dim);
}

function commonSpace(candidates: readonly (VectorSpace | undefined)[], where: string): VectorSpace {
  const [first, ...rest] = candidates.filter((space) => space !== undefined);
  if (!first) throw new InputError(`All blocks of ${where} are missing, so its size is unknown. Give a ZeroOperator.`);
  const other = rest.find((space) => !space.equals(first));
  if (other) throw new InputError(`The blocks of ${where} do not fit: ${first.toString()} and ${other.toString()}.`);
  return first;
}
