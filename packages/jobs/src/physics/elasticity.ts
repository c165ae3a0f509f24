import { definePhysics, type Physics } from '@mor/discretizers';
import { elasticity as solid } from '@mor/discretizers/internal';

const COMPONENTS = ['ux', 'uy', 'uz'] as const;
const component = { type: 'value', about: 'One component of the displacement. The others stay free.' } as const;
const keys = { ...solid.keys, boundary: { ...solid.keys.boundary, ux: component, uy: component, uz: component } };

/** Elasticity, with keys for single components of a displacement, since a TOML list cannot leave one out. */
export const elasticity: Physics = definePhysics<typeof keys>({
  ...solid,
  keys,

  weakForm(body) {
    const { dimension } = body;
    const boundaries = body.boundaries.map(([facets, boundary]) => {
      const last = COMPONENTS.findLast((key) => boundary[key]);
      if (!last) return [facets, boundary] as const;
      if (boundary.displacement) facets.refuse(`has both displacement and ${last}. Keep one.`, last);
      if (COMPONENTS.indexOf(last) >= dimension)
        facets.refuse(`has ${last}, which is no component in ${dimension}D. Remove it.`, last);
      return [facets, { ...boundary, displacement: COMPONENTS.map((key) => boundary[key]) }] as const;
    });
    solid.weakForm({ ...body, boundaries });
  },
});
