import { readConstantMap } from './constant.js';
import { readInterpolatedGalerkinMap } from './galerkin/interpolated.js';
import { readSdirk2GalerkinMap } from './galerkin/sdirk2.js';
import { readGalerkinMap } from './galerkin/stationary.js';
import { readTransientGalerkinMap } from './galerkin/transient.js';
import type { MapReader } from './map.js';
import { readNetworkMap } from './network/map.js';
import { readSampledGalerkinMap } from './sampled/steady.js';
import { readSampledTransientMap } from './sampled/transient.js';
import { readSeparatedMap } from './separated.js';

/**
 * The kinds of map that `model.mor` can hold. A kind never changes its meaning once released.
 * A new one needs a file in this folder, a line here, a section in docs/model-file.md, and a fixture in the tests.
 */
export const MAP_READERS: ReadonlyMap<string, MapReader> = new Map<string, MapReader>([
  ['constant', readConstantMap],
  ['galerkin', readGalerkinMap],
  ['galerkin-implicit-euler', readTransientGalerkinMap],
  ['galerkin-interpolated', readInterpolatedGalerkinMap],
  ['galerkin-sampled', readSampledGalerkinMap],
  ['galerkin-sampled-transient', readSampledTransientMap],
  ['galerkin-sdirk2', readSdirk2GalerkinMap],
  ['network', readNetworkMap],
  ['separated', readSeparatedMap],
]);
