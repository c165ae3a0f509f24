import { InputError } from '@mor/core';
import { ExpressionError, ExpressionFunction, ExpressionParameterFunctional, type Parameters } from '@mor/functions';
import type { Mesh } from '@mor/mesh';
import type { Elasticity } from '../data.js';
import { Sides } from './sites.js';

/** A material constant as a function of position and of the flat parameter values. */
export interface Property {
  /** Whether it is the same everywhere. */
  readonly uniform: boolean;
  /** Whether it depends on a parameter. */
  readonly parametric: boolean;
  /** Fills `out` with its values at points of three coordinates each. */
  evaluate(points: Float64Array, mu: Float64Array, out: Float64Array): void;
}

/** One entry of the list of materials. */
export interface Material {
  readonly E: Property;
  readonly nu: Property;
}

/** An elastic body: its mesh, its law, and the material of each cell. */
export class Solid {
  readonly materials: readonly Material[];
  /** For each cell, an index into `materials`. */
  readonly cellMaterials: Int32Array;
  private foundSides: Sides | undefined;

  /** `trialValues` are flat parameter values spread over the trained range, the first of them not special. */
  constructor(
    readonly mesh: Mesh,
    readonly physics: Elasticity,
    parameters: Parameters,
    readonly trialValues: readonly Float64Array[],
  ) {
    this.cellMaterials = new Int32Array(mesh.cellCount).fill(-1);
    this.materials = physics.materials.map(({ group, E, nu }, index) => {
      if (group === undefined) this.cellMaterials.fill(index);
      else
        for (const cell of mesh.group(group, { dimension: mesh.dimension }).cells ?? [])
          this.cellMaterials[cell] = index;
      return { E: parseProperty(E, parameters), nu: parseProperty(nu, parameters) };
    });
    const bare = this.cellMaterials.indexOf(-1);
    if (bare >= 0) throw new InputError(`Cell ${bare} has no material. Add one with no group, first in the list.`);
  }

  /** Where the material jumps. It is found when first asked for. */
  get sides(): Sides {
    return (this.foundSides ??= new Sides(this));
  }

  /** Whether the stress of a given displacement depends on the parameters. */
  get parametric(): boolean {
    return this.materials.some(({ E, nu }) => E.parametric || nu.parametric);
  }
}

function parseProperty(text: string, parameters: Parameters): Property {
  try {
    const functional = new ExpressionParameterFunctional(text, parameters);
    const value = functional.compile(parameters);
    return {
      uniform: true,
      parametric: functional.parameters.dimension > 0,
      evaluate: (_points, mu, out) => out.fill(value(mu)),
    };
  } catch (error) {
    // It may use coordinates. If it is wrong in another way, the second parse says so.
    if (!(error instanceof ExpressionError)) throw error;
  }
  const field = new ExpressionFunction(text, { dimDomain: 3, parameters, coordinates: ['x', 'y', 'z'] });
  if (field.shapeRange.length > 0) throw new InputError(`The material constant "${text}" must be a scalar.`);
  return {
    uniform: false,
    parametric: field.parameters.dimension > 0,
    evaluate: (points, mu, out) => field.evaluateFlat(points, parameters.unflatten(mu), out),
  };
}
