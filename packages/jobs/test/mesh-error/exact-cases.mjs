// Jobs whose outputs have exact values. The test and the plot of the manual share them.
const { PI, log, sqrt, exp, cosh, sin } = Math;

const RECOMBINE = 'Recombine Surface{1};';

export const polygon = (corners, more = '') => `
${corners.map(([x, y], i) => `Point(${i + 1}) = {${x}, ${y}, 0};`).join('\n')}
${corners.map((_, i) => `Line(${i + 1}) = {${i + 1}, ${((i + 1) % corners.length) + 1}};`).join('\n')}
Curve Loop(1) = {1:${corners.length}}; Plane Surface(1) = {1}; Physical Surface("body") = {1};
${corners.map((_, i) => `Physical Curve("side${i + 1}") = {${i + 1}}; Physical Point("corner${i + 1}") = {${i + 1}};`).join('\n')}
Physical Curve("rim") = {1:${corners.length}};
${more}`;

// prettier-ignore
export const rectangle = (x, y, more) => polygon([[0, 0], [x, 0], [x, y], [0, y]], more);

// prettier-ignore
export const ELL = polygon([[0, 0], [1, 0], [1, 1], [-1, 1], [-1, -1], [0, -1]]);

/** A quarter of the ring between two ellipses. */
export const quarterRing = ([a, b], [c, d], more = '') => `
Point(1) = {0, 0, 0}; Point(2) = {${a}, 0, 0}; Point(3) = {${c}, 0, 0}; Point(4) = {0, ${d}, 0}; Point(5) = {0, ${b}, 0};
Line(1) = {2, 3}; Line(3) = {4, 5};
${a === b ? 'Circle(2) = {3, 1, 4}; Circle(4) = {5, 1, 2};' : 'Ellipse(2) = {3, 1, 3, 4}; Ellipse(4) = {5, 1, 2, 2};'}
Curve Loop(1) = {1:4}; Plane Surface(1) = {1}; Physical Surface("body") = {1};
Physical Curve("y0") = {1}; Physical Curve("outer") = {2}; Physical Curve("x0") = {3}; Physical Curve("inner") = {4};
${more}`;

/** A quarter of a strip with a hole of radius r. */
export const holedStrip = (length, width, r) => `
Point(1) = {0, 0, 0}; Point(2) = {${r}, 0, 0}; Point(3) = {${length}, 0, 0}; Point(4) = {${length}, ${width}, 0};
Point(5) = {0, ${width}, 0}; Point(6) = {0, ${r}, 0};
Line(1) = {2, 3}; Line(2) = {3, 4}; Line(3) = {4, 5}; Line(4) = {5, 6}; Circle(5) = {6, 1, 2};
Curve Loop(1) = {1:5}; Plane Surface(1) = {1}; Physical Surface("body") = {1};
Physical Curve("y0") = {1}; Physical Curve("end") = {2}; Physical Curve("x0") = {4};`;

const faces = (size) =>
  ['x', 'y', 'z'].flatMap((axis, k) =>
    [0, 1].map((end) => {
      const [low, high] = [-1, 1].map((sign) =>
        size.map((x, i) => (i === k ? end * x : sign > 0 ? x : 0) + sign * 1e-3),
      );
      return `Physical Surface("${axis}${end}") = Surface In BoundingBox{${low}, ${high}};`;
    }),
  );

export const box = (size) => `SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, ${size}};
Physical Volume("body") = {1}; Physical Surface("rim") = {1:6};
${faces(size).join('\n')}`;

/** An eighth of the shell between the radii 1 and 2. */
const SHELL = `SetFactory("OpenCASCADE");
Sphere(1) = {0, 0, 0, 2, 0, Pi / 2, Pi / 2}; Sphere(2) = {0, 0, 0, 1, 0, Pi / 2, Pi / 2};
BooleanDifference(3) = { Volume{1}; Delete; }{ Volume{2}; Delete; };
e = 1e-3; Physical Volume("body") = {3};
x0() = Surface In BoundingBox{-e, -e, -e, e, 3, 3}; y0() = Surface In BoundingBox{-e, -e, -e, 3, e, 3};
z0() = Surface In BoundingBox{-e, -e, -e, 3, 3, e}; inner() = Surface In BoundingBox{-1.5, -1.5, -1.5, 1.5, 1.5, 1.5};
outer() = Surface{:}; outer() -= {x0(), y0(), z0(), inner()};
Physical Surface("x0") = {x0()}; Physical Surface("y0") = {y0()}; Physical Surface("z0") = {z0()};
Physical Surface("inner") = {inner()}; Physical Surface("outer") = {outer()};`;

const LE10 = `
Point(1) = {0, 0, 0}; Point(2) = {2, 0, 0}; Point(3) = {3.25, 0, 0}; Point(4) = {0, 2.75, 0}; Point(5) = {0, 1, 0};
Line(1) = {2, 3}; Ellipse(2) = {3, 1, 3, 4}; Line(3) = {4, 5}; Ellipse(4) = {5, 1, 2, 2};
Curve Loop(1) = {1:4}; Plane Surface(1) = {1};
up[] = Extrude {0, 0, 0.3} { Surface{1}; }; down[] = Extrude {0, 0, -0.3} { Surface{1}; };
Physical Volume("body") = {up[1], down[1]}; Physical Surface("top") = {up[0]}; Physical Curve("middle") = {2};
Physical Surface("y0") = {up[2], down[2]}; Physical Surface("outer") = {up[3], down[3]};
Physical Surface("x0") = {up[4], down[4]};`;

export const line = (length) => `Point(1) = {0, 0, 0}; Point(2) = {${length}, 0, 0}; Line(1) = {1, 2};
Physical Curve("body") = {1}; Physical Point("left") = {1}; Physical Point("right") = {2};`;

export const mirrors = (axes) => [...axes].map((axis) => `{ group = "${axis}0", u${axis} = 0 }`).join(', ');
export const solid = (plane, material, boundaries) =>
  `physics = { kind = "elasticity"${plane ? `, plane = "${plane}"` : ''} }
material = [{ ${material} }]
boundary = [${boundaries}]`;
export const heat = (material, boundaries) => `physics = { kind = "heat" }
material = [{ ${material} }]
boundary = [${boundaries}]`;
export const at = (field, ...point) => `{ value = "${field}", at = [${point}] }`;
export const mean = (field, group = 'body') => `{ mean = "${field}", group = "${group}" }`;

/** Lamé's tube between the radii 1 and 2 under a unit pressure, with E = 1000. */
const tube = (nu, more) => ({
  geo: quarterRing([1, 1], [2, 2], more),
  job: solid('strain', `E = 1000, nu = ${nu}`, `${mirrors('xy')}, { group = "inner", pressure = 1 }`),
  outputs: {
    widening: [at('ux', 1, 0), ((1 + nu) * (5 - 2 * nu)) / 3000],
    hoop: [at('syy', 1, 0), 5 / 3],
    radial: [at('sxx', 1.5, 0), (1 - 4 / 1.5 ** 2) / 3],
  },
});

/** Lamé's sphere. */
const sphere = (nu) => ({
  geo: SHELL,
  job: solid('', `E = 1000, nu = ${nu}`, `${mirrors('xyz')}, { group = "inner", pressure = 1 }`),
  outputs: {
    widening: [mean('u', 'inner'), (1 - 2 * nu + 4 * (1 + nu)) / 7000],
    hoop: [at('syy', 1, 0, 0), 5 / 7],
    inside: [at('von_mises', 0.9, 0.8, 0.7), 12 / 7 / (0.81 + 0.64 + 0.49) ** 1.5],
  },
});

/** A steady wave in a block: u = (sin x cosh y, -cos x sinh y, 0) / 1000 is harmonic and keeps the volume. */
const wave = (nu, size) => {
  const u = ['"sin(x) * cosh(y) / 1000"', '"-cos(x) * sinh(y) / 1000"', '0'].slice(0, size.length);
  const point = [1.3, 0.8, 0.4].slice(0, size.length);
  return {
    geo: size.length === 2 ? rectangle(...size) : box(size),
    job: solid(size.length === 2 ? 'strain' : '', `E = 1000, nu = ${nu}`, `{ group = "rim", displacement = [${u}] }`),
    outputs: { stress: [at('sxx', ...point), (Math.cos(1.3) * cosh(0.8)) / (1 + nu)] },
  };
};

const sines = (geo, axes, point) => ({
  geo,
  job: heat(
    `conductivity = 1, source = "${axes.length} * pi ** 2 * ${[...axes].map((x) => `sin(pi * ${x})`).join(' * ')}"`,
    '{ group = "rim", temperature = 0 }',
  ),
  outputs: {
    point: [at('u', ...point), point.reduce((product, x) => product * sin(PI * x), 1)],
    mean: [mean('u'), (2 / PI) ** axes.length],
  },
});

/** Each has a geometry, a job without its mesh, outputs with their exact values, and meshes as [order, size]. */
// prettier-ignore
export const PROBLEMS = {
  tube: { ...tube(0.3), meshes: [[1, 0.4], [1, 0.1], [2, 0.8]] },
  'tube of quadrangles': { ...tube(0.3, RECOMBINE), meshes: [[1, 0.3], [2, 0.6]] },
  'tube of 8-node quadrangles': { ...tube(0.45, `${RECOMBINE} Mesh.SecondOrderIncomplete = 1;`), meshes: [[2, 0.5]] },
  'rubber tube': { ...tube(0.499), meshes: [[1, 0.15], [2, 0.3]] },
  sphere: { ...sphere(0.3), meshes: [[1, 0.4], [2, 0.7]] },
  'rubber sphere': { ...sphere(0.49), meshes: [[1, 0.4], [2, 0.7]] },
  'rubber wave': { ...wave(0.49, [2, 1]), meshes: [[1, 0.2], [2, 0.5]] },
  'wave in a block': { ...wave(0.3, [2, 1, 1]), meshes: [[1, 0.3], [2, 0.7]] },
  'holed strip': {
    geo: holedStrip(6, 1, 0.3),
    job: solid('stress', 'E = 1000, nu = 0.3', `${mirrors('xy')}, { group = "end", traction = [1, 0] }`),
    // NGSolve at order 5.
    outputs: { peak: [at('sxx', 0, 0.3), 3.3744] },
    meshes: [[1, 0.2], [1, 0.06], [2, 0.4], [2, 0.15]],
  },
  'NAFEMS LE1': {
    geo: quarterRing([2, 1], [3.25, 2.75]),
    job: solid('stress', 'E = 210e3, nu = 0.3', `${mirrors('xy')}, { group = "outer", pressure = -10 }`),
    outputs: { stress: [at('syy', 2, 0), 92.7] },
    meshes: [[1, 0.2], [2, 0.6], [2, 0.25]],
  },
  'NAFEMS LE10': {
    geo: LE10,
    job: solid('', 'E = 210e3, nu = 0.3', `${mirrors('xy')}, { group = "top", pressure = 1 },
      { group = "outer", ux = 0, uy = 0 }, { group = "middle", uz = 0 }`.replaceAll('\n', '')),
    outputs: { stress: [at('syy', 2, 0, 0.3), -5.38] },
    meshes: [[1, 0.4]],
  },
  'thin plate in bending': {
    // With ν = 0, a clamp disturbs nothing. One cell spans the thickness.
    geo: box([10, 0.2, 2]),
    job: solid('', 'E = 1e6, nu = 0', '{ group = "x0", displacement = [0, 0, 0] }, { group = "x1", traction = ["10 * (y - 0.1)", 0, 0] }'),
    outputs: { sag: [mean('uy', 'x1'), -5e-4], stress: [at('sxx', 5, 0.2, 1), 1] },
    meshes: [[1, 0.5]],
  },
  square: { ...sines(rectangle(1, 1), 'xy', [0.4, 0.45]), meshes: [[1, 0.25], [1, 0.08], [2, 0.5]] },
  cube: { ...sines(box([1, 1, 1]), 'xyz', [0.4, 0.45, 0.6]), meshes: [[1, 0.2], [2, 0.5]] },
  'heated shell': {
    geo: SHELL,
    job: heat('conductivity = 1', '{ group = "inner", flux = 1 }, { group = "outer", temperature = 0 }'),
    outputs: { inner: [mean('u', 'inner'), 0.5] },
    meshes: [[1, 0.4], [2, 0.9]],
  },
  'cooled pipe': {
    geo: quarterRing([1, 1], [2, 2]),
    job: heat('conductivity = 1', '{ group = "inner", flux = 1 }, { group = "outer", convection = { h = 5, ambient = 0 } }'),
    outputs: { inner: [at('u', 1, 0), 0.1 + log(2)] },
    meshes: [[1, 0.5]],
  },
  're-entrant corner': {
    geo: ELL,
    job: heat('conductivity = 1', '{ group = "rim", temperature = "hypot(x, y) ** (2 / 3) * sin(2 / 3 * (3 * pi / 4 + atan2(-x - y, y - x)))" }'),
    outputs: { near: [at('u', -0.2, 0.2), sqrt(0.08) ** (2 / 3)] },
    meshes: [[1, 0.3], [2, 0.4]],
  },
  'jump in a formula': {
    geo: line(1),
    job: heat('conductivity = "1 + 9 * (x > 0.437)"', '{ group = "left", temperature = 0 }, { group = "right", flux = 1 }'),
    outputs: { end: [at('u', 1), 0.437 + 0.0563] },
    meshes: [[1, 0.2], [2, 0.2]],
  },
  'narrow source': {
    geo: rectangle(1, 1),
    job: heat('conductivity = 1, source = "exp(-((x - 0.53) / 0.01) ** 2)"', '{ group = "side4", temperature = 0 }'),
    outputs: { end: [mean('u', 'side2'), 0.53 * 0.01 * sqrt(PI)] },
    meshes: [[1, 0.25], [2, 0.25]],
  },
  'cooling slab': {
    geo: line(1),
    job: `${heat('conductivity = 1', '{ group = "left", temperature = 0 }, { group = "right", temperature = 0 }')}
time = { end = 0.2, steps = 20, initial = "sin(pi * x)" }`,
    // Exact in space, with the job's own implicit Euler steps.
    outputs: { middle: [at('u', 0.5), exp(-20 * log(1 + 0.01 * PI ** 2))] },
    meshes: [[1, 0.17], [2, 0.5]],
  },
};

/** The files of a job. `outputs` holds TOML values, or lists that start with one. */
export const filesOf = ({ geo, job, outputs = {} }, order, size, more = '') => ({
  'part.geo': geo,
  'job.toml': `mesh = { file = "part.geo", order = ${order}, size = ${size}${more} }
${job}
[outputs]
${Object.entries(outputs)
  .map(([name, output]) => `${name} = ${[output].flat()[0]}`)
  .join('\n')}`,
});

/** Runs every mesh of a problem by `run(files)`, and gives each output's true and estimated error as shares of it. */
export async function errorsOf(name, run) {
  const { meshes, outputs } = PROBLEMS[name];
  const rows = [];
  for (const [order, size] of meshes) {
    const { surrogate, summary } = await run(filesOf(PROBLEMS[name], order, size));
    for (const [output, value] of Object.entries(surrogate.outputs())) {
      const [, exact] = outputs[output];
      const { mesh, singular } = summary.accuracy[output];
      const [error, estimate] = [value - exact, mesh].map((x) => Math.abs(x / exact));
      rows.push({ name, order, size, output, error, estimate, singular, dimension: surrogate.data.mesh.dimension });
    }
  }
  return rows;
}

/** Where the true error is `above` this share, the estimate must be between these multiples of it. */
export const BAND = { above: 0.002, least: 1 / 3, most: 5 };
