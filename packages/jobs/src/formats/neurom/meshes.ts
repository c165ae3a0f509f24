import type { Mesh } from '@mor/mesh';
import { basename, dirname, join } from 'pathe';
import type { Host } from '../../host.js';
import { findFile, modified, requireFile } from '../../input/paths.js';
import type { MeshRequest } from '../../study.js';
import type { NeuromJob } from './schema.js';

/** The mesh of one level, counted from 0, cut to the job's `Volume_element`. */
export async function levelMesh(
  job: NeuromJob,
  level: number,
  host: Host,
  order = job.settings.interpolation.order,
): Promise<MeshRequest> {
  const { toml, settings } = job;
  const { dimension } = settings.interpolation;
  const size = sizeText(job, level, order);
  const stem = `Geometries/${settings.geometry.Name}`;
  const cacheName = `${stem}_order_${order}_${size}.msh`;
  const geometry = await findFile(host, toml, `${stem}.geo`);
  const cached = geometry
    ? await ifCurrent(host, join(dirname(geometry), basename(cacheName)), geometry)
    : await findFile(host, toml, cacheName);
  const file = cached ?? (await requireFile(host, toml, ['geometry', 'Name'], `${stem}.geo`));

  const select = (mesh: Mesh): Mesh => {
    if (mesh.dimension !== dimension) {
      throw toml.error(
        ['interpolation', 'dimension'],
        `dimension is ${dimension}, but the cells of ${file} have dimension ${mesh.dimension}.`,
      );
    }
    const tag = settings.geometry.Volume_element;
    return tag === undefined
      ? mesh
      : toml.at(['geometry', 'Volume_element'], () => mesh.restrictTo(mesh.group(tag, { dimension })));
  };
  return { file, select, ...(!cached && { size: Number(size), order, dimension }) };
}

/** An equal time counts as newer: a checkout or an archive gives a geometry and its meshes the same one. */
async function ifCurrent(host: Host, mesh: string, geometry: string): Promise<string | undefined> {
  const [meshed = -Infinity, drawn = 0] = await Promise.all([modified(host, mesh), modified(host, geometry)]);
  return meshed >= drawn ? mesh : undefined;
}

/** The element size as NeuROM writes it in a mesh's name. Gmsh is given this rounded size too. */
function sizeText({ toml, settings }: NeuromJob, level: number, order: number): string {
  const { dimension, np, MaxElemSize2D } = settings.interpolation;
  const key = ['interpolation', dimension === 1 ? 'np' : 'MaxElemSize2D'];
  let size = dimension === 1 ? np && (order * settings.geometry.L) / (np - 1) : MaxElemSize2D;
  if (size === undefined) throw toml.error(key, `${key.join('.')} is missing. It sets the element size.`);
  for (let i = 0; i < level; i++) size /= settings.training.multiscl_refinment_cf;

  const rounded = roundHalfEven(size);
  if (rounded === 0)
    throw toml.error(
      key,
      `the element size ${size} rounds to 0 at this format's three decimals. Use smaller units, such as mm.`,
    );
  const integer = dimension > 1 && level === 0 && toml.isInteger(...key);
  return Number.isInteger(rounded) && !integer ? rounded.toFixed(1) : String(rounded);
}

/** To three decimals. In binary, only odd multiples of 1/16 lie exactly halfway. */
function roundHalfEven(x: number): number {
  const tie = Number.isInteger(x * 16) && (x * 16) % 2 === 1;
  return tie ? (2 * Math.round(x * 500)) / 1000 : Number(x.toFixed(3));
}
