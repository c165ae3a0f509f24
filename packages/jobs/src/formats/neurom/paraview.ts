import { type MeshField, writeVtk } from '@mor/mesh';
import { cellFields, type FieldEpoch, type MeshNN, type Solid } from '@mor/neurom';
import type { NeuromJob } from './schema.js';
import { inThreeDimensions } from '@mor/surrogate/internal';
import type { Files } from '../../study.js';

/** As in NeuROM, whose `ModularEpochsPrint` is for L-BFGS. */
const ADAM_PERIOD = 50;

/** The files that `exportVTK` and `exportVTK_history` ask for, under NeuROM's names. */
export class ParaviewFiles {
  readonly files: Files = {};
  private epochs = 0;
  private frames = 0;

  constructor(private readonly job: NeuromJob) {}

  addEpoch(network: MeshNN, { optimizer, generations, initialMeasures }: FieldEpoch): void {
    const { exportVTK_history, ModularEpochsPrint, Name_export } = this.job.settings.postprocess;
    if (!exportVTK_history || this.epochs++ % (optimizer === 'adam' ? ADAM_PERIOD : ModularEpochsPrint) !== 0) return;
    const measures = network.mesh.cellMeasures();
    const shrinkage = measures.map((measure, cell) => 1 - measure / initialMeasures[cell]);
    const cells = { Gen: generations, detJ_0: initialMeasures, detJ: measures, D_detJ: shrinkage };
    this.files[`Results/Paraview/TimeSeries/solution_${Name_export}_${this.frames++}.vtk`] = vtkFile(network, cells);
  }

  addResult(network: MeshNN, solid: Solid): void {
    const { exportVTK, Name_export } = this.job.settings.postprocess;
    if (!exportVTK) return;
    const { strain, stress, vonMises } = cellFields(network, solid);
    const cells = { eps: strain, sigma: stress, sigma_vm: vonMises };
    this.files[`Results/Paraview/sol_u_end_training_${Name_export}.vtk`] = vtkFile(network, cells);
  }
}

function vtkFile({ mesh, values, components }: MeshNN, cells: Record<string, Float64Array>): Uint8Array {
  const field = (values: Float64Array): MeshField => ({ components: values.length / mesh.cellCount, values });
  return writeVtk(mesh, {
    pointData: { U: { components: 3, values: inThreeDimensions(values, components) } },
    cellData: Object.fromEntries(Object.entries(cells).map(([name, values]) => [name, field(values)])),
  });
}
