// Geometries of several parts, for both of Gmsh's kernels.

export const OCC = 'SetFactory("OpenCASCADE");\n';

/** Surface n of the built-in kernel, with the curves 10 n + 1 to 10 n + 4: bottom, right, top and left. */
export function rectangle(n, [x, y], [width, height], size = 1) {
  const corners = [[x, y], [x + width, y], [x + width, y + height], [x, y + height]]; // prettier-ignore
  const tag = (i) => 10 * n + 1 + (i % 4);
  return [
    ...corners.map(([x, y], i) => `Point(${tag(i)}) = {${x}, ${y}, 0, ${size}};`),
    ...corners.map((_, i) => `Line(${tag(i)}) = {${tag(i)}, ${tag(i + 1)}};`),
    `Curve Loop(${n}) = {${tag(0)}:${tag(3)}}; Plane Surface(${n}) = {${n}};\n`,
  ].join('\n');
}

/** Puts entity 1 into the group "a", and entity 2 into "b". */
export const named = (keyword) => `Physical ${keyword}("a", 1) = {1}; Physical ${keyword}("b", 2) = {2};\n`;

/** Entity 1 with a cavity, and entity 2, a shape of its own, which fills it if `filling` is that of the cavity. */
export const filled = (keyword, outer, cavity, filling = cavity) => {
  const make = (shape, tag) => shape.replace('#', `(${tag}) = `);
  return `${OCC}${make(outer, 5)}; ${make(cavity, 6)};
BooleanDifference(1) = { ${keyword}{5}; Delete; }{ ${keyword}{6}; Delete; };
${make(filling, 2)};
MeshSize{ PointsOf{ ${keyword}{2}; } } = 0.23;\n${named(keyword)}`;
};
