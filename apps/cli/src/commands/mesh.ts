import { InputError } from '@mor/core';
import { loadMesh } from '@mor/mesh/node';
import { printWarning } from '../terminal/reporter.js';

const KINDS = ['point', 'curve', 'surface', 'volume'];

export async function describeMesh(
  file: string,
  { size, order, json }: { size?: number; order?: number; json?: boolean },
): Promise<void> {
  if (order !== undefined && order !== 1 && order !== 2) throw new InputError(`--order must be 1 or 2, not ${order}.`);
  const mesh = await loadMesh(file, {
    size,
    order,
    onWarning: printWarning,
  });
  const facts = {
    dimension: mesh.dimension,
    order: mesh.order,
    nodes: mesh.nodeCount,
    cells: mesh.cellCount,
    measure: mesh.measure(),
  };
  const groups = mesh.groups.map(({ dimension, tag, name }) => ({ dimension, tag, name }));
  const lines = json
    ? [JSON.stringify({ ...facts, groups }, null, 2)]
    : [
        ...Object.entries(facts).map(([name, value]) => `${name.padEnd(10)} ${Number(value.toPrecision(12))}`),
        `${'groups'.padEnd(10)} ${groups.length}`,
        ...groups.map(
          ({ dimension, tag, name }) => `  ${KINDS[dimension].padEnd(8)} ${tag}${name && ` ${JSON.stringify(name)}`}`,
        ),
      ];
  process.stdout.write(`${lines.join('\n')}\n`);
}
