import { didYouMean, InputError } from '@mor/core';
import { CsrMatrix, type Matrix, type MatrixData, rowMajor } from '@mor/linalg';
import { loadMatrix } from '@mor/linalg/node';
import { MatrixOperator } from '@mor/operators';
import type { VectorArray } from '@mor/vectorarrays';
import { existsSync, readdirSync } from 'node:fs';
import { basename, dirname, isAbsolute, join } from 'node:path';
import { atPlace, type MatrixReference } from './description.js';

/** Loads the matrices of one model, and checks that they fit the first. Errors give the line that names the file. */
export class MatrixFiles {
  private readonly loaded = new Map<string, MatrixOperator>();
  private readonly size: number;

  /** Paths count from `folder`. */
  constructor(
    private readonly folder: string,
    private readonly first: MatrixReference,
  ) {
    const { range, source } = this.load(first);
    this.size = range.dim;
    if (range.dim !== source.dim || range.dim === 0) {
      throw new InputError(
        `${first.path} is ${range.dim} × ${source.dim}, but a system matrix must be square and not empty. Check the export.`,
        first.place,
      );
    }
  }

  square(reference: MatrixReference): MatrixOperator {
    const operator = this.load(reference);
    if (operator.range.dim === this.size && operator.source.dim === this.size) return operator;
    throw this.misfit(reference, operator, `${this.size} × ${this.size}`);
  }

  /** A row will do as well as a column. */
  vector(reference: MatrixReference): VectorArray {
    const operator = this.load(reference);
    if (operator.range.dim === this.size && operator.source.dim === 1) return operator.asRangeArray();
    if (operator.range.dim === 1 && operator.source.dim === this.size) return operator.asSourceArray().conj();
    throw this.misfit(reference, operator, `a vector of ${this.size} entries`);
  }

  private misfit({ path, place }: MatrixReference, { range, source }: MatrixOperator, wanted: string): InputError {
    return new InputError(
      `${path} is ${range.dim} × ${source.dim}, but must be ${wanted} to fit ${this.first.path} on line ` +
        `${this.first.place.line}. Export all of them from the same mesh, with the same unknowns.`,
      place,
    );
  }

  private load({ path, place }: MatrixReference): MatrixOperator {
    let operator = this.loaded.get(path);
    if (!operator) {
      const [, file = path, key] = /^(.+)\[([^[\]]+)\]$/.exec(path) ?? [];
      const data = atPlace(place, () => checkFinite(path, loadMatrix(this.locate(file.trim()), { key })));
      this.loaded.set(path, (operator = new MatrixOperator(data, { name: path })));
    }
    return operator;
  }

  private locate(file: string): string {
    // The description may have been written on Windows.
    const portable = file.replaceAll('\\', '/');
    const path = isAbsolute(portable) ? portable : join(this.folder, portable);
    if (existsSync(path)) return path;
    const hint = didYouMean(basename(path), namesIn(dirname(path)));
    throw new InputError(`there is no file ${path}. Paths count from the folder of the .ini file.${hint}`);
  }
}

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}

function checkFinite(path: string, data: MatrixData): MatrixData {
  const entries = (part: Matrix | CsrMatrix): Float64Array =>
    part instanceof CsrMatrix ? part.values : rowMajor(part);
  for (const part of data.im ? [data.re, data.im] : [data.re]) {
    const wrong = entries(part).find((value) => !Number.isFinite(value));
    if (wrong !== undefined)
      throw new InputError(`${path} has an entry that is ${wrong}. Check the program that wrote it.`);
  }
  return data;
}
