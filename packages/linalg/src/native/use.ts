import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { checkOptions, InputError } from '@mor/core';
import { installNativeBlas, type NativeBlas } from '../backend.js';
import { requestedThreads } from '../threads/settings.js';
import { findNativeBlas } from './find.js';
import { loadOpenBlas } from './openblas.js';

/** Options of `useNativeBlas`. */
export interface NativeBlasOptions {
  /** Loads nothing until there is enough work to repay it. */
  readonly lazy?: boolean | undefined;
}

/**
 * Hands large dense work to the system's OpenBLAS from now on, and returns whether that was found. It needs the
 * optional package koffi; without either, the built-in kernels go on. With `lazy`, only `backendInfo` can tell
 * whether the library then loaded. A library named by `MOR_BLAS` must load, or an `InputError` is thrown.
 */
export function useNativeBlas(options: NativeBlasOptions = {}): boolean {
  checkOptions('useNativeBlas', options, ['lazy']);
  const path = findNativeBlas();
  if (path === undefined) return false;
  const named = path === process.env.MOR_BLAS;
  const refusal = (reason: string, cause?: unknown): InputError =>
    new InputError(`MOR_BLAS is "${path}", but ${reason}. Set it to the path of OpenBLAS, or to "off".`, { cause });
  if (!existsSync(path)) throw refusal('there is no such file');
  const threads = requestedThreads(process.env);
  const load = (): NativeBlas | undefined => {
    try {
      return loadOpenBlas(resolve(path), threads);
    } catch (cause) {
      if (!named) return undefined;
      throw refusal(`it cannot be loaded (${(cause as Error).message.split('\n', 1)[0]})`, cause);
    }
  };
  const blas = options.lazy ? load : load();
  if (blas) installNativeBlas(blas);
  return blas !== undefined;
}
