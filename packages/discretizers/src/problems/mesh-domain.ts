import { checkOptions, InputError } from '@mor/core';
import { type CellBlock, Mesh, type MeshGroup, raiseOrder } from '@mor/mesh';
import {
  type BoundaryType,
  checkBoundaryType,
  type DiscreteDomain,
  type Domain,
  emptyBoundary,
  MESH_OPTIONS,
  type MeshOptions,
} from './domain.js';
import { facetKeys, selectFacets } from './facets.js';

/**
 * The region that a mesh covers. `boundaryTypes` goes by the name or tag of a physical group, as in
 * `{ wall: 'neumann', 7: 'robin' }`. The rest of the boundary is Dirichlet, unless `otherwise` says another type.
 */
export class MeshDomain implements Domain {
  readonly dimension: number;
  readonly boundaryTypes: Readonly<Record<string, BoundaryType>>;
  readonly otherwise: BoundaryType;

  constructor(
    readonly mesh: Mesh,
    boundaryTypes: Readonly<Record<string, BoundaryType>> = {},
    options: { readonly otherwise?: BoundaryType | undefined } = {},
  ) {
    checkOptions('MeshDomain', options, ['otherwise']);
    const { otherwise = 'dirichlet' } = options;
    if (!(mesh instanceof Mesh))
      throw new InputError('MeshDomain needs a Mesh. Read a file with `await loadMesh(path)`.');
    for (const [key, type] of Object.entries(boundaryTypes)) {
      facetGroup(mesh, key);
      checkBoundaryType(`group "${key}"`, type);
    }
    this.dimension = mesh.dimension;
    this.boundaryTypes = Object.freeze({ ...boundaryTypes });
    this.otherwise = checkBoundaryType('the other sides', otherwise);
  }

  discretize(options: MeshOptions): DiscreteDomain {
    checkOptions('discretize', options, MESH_OPTIONS);
    const { diameter, cells, gridType, order } = options;
    if (diameter !== undefined || cells !== undefined || gridType !== undefined) {
      throw new InputError('A MeshDomain has its cells already. Leave out diameter, cells and gridType.');
    }
    if (order !== undefined && order < this.mesh.order) {
      throw new InputError(
        `The mesh has order ${this.mesh.order}. Leave out order, or mesh again with order ${order}.`,
      );
    }
    const mesh = order === 2 && this.mesh.order === 1 ? raiseOrder(this.mesh) : this.mesh;

    const boundary = emptyBoundary();
    const owners = new Map<string, string>();
    const claim = (block: CellBlock, type: BoundaryType, keep: boolean[]): void => {
      if (keep.includes(true)) boundary[type].push(selectFacets(block, keep));
    };
    for (const [name, type] of Object.entries(this.boundaryTypes)) {
      for (const block of mesh.orientOutward(facetGroup(mesh, name))) {
        const unclaimed = facetKeys(block).map((key) => {
          const owner = owners.get(key);
          if (owner === undefined) owners.set(key, name);
          else if (this.boundaryTypes[owner] !== type) throw this.overlap(owner, name);
          return owner === undefined;
        });
        claim(block, type, unclaimed);
      }
    }
    for (const block of mesh.boundary()) {
      claim(
        block,
        this.otherwise,
        facetKeys(block).map((key) => !owners.has(key)),
      );
    }
    return { mesh, boundary };
  }

  private overlap(first: string, second: string): InputError {
    const [a, b] = [first, second].map((name) => `"${name}" (${this.boundaryTypes[name]})`);
    return new InputError(
      `the groups ${a} and ${b} share facets. Name only the smaller one, and give the other type as \`otherwise\`.`,
      { file: this.mesh.source },
    );
  }
}

/** Keys of an object are text, so a number stands for a tag unless a group has it as its name. */
function facetGroup(mesh: Mesh, key: string): MeshGroup {
  const dimension = mesh.dimension - 1;
  const isTag = /^\d+$/.test(key) && !mesh.groups.some((group) => group.dimension === dimension && group.name === key);
  return mesh.group(isTag ? Number(key) : key, { dimension });
}
