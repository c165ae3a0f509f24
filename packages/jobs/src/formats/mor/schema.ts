import type { Physics } from '@mor/discretizers';
import * as z from 'zod';
import type { TomlFile } from '../../input/toml.js';
import { type MethodName, METHODS } from '../../methods/kinds.js';
import { PHYSICS } from '../../physics/kinds.js';
import { groupSchema } from './groups.js';
import { entryShape, field, group, outputShape, settingsShape, unit, value } from './key-schemas.js';

const positive = z.number().positive();
const range = z.array(z.number()).length(2);

const parameter = z.union(
  [
    range,
    z.strictObject({
      range: range.describe('Give [low, high].'),
      scale: z.enum(['linear', 'log']).default('linear').describe('How the range is sampled and shown.'),
      default: z.number().optional().describe('The value for solution.vtu and the summary. Default: the middle.'),
      unit,
    }),
  ],
  { error: '[low, high], or a table such as { range = [1, 100], scale = "log" }' },
);

/** The tables that are the same for every physics. */
const COMMON_TABLES = {
  title: z.string().min(1).max(200).optional().describe('What the job is of. It must come before the first table.'),
  constants: z.record(z.string(), value).default({}).describe('Named numbers that every expression may use.'),
  mesh: z
    .strictObject({
      file: z.string().min(1).describe('Give the path of a geometry, a CAD file or a mesh.'),
      size: positive.optional().describe('The largest element size, for a geometry or a CAD file.'),
      unit: z
        .enum(['m', 'cm', 'mm', 'in'])
        .optional()
        .describe("For CAD: the job's unit of length. Default: the file's."),
      scale: positive.optional().describe('Multiplies the coordinates.'),
      order: z.literal([1, 2]).optional().describe('The element order. Default: that of the file, 2 for CAD, or 1.'),
      estimate: z.boolean().default(true).describe('Whether to estimate the errors of the mesh and the time steps.'),
      tolerance: positive
        .lt(1)
        .optional()
        .describe('Refines until the error of the mesh in each output is below this share of it. Implies order 2.'),
      max_unknowns: z.int().min(1).optional().describe('Where that refinement gives up. Default: 500000.'),
      glue: z
        .boolean()
        .optional()
        .describe('true joins parts that touch or overlap; false says that they are meant to be apart.'),
    })
    .optional(),
  model: z
    .strictObject({ file: z.string().min(1).describe('Give the path of an .ini file that lists matrices.') })
    .optional()
    .describe('A model from disk, in place of a mesh and its physics.'),
  groups: z.record(z.string(), groupSchema).default({}).describe('Names for parts of the mesh, by their position.'),
  parameters: z.record(z.string(), parameter).default({}),
  shape: z
    .record(z.string(), value)
    .default({})
    .describe('Sets variables of the .geo file, to numbers or to expressions of the parameters.'),
  time: z
    .strictObject({
      end: positive.describe('Give the time at which the simulation ends.'),
      steps: z.int().min(1).max(10_000).default(100).describe('The number of implicit Euler steps.'),
      tolerance: positive
        .lt(1)
        .optional()
        .describe('Chooses steps of second order, so that they cause no larger relative error.'),
      initial: value.default(0).describe('The solution at time 0, such as the temperature.'),
    })
    .optional()
    .describe('Makes the problem transient.'),
  outputs: z.record(z.string(), z.strictObject(outputShape())).default({}),
  reduction: z
    .strictObject({
      method: z
        .enum(Object.keys(METHODS) as MethodName[])
        .optional()
        .describe('Default: chosen from the problem.'),
      tolerance: positive.lt(1).optional().describe('The largest relative error wanted.'),
      output_tolerance: positive
        .lt(1)
        .optional()
        .describe('The same for each output, and for the stress or flux. Default: 10 times tolerance.'),
      max_modes: z.int().min(1).max(1000).default(150).describe('The most modes that the model may have.'),
      refine_parameters: z.boolean().default(true).describe('For pgd: false keeps linear parameter factors.'),
      seed: z.int().default(0).describe('Seeds the training samples and first weights.'),
    })
    .prefault({}),
  view: z
    .strictObject({
      field: field.optional(),
      warp: z.number().optional().describe('How much the displacement is magnified.'),
      edges: z.boolean().optional(),
      colormap: z.string().optional(),
    })
    .prefault({})
    .describe('The first view of the results page.'),
};

type Table = Readonly<Record<string, unknown>>;

/** A job in mor's own format. */
export interface MorJob {
  readonly toml: TomlFile;
  readonly settings: z.output<z.ZodObject<typeof COMMON_TABLES>> & {
    readonly physics?: Table | undefined;
    readonly material: readonly Table[];
    readonly boundary: readonly Table[];
  };
}

/** The physics that a job can name. One of the caller's own replaces ours of the same kind. */
export function physicsWith(own: readonly Physics[]): Physics[] {
  return [...new Map([...PHYSICS, ...own].map((physics) => [physics.kind, physics])).values()];
}

/** mor's own job format, with the keys of all these physics. Where they share a key, the one of kind `named` decides. */
export function morSchema(all: readonly Physics[], named?: unknown): z.ZodType<MorJob['settings']> {
  const names = all.map(({ kind }) => kind);
  const kinds = all.toSorted((a, b) => Number(a.kind === named) - Number(b.kind === named));
  const kind = z.enum(names).describe(`Give ${names.map((name) => `"${name}"`).join(' or ')}.`);
  const filled = group
    .optional()
    .describe('A physical name or tag. Without it, the material fills the cells that no other has.');
  return z
    .strictObject({
      ...COMMON_TABLES,
      physics: z.strictObject({ kind, ...settingsShape(kinds) }).optional(),
      material: z.array(z.strictObject({ group: filled, ...entryShape(kinds, 'material') })).default([]),
      boundary: z
        .array(
          z.strictObject({ group: group.describe('Give a physical name or tag.'), ...entryShape(kinds, 'boundary') }),
        )
        .default([]),
    })
    .meta({ title: 'mor job' });
}

/** The JSON Schema of mor's job format, for editors. */
export function jobSchema(): Record<string, unknown> {
  return z.toJSONSchema(morSchema(PHYSICS), { io: 'input', target: 'draft-7' });
}
