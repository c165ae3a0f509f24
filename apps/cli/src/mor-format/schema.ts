import * as z from 'zod';

const value = z.union([z.number(), z.string().min(1)], { error: 'a number, or an expression in quotes' });
const vector = z.array(value).min(1).max(3);
const group = z.union([z.string(), z.int()], { error: 'a physical name in quotes, or a tag' });
const positive = z.number().positive();
const range = z.array(z.number()).length(2);
const field = z.enum(['u', 'ux', 'uy', 'uz', 'sxx', 'syy', 'szz', 'sxy', 'syz', 'sxz', 'von_mises']);

const parameter = z.union(
  [
    range,
    z.strictObject({
      range: range.describe('Give [low, high].'),
      scale: z.enum(['linear', 'log']).default('linear').describe('How the range is sampled and shown.'),
      default: z.number().optional().describe('The value for solution.vtu and the summary. Default: the middle.'),
    }),
  ],
  { error: '[low, high], or a table such as { range = [1, 100], scale = "log" }' },
);

const material = z.strictObject({
  group: group
    .optional()
    .describe('A physical name or tag. Without it, the material fills the cells that no other has.'),
  E: value.optional().describe("Elasticity: Young's modulus."),
  nu: value.optional().describe("Elasticity: Poisson's ratio."),
  body_force: vector.optional().describe('Elasticity: force per volume; on a bar, per length.'),
  area: value.optional().describe('Elasticity in 1D: the cross-section. Default: 1.'),
  conductivity: value.optional().describe('Heat: the thermal conductivity.'),
  source: value.optional().describe('Heat: power per volume.'),
  capacity: value.optional().describe('Transient heat: density times specific heat. Default: 1.'),
});

const boundary = z.strictObject({
  group: group.describe('Give a physical name or tag.'),
  displacement: vector.optional().describe('Elasticity: all components of the displacement.'),
  ux: value.optional(),
  uy: value.optional(),
  uz: value.optional(),
  traction: vector.optional().describe('Elasticity: force per area; on a bar, a force.'),
  pressure: value.optional().describe('Elasticity: a positive pressure pushes on the body.'),
  temperature: value.optional().describe('Heat: the temperature.'),
  flux: value.optional().describe('Heat: power per area, inward.'),
  convection: z
    .strictObject({
      h: value.describe('Give the film coefficient.'),
      ambient: value.describe('Give the temperature of the fluid.'),
    })
    .optional(),
});

const output = z.strictObject({
  mean: field.optional().describe('A field to average over the group, or over the whole mesh.'),
  group: group.optional(),
  value: field.optional().describe('A field to take at the point "at".'),
  at: z.array(z.number()).min(1).max(3).optional(),
});

/** mor's own job format. */
export const morSchema = z
  .strictObject({
    mesh: z
      .strictObject({
        file: z.string().min(1).describe('Give the path of a Gmsh .geo or .msh file.'),
        size: positive.optional().describe('The largest element size, for a .geo file.'),
        order: z.literal([1, 2]).optional().describe('The element order. Default: that of the file, or 1.'),
      })
      .optional(),
    model: z
      .strictObject({ file: z.string().min(1).describe('Give the path of an .ini file that lists matrices.') })
      .optional()
      .describe('A model from disk, in place of a mesh and its physics.'),
    physics: z
      .strictObject({
        kind: z.enum(['elasticity', 'heat']).describe('Give "elasticity" or "heat".'),
        plane: z.enum(['stress', 'strain']).optional().describe('For elasticity in 2D.'),
        law: z.enum(['linear', 'saint-venant-kirchhoff', 'neo-hookean']).optional().describe('Default: linear.'),
      })
      .optional(),
    parameters: z.record(z.string(), parameter).default({}),
    material: z.array(material).default([]),
    boundary: z.array(boundary).default([]),
    time: z
      .strictObject({
        end: positive.describe('Give the time at which the simulation ends.'),
        steps: z.int().min(1).max(10_000).default(100).describe('The number of implicit Euler steps.'),
        initial: value.default(0).describe('The temperature at time 0.'),
      })
      .optional()
      .describe('Makes heat conduction transient.'),
    outputs: z.record(z.string(), output).default({}),
    reduction: z
      .strictObject({
        method: z.enum(['pgd', 'greedy', 'pod', 'pod-nn']).optional().describe('Default: chosen from the problem.'),
        tolerance: positive.lt(1).optional().describe('The largest relative error wanted.'),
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
  })
  .meta({ title: 'mor job' });

export type MorSettings = z.output<typeof morSchema>;

/** The JSON Schema of mor's job format, for editors. */
export function jobSchema(): Record<string, unknown> {
  return z.toJSONSchema(morSchema, { io: 'input', target: 'draft-7' });
}
