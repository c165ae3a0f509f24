import * as z from 'zod';
import type { TomlFile } from '../../input/toml.js';

/** A key that NeuROM has dropped. Old jobs still hold it. */
const obsolete = z.unknown().optional();
const flag = (value: boolean): z.ZodDefault<z.ZodBoolean> => z.boolean().default(value);
const count = z.int().min(1);
const positive = z.number().positive();
const order = z.literal([1, 2]);
const tag = z.union([z.int(), z.string()], { error: 'a physical tag or name' });
/** Becomes part of a file's name. */
const namePart = z.string().regex(/^[^/\\]*$/, { error: 'a name with no / or \\' });

const borders = z.strictObject({ Borders: z.array(tag).default([]) }).prefault({});

const conditions = z
  .array(
    z.strictObject({
      Entity: tag.optional(),
      Value: z.union([z.number(), z.array(z.number())], { error: 'a number' }).optional(),
      Normal: z.literal([0, 1, 2]).default(0),
      Relation: flag(false),
      Constitutive: flag(false),
    }),
  )
  .default([]);

/** The keys that mor adds. They are documented under [training], and accepted wherever one would look for them. */
const additions = { tolerance: positive.optional(), refine_parameters: z.boolean().optional() };

const range = { min: z.number().optional(), max: z.number().optional(), nodes: z.int().min(2).max(10_000).default(10) };

export const PROBLEMS = [
  'Linear',
  'NeoHookean',
  'SaintVenantKirchhoff',
  'SaintVenntKirchhoff',
  'MonoStiffness',
  'BiStiffness',
  'AngleStiffness',
  'AngleStiffnessKSV',
  'AngleStiffnessNeoHookean',
] as const;

/** NeuROM's job format, with its spelling. */
export const neuromSchema = z.strictObject({
  geometry: z.strictObject({
    Name: z.string().min(1).describe('It names Geometries/<Name>.geo.'),
    Volume_element: tag.optional(),
    L: positive.default(10),
    A: positive.default(1),
  }),
  Borders: borders,
  Borders_u: borders,
  Borders_du: borders,
  DirichletDictionryList: conditions,
  DirichletDictionryList_u: conditions,
  DirichletDictionryList_du: conditions,
  material: z
    .strictObject({
      E: positive.optional(),
      nu: z.number().gt(-1).lt(0.5).optional(),
      lmbda: z.number().optional(),
      mu: positive.optional(),
      A: obsolete,
    })
    .prefault({}),
  interpolation: z.strictObject({
    dimension: z.literal([1, 2, 3]).describe('Give 1, 2 or 3.'),
    order: order.default(1),
    np: z.int().min(2).optional(),
    MaxElemSize2D: positive.optional(),
    n_integr_points: count.max(15).default(5),
    order_u: order.default(2),
    order_du: order.default(1),
  }),
  solver: z
    .strictObject({
      ParametricStudy: flag(false),
      Problem: z.enum(PROBLEMS).optional(),
      N_ExtraCoordinates: z.literal([1, 2, 3]).optional(),
      n_modes_ini: count.default(1),
      n_modes_max: count.max(1000).default(100),
      FrozenMesh: flag(true),
      FrozenParaMesh: flag(true),
      TrainingStrategy: z.enum(['Integral', 'Mixed', 'Residual']).default('Integral'),
      IntegralMethod: z.enum(['Gaussian_quad', 'Trapezoidal', 'None']).default('Gaussian_quad'),
      volume_forces: flag(false),
      regul_term: flag(false),
      BiPara: z.boolean().optional(),
      MultiScale: obsolete,
      ...additions,
    })
    .prefault({}),
  hardware: z
    .strictObject({
      FloatPrecision: z.enum(['double', 'simple', 'half']).default('double'),
      device: z.enum(['cpu', 'cuda', 'mps', 'tfjs']).default('cpu'),
      BoolGPU: obsolete,
      BoolCompile: obsolete,
    })
    .prefault({}),
  training: z
    .strictObject({
      TrainingRequired: flag(true),
      n_epochs: z.int().min(0).default(10_000),
      learning_rate: positive.default(1e-3),
      loss_decrease_c: z.number().min(0).default(1e-7),
      optimizer: z.enum(['adam', 'lbfgs']).optional(),
      multi_mode_training: flag(true),
      RemoveLastMode: flag(false),
      multiscl_max_refinment: count.max(20).default(1),
      multiscl_refinment_cf: z.number().min(1).default(2),
      d_eps_max_threshold: z.number().min(0).default(0),
      h_adapt_MaxGeneration: count.default(1),
      h_adapt_J_thrshld: z.number().min(0).default(0.5),
      LoadPreviousModel: flag(false),
      PreviousModel: z.string().optional(),
      TwoStageTraining: flag(false),
      n_epochs_1: z.int().min(0).default(1000),
      n_epochs_2: z.int().min(0).default(100),
      Stagnation_threshold_1: z.number().min(0).default(1e-2),
      Stagnation_threshold_2: z.number().min(0).default(1e-7),
      Stagnation_counter_1: count.default(5),
      Stagnation_counter_2: count.default(5),
      Stagnation_threshold: z.number().min(0).default(1e-7),
      Stagnation_counter: count.default(5),
      w_pde: positive.default(1),
      w_constit: positive.default(1),
      Points_per_element: count.max(1000).default(10),
      r_adapt: obsolete,
      BoolFilterTrainingData: obsolete,
      Loss_counter: obsolete,
      ...additions,
    })
    .prefault({}),
  postprocess: z
    .strictObject({
      exportVTK: flag(false),
      exportVTK_history: flag(false),
      Name_export: namePart.default(''),
      ModularEpochsPrint: count.default(50),
      SaveModel: flag(false),
      Saved_model_name: namePart.optional(),
      Plot_loss_mode: flag(false),
      Plot_loss_decay_mode: flag(false),
      Plot_error_mode: flag(false),
      Plot_ROM_FOM: flag(false),
      Plot_name: namePart.default(''),
      Interactive_pltot: flag(false),
      PyVista_Type: z.string().optional(),
      Interactive_parameter: z.string().optional(),
      Default_E: z.number().optional(),
      Default_theta: z.number().optional(),
      scalar_field_name: z.string().optional(),
      scaling_factor: z.number().optional(),
      Plot_mesh: z.boolean().optional(),
      colormap: z.string().optional(),
      n_visualization: z.int().min(2).max(1e6).default(1000),
      Show_Trajectories: flag(false),
      BoolPlot: obsolete,
      BoolPlotPost: obsolete,
      BoolCompareNorms: obsolete,
      Visualisatoin_only: obsolete,
    })
    .prefault({}),
  parameters: z
    .strictObject({
      para_1_min: range.min,
      para_1_max: range.max,
      N_para_1: range.nodes,
      para_2_min: range.min,
      para_2_max: range.max,
      N_para_2: range.nodes,
      para_3_min: range.min,
      para_3_max: range.max,
      N_para_3: range.nodes,
      ...additions,
    })
    .prefault({}),
  reduction: z.strictObject(additions).prefault({}),
});

/** A job in NeuROM's format. */
export interface NeuromJob {
  readonly toml: TomlFile;
  readonly settings: z.output<typeof neuromSchema>;
}
