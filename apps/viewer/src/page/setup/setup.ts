import { MorError } from '@mor/core';
import { ExpressionFunction, Parameters } from '@mor/functions';
import type { PageContent } from '@mor/jobs';
import type { CellBlock, Mesh } from '@mor/mesh';
import type { Surrogate } from '@mor/surrogate';
import { argumentsAt, type Setting } from '../state.js';

type Given = NonNullable<PageContent['setup']>;

/** Supports are cool, loads warm and materials pale. */
const COLOURS = {
  support: ['#1f6bd0', '#00a5a5', '#7a4fe0', '#3a9a3a', '#56b4e9', '#27408b'],
  load: ['#e5322d', '#f59100', '#d6339c', '#a8620a', '#d9bd00', '#ff7f7f'],
  material: ['#ccd1d9', '#e8d3a0', '#b7d8b2', '#dfbdd6', '#b1d0e8', '#e9bba6', '#9ea5b0', '#d3d89a'],
};
const SUPPORTS = ['displacement', 'un', 'spring', 'temperature', 'convection', 'radiation'];

/** A line of the legend. */
export interface Item {
  readonly name: string;
  readonly text: string;
  readonly colour: string;
}

/** A support or a load. */
export interface Condition extends Item {
  readonly key: string;
  readonly blocks: readonly CellBlock[];
  /** For its value or each component, the values at some points; nothing for one that is free or cannot be evaluated. */
  readonly valuesAt: (points: Float64Array, setting: Setting) => (Float64Array | undefined)[];
}

/** What the job puts on its mesh, ready to draw. */
export interface Setup {
  readonly materials: readonly Item[];
  /** The material of each cell. */
  readonly owners: Int32Array;
  readonly conditions: readonly Condition[];
}

export function readSetup({ materials, conditions }: Given, model: Surrogate, mesh: Mesh): Setup {
  const counts = { support: 0, load: 0, material: 0 };
  const nextColour = (kind: keyof typeof COLOURS): string => COLOURS[kind][counts[kind]++ % COLOURS[kind].length];
  const nameOf = (group: string | number | undefined, otherwise: string): string =>
    typeof group === 'number' ? `group ${group}` : (group ?? otherwise);
  const owners = new Int32Array(mesh.cellCount).fill(
    Math.max(
      0,
      materials.findLastIndex(({ group }) => group === undefined),
    ),
  );
  materials.forEach(({ group }, m) => {
    if (group !== undefined)
      for (const cell of mesh.group(group, { dimension: mesh.dimension }).cells!) owners[cell] = m;
  });
  const ungrouped = materials.length > 1 ? 'the rest' : 'the body';
  return {
    owners,
    materials: materials.map(({ group, text }) => ({
      name: nameOf(group, ungrouped),
      text,
      colour: nextColour('material'),
    })),
    conditions: conditions.map(({ group, key, text, values, blocks }) => {
      const functions = values.map((value) => (value === null ? undefined : attempt(() => parse(value, model, mesh))));
      return {
        name: nameOf(group, ungrouped),
        key,
        text,
        colour: nextColour(SUPPORTS.includes(key) ? 'support' : 'load'),
        blocks: blocks.map(({ type, connectivity }) => ({ type, connectivity: Int32Array.from(connectivity) })),
        valuesAt(points, setting) {
          const [mu, { time }] = argumentsAt(model, setting);
          return functions.map(
            (f) => f && attempt(() => f.evaluateFlat(points, time === undefined ? mu : { ...mu, t: time })),
          );
        },
      };
    }),
  };
}

function parse(text: string, { parameters, data }: Surrogate, { dimension }: Mesh): ExpressionFunction {
  const sizes = Object.fromEntries(parameters.map(({ name, size = 1 }) => [name, size]));
  return new ExpressionFunction(text, {
    dimDomain: dimension,
    parameters: new Parameters(data.times ? { ...sizes, t: 1 } : sizes),
    coordinates: ['x', 'y', 'z'].slice(0, dimension),
    values: dimension === 2 && !('z' in sizes) ? { z: 0 } : {},
  });
}

/** A load whose value cannot be found gets no arrows, but its place is still marked. */
function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof MorError) return undefined;
    throw error;
  }
}
