import type { SurrogateMaterial } from '@mor/surrogate';
import type { Group } from '../fem/groups.js';
import type { Value } from '../fem/values.js';

/** The materials of a saved model, unless one of the `keys` is given as code. */
export function savedMaterials<
  Material extends { readonly group?: Group | undefined },
  Saved extends Partial<SurrogateMaterial>,
>(
  materials: readonly Material[],
  keys: readonly (keyof Material)[],
  write: (material: Material) => Saved,
): Saved[] | undefined {
  const values = materials.flatMap((material) => keys.map((key): unknown => material[key]).flat(2));
  if (values.some((value) => typeof value === 'object')) return undefined;
  // A saved model lets the later material win, so the one that fills the rest goes first.
  const layered = materials.toSorted((a, b) => Number(a.group !== undefined) - Number(b.group !== undefined));
  return layered.map((material) => ({ group: material.group, ...write(material) }));
}

/** The text of a value that is not code. */
export function textOf(value: Value | readonly Value[] | undefined): string | undefined {
  return typeof value === 'string' || typeof value === 'number' ? String(value) : undefined;
}
