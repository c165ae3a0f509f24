// The unit square as four triangles around its centre, in each form of MSH.
import { bytes } from './helpers.js';

// prettier-ignore
export const SQUARE = {
  nodes: [[1, 0, 0, 0], [2, 1, 0, 0], [3, 1, 1, 0], [4, 0, 1, 0], [5, 0.5, 0.5, 0]],
  names: [[1, 1, 'rim'], [2, 1, 'body']],
  /** Each is one entity. */
  sets: [
    { dimension: 1, type: 1, physicals: [1], cells: [[1, 2], [2, 3], [3, 4], [4, 1]] },
    { dimension: 2, type: 2, physicals: [1], cells: [[1, 2, 5], [2, 3, 5], [3, 4, 5], [4, 1, 5]] },
  ],
};

export const FORMS = ['2.2', '4.1'].flatMap((version) =>
  ['ASCII', 'little-endian', 'big-endian'].map((encoding) => [version, encoding] as const),
);

/** Writes an MSH file from the description of the format in Gmsh's manual. */
export function msh({ nodes, names, sets }, version = '2.2', encoding = 'ASCII') {
  const [isBinary, little] = [encoding !== 'ASCII', encoding === 'little-endian'];
  const parts: Uint8Array[] = [];
  const text = (line) => parts.push(bytes(`${line}\n`));
  /** `kinds` has i for an int, s for a size_t and d for a double; its last letter repeats. */
  const record = (kinds, ...values) => {
    if (!isBinary) return text(values.join(' '));
    values.forEach((value, i) => {
      const kind = kinds[Math.min(i, kinds.length - 1)];
      const view = new DataView(new ArrayBuffer(kind === 'i' ? 4 : 8));
      if (kind === 'i') view.setInt32(0, value, little);
      else if (kind === 's') view.setBigUint64(0, BigInt(value), little);
      else view.setFloat64(0, value, little);
      parts.push(new Uint8Array(view.buffer));
    });
  };
  const section = (name, body) => {
    text(`$${name}`);
    body();
    text(`${isBinary ? '\n' : ''}$End${name}`);
  };

  section('MeshFormat', () => {
    text(`${version} ${+isBinary} 8`);
    if (isBinary) record('i', 1);
  });
  section('PhysicalNames', () =>
    [names.length, ...names.map(([d, tag, name]) => `${d} ${tag} "${name}"`)].forEach(text),
  );
  let tag = 0;
  if (version === '2.2') {
    section('Nodes', () => {
      text(nodes.length);
      for (const node of nodes) record('id', ...node);
    });
    const elements = sets.flatMap(({ type, physicals, cells }, entity) =>
      cells.flatMap((cell) => (physicals.length > 0 ? physicals : [0]).map((p) => [type, p, entity + 1, ...cell])),
    );
    section('Elements', () => {
      text(elements.length);
      for (const [type, ...rest] of elements)
        record('i', ...(isBinary ? [type, 1, 2, ++tag] : [++tag, type, 2]), ...rest);
    });
    return Buffer.concat(parts);
  }
  section('Entities', () => {
    record('s', ...[0, 1, 2, 3].map((d) => sets.filter(({ dimension }) => dimension === d).length));
    for (const set of sets.toSorted((a, b) => a.dimension - b.dimension)) {
      record('id', sets.indexOf(set) + 1, ...Array(set.dimension === 0 ? 3 : 6).fill(0));
      record('si', set.physicals.length, ...set.physicals);
      if (set.dimension > 0) record('s', 0);
    }
  });
  section('Nodes', () => {
    const tags = nodes.map(([nodeTag]) => nodeTag);
    record('s', 1, nodes.length, Math.min(...tags), Math.max(...tags));
    record('iiis', sets.at(-1).dimension, sets.length, 0, nodes.length);
    for (const nodeTag of tags) record('s', nodeTag);
    for (const [, ...point] of nodes) record('d', ...point);
  });
  section('Elements', () => {
    const count = sets.flatMap(({ cells }) => cells).length;
    record('s', sets.length, count, 1, count);
    sets.forEach(({ dimension, type, cells }, entity) => {
      record('iiis', dimension, entity + 1, type, cells.length);
      for (const cell of cells) record('s', ++tag, ...cell);
    });
  });
  return Buffer.concat(parts);
}
