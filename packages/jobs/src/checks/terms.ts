import { InputError } from '@mor/core';
import type { Statement, Traced } from '@mor/discretizers/internal';
import { type Mesh, referenceElement } from '@mor/mesh';
import { jobKey } from '../formats/job-key.js';

/** An integral of a weak form, with the entry that it came from. */
export type Term = Statement['weakForm']['linear'][number];

/** An error at the key of a term, as in `job.toml:7: flux of boundary "wall" …`. */
export function termError({ entry, data }: Traced, text: string): InputError {
  const key = data.values[0]?.key;
  return new InputError(`${key ? jobKey(key) : 'a term'} of ${entry.name} ${text}`, entry.placeOf(key));
}

/** The same as a warning. */
export function aboutTerm(term: Traced, text: string): string {
  return termError(term, text).message;
}

/** Whether a term is integrated over facets, and not over cells, edges or points. */
export function isOnFacets({ region: { mesh, blocks } }: Term): boolean {
  return referenceElement(blocks[0].type).dimension === mesh.dimension - 1;
}

/** The facets of a term that have a cell on each side, by block and index in it, with those two cells. */
export function innerFacets({ region }: Term, mesh: Mesh): { block: number; facet: number; cells: [number, number] }[] {
  const table = mesh.faceTable();
  const { inside, outside } = table.faces;
  return region.blocks.flatMap((facets, block) =>
    Array.from(table.find(facets)).flatMap((face, facet) =>
      face >= 0 && outside[face] >= 0
        ? [{ block, facet, cells: [inside[face], outside[face]] as [number, number] }]
        : [],
    ),
  );
}

/** Whether a term is a total force or power, which acts in full however small its group is. */
export function isTotal({ data }: Traced): boolean {
  return data.values.some(({ key }) => key === 'force' || key === 'power');
}
