import { type CellBlock, referenceElement } from '@mor/mesh';

/** A key for each facet of a block that does not depend on its orientation or order. */
export function facetKeys({ type, connectivity }: CellBlock): string[] {
  const { nodeCount, vertexCount } = referenceElement(type);
  return Array.from({ length: connectivity.length / nodeCount }, (_, facet) =>
    facetKey(connectivity, facet * nodeCount, vertexCount),
  );
}

/** The key of the facet whose vertices start at `first`. */
export function facetKey(connectivity: Int32Array, first: number, vertexCount: number): string {
  return connectivity
    .slice(first, first + vertexCount)
    .sort()
    .join();
}

/** The facets of a block for which `keep` is true. */
export function selectFacets({ type, connectivity, signs }: CellBlock, keep: readonly boolean[]): CellBlock {
  const { nodeCount } = referenceElement(type);
  return {
    type,
    connectivity: connectivity.filter((_, i) => keep[Math.floor(i / nodeCount)]),
    ...(signs && { signs: signs.filter((_, facet) => keep[facet]) }),
  };
}
