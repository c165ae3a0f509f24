// The block of rows S1 to S5: its meshes, its jobs, and FEniCSx's solutions to judge results by.
import { copyFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cache } from '../../setup/shell.mjs';
import { cached, cachedGmsh, pythonSource, readValues } from '../harness/cache.mjs';

export const JOB = 'job.toml';
const TIP = [4, 1, 1];

/** A 4 × 1 × 1 box in equal `parts` along x. */
function geometry(parts) {
  const each = (line) => Array.from({ length: parts }, (_, k) => line(k + 1));
  return [
    'SetFactory("OpenCASCADE");',
    ...each((k) => `Box(${k}) = {4 * ${k - 1} / ${parts}, 0, 0, 4 / ${parts}, 1, 1};`),
    parts > 1 ? `BooleanFragments{ Volume{1:${parts}}; Delete; }{}` : '',
    ...each((k) => `Physical Volume("part${k}") = {${k}};`),
    'Physical Surface("wall") = Surface In BoundingBox{-0.01, -0.01, -0.01, 0.01, 1.01, 1.01};\n',
  ].join('\n');
}

const meshOf = (session, { size, moduli }) =>
  cachedGmsh(session, `block_${size}.msh`, geometry(moduli.length), { dimension: 3, order: 2, size });

/** A new folder with the job and its mesh. Its `moduli`, `nu` and `force` hold numbers, or the names of parameters. */
export async function jobFolder(session, job) {
  const { parameters = {}, moduli, nu, force, estimate, law = 'linear', more = '' } = job;
  const text = JSON.stringify;
  const lines = [
    `[mesh]\nfile = "block.msh"\nestimate = ${estimate}`,
    `[physics]\nkind = "elasticity"\nlaw = "${law}"`,
    '[parameters]',
    ...Object.entries(parameters).map(
      ([name, { range, scale = 'linear' }]) => `${name} = { range = ${text(range)}, scale = "${scale}" }`,
    ),
    ...moduli.map(
      (E, k) => `[[material]]\ngroup = "part${k + 1}"\nE = ${text(E)}\nnu = ${text(nu)}\nbody_force = ${text(force)}`,
    ),
    '[[boundary]]\ngroup = "wall"\ndisplacement = [0, 0, 0]',
    `[outputs]\nsag = { value = "uz", at = ${text(TIP)} }\n${more}`,
  ];
  const folder = session.path('job');
  mkdirSync(folder);
  writeFileSync(join(folder, JOB), lines.join('\n'));
  copyFileSync(await meshOf(session, job), join(folder, 'block.msh'));
  return folder;
}

/** What a peer needs to solve the job at its `samples`: the mesh as arrays, and the numbers of each case. */
export async function peerRequest(session, job) {
  const mesh = await meshOf(session, job);
  const arrays = await cached('block.npz', [mesh, TIP, pythonSource('block_mesh')], (file) =>
    session.python('reference', 'block_mesh', { mesh, tip: TIP, arrays: file }),
  );
  const cases = job.samples.map((mu) => {
    const at = (value) => mu[value] ?? value;
    return { moduli: job.moduli.map(at), nu: at(job.nu), force: job.force.map(at) };
  });
  return { arrays, cases };
}

/** Runs FEniCSx as one process that opens no network. Its compiled forms are kept between runs. */
export function runFenicsx(session, request) {
  const env = { OMPI_MCA_pml: 'ob1', OMPI_MCA_btl: 'self', UCX_TLS: 'self' };
  return session.python('fenicsx', 'fenicsx_block', { ...request, forms: join(cache, 'bench', 'forms') }, { env });
}

/** Splits what FEniCSx wrote: the probes, of which the first is the tip, and the displacements there in each case. */
export function readProbes(file, cases) {
  const values = readValues(file);
  const size = values.length / (cases + 1);
  const [points, ...solutions] = Array.from({ length: cases + 1 }, (_, k) => values.slice(k * size, (k + 1) * size));
  return { points, solutions };
}

/** FEniCSx's direct solutions at the job's `samples`. */
export async function referenceSolutions(session, job) {
  const request = await peerRequest(session, job);
  const file = await cached('reference.f64', [request, pythonSource('fenicsx_block')], (values) =>
    runFenicsx(session, { ...request, values }),
  );
  return readProbes(file, job.samples.length);
}
