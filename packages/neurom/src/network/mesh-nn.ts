import { checkOptions, InputError } from '@mor/core';
import { matrix, type Matrix } from '@mor/linalg';
import { interpolateField, type Mesh } from '@mor/mesh';
import { ConstantMap, Surrogate, type SurrogateData } from '@mor/surrogate';
import { Network } from './network.js';

/**
 * A finite element field as a network, whose weights are its nodal values and the positions of its nodes.
 * It has the dimension and the order of its mesh. It starts at zero, and trainers change it in place.
 */
export class MeshNN extends Network {
  readonly components: number;
  spaceModes: Matrix;

  /** By default the field is a displacement, with one component for each dimension. */
  constructor(
    public mesh: Mesh,
    options: { components?: number | undefined } = {},
  ) {
    checkOptions('MeshNN', options, ['components']);
    const { components = mesh.dimension } = options;
    super();
    this.components = components;
    this.spaceModes = matrix(1, mesh.nodeCount * components);
  }

  /** The field of a saved model, at its default parameters. */
  static fromSurrogate(surrogate: Surrogate): MeshNN {
    const { mesh } = surrogate.data;
    if (!mesh) throw new InputError('This model has no mesh, so it is no finite element field.');
    const network = new MeshNN(mesh, { components: surrogate.components });
    network.values.set(surrogate.solve(surrogate.defaults()));
    return network;
  }

  /** `values[node * components + component]`. Writing to it changes the field. */
  get values(): Float64Array {
    return this.spaceModes.data;
  }

  /** The field at `points[point * dimension + k]`, in the layout of `values`. A point outside the mesh is an error. */
  evaluate(points: ArrayLike<number>): Float64Array {
    return this.toSurrogate().sample(Float64Array.from(points));
  }

  /** Takes over another field, interpolated on this one's mesh. */
  initFromPrevious(previous: MeshNN): void {
    if (previous.mesh.dimension !== this.mesh.dimension || previous.components !== this.components) {
      throw new InputError('The previous network has another dimension or field. Start afresh.');
    }
    this.values.set(interpolateField(previous.mesh, previous.values, this.components, this.mesh.nodes));
  }

  /** A copy of the field as a model that can be saved. */
  toSurrogate(data: Partial<Omit<SurrogateData, 'basis' | 'map'>> = {}): Surrogate {
    return new Surrogate({
      parameters: [],
      mesh: this.mesh,
      components: this.components,
      ...data,
      basis: matrix(1, this.values.length, this.values.slice()),
      map: new ConstantMap(Float64Array.of(1)),
    });
  }
}
