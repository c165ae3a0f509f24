import type { Matrix } from '@mor/linalg';
import type { Mesh } from '@mor/mesh';
import type { InterpPara } from './interp-para.js';

/** Which weights training must leave as they are. */
export interface Frozen {
  /** The positions of the mesh's nodes. */
  readonly mesh: boolean;
  /** The nodal values in space. */
  readonly space: boolean;
  /** The positions of the nodes along each parameter. */
  readonly parameterMesh: boolean;
  /** The nodal values of the parameter factors. */
  readonly parameters: boolean;
}

/** What all finite element networks share. At first their values train, and their nodes stay. */
export abstract class Network {
  abstract mesh: Mesh | undefined;
  abstract readonly components: number;
  /** The nodal values, one row per mode. */
  abstract spaceModes: Matrix;
  /** The factors of the modes, one entry per scalar parameter. */
  parameterModes: InterpPara[] = [];
  /** How many leading modes carry the Dirichlet values. Their parameter factors are data, not weights. */
  liftingModes = 0;
  frozen: Frozen = { mesh: true, space: false, parameterMesh: true, parameters: false };

  freezeMesh(): this {
    return this.freeze({ mesh: true });
  }

  /** Lets gradient training move the inner nodes. */
  unfreezeMesh(): this {
    return this.freeze({ mesh: false });
  }

  /** Freezes all nodal values. */
  freezeFem(): this {
    return this.freeze({ space: true, parameters: true });
  }

  unfreezeFem(): this {
    return this.freeze({ space: false, parameters: false });
  }

  protected freeze(changes: Partial<Frozen>): this {
    this.frozen = { ...this.frozen, ...changes };
    return this;
  }
}
