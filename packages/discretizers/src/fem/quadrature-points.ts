import type { QuadraturePoints } from '@mor/surrogate/internal';
import type { KernelIntegral } from './kernel-form.js';
import { enterCell } from './region.js';

/** The points of a kernel, each with the shape functions of its cell, for a field with so many components. */
export function quadraturePoints({ kernel, region, form }: KernelIntegral, components: number): QuadraturePoints {
  const { mesh, blocks } = region;
  const { dimension: d } = mesh;
  const cells = blocks.map((block) => region.cellValues(block, form));
  const count = cells.reduce((sum, { cellCount, pointCount }) => sum + cellCount * pointCount, 0);
  const entries = cells.reduce((sum, { cellCount, shape }) => sum + cellCount * shape.length, 0);
  const all = {
    points: new Float64Array(3 * count),
    normals: new Float64Array(cells.some(({ normals }) => normals.length > 0) ? d * count : 0),
    weights: new Float64Array(count),
    starts: new Int32Array(count + 1),
    nodes: new Int32Array(entries),
    shapes: new Float64Array(entries),
    gradients: new Float64Array(entries * d),
  };
  const sites = region.points(form);
  const centred = region.isCentred(form);
  let p = 0;
  let site = 0;
  cells.forEach((values, b) => {
    const { cellCount, pointCount, nodeCount } = values;
    const { connectivity } = blocks[b];
    for (let cell = 0; cell < cellCount; cell++) {
      enterCell(values, cell, mesh);
      all.weights.set(values.weights, p);
      if (all.normals.length > 0) all.normals.set(values.normals, p * d);
      all.shapes.set(values.shape, all.starts[p]);
      all.gradients.set(values.gradient, all.starts[p] * d);
      for (let q = 0; q < pointCount; q++, p++) {
        for (let a = 0; a < nodeCount; a++) all.nodes[all.starts[p] + a] = connectivity[cell * nodeCount + a];
        all.starts[p + 1] = all.starts[p] + nodeCount;
        for (let k = 0; k < d; k++) all.points[3 * p + k] = sites[site * d + k];
        if (!centred || q === pointCount - 1) site++;
      }
    }
  });
  return { kernel, dimension: d, components, ...all };
}
