import { createHash } from 'node:crypto';
import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import { InputError } from '@mor/core';
import { cacheFolder, writeFiles } from '@mor/core/node';
import { Mesh, type MeshData } from '../../mesh.js';
import type { EngineName } from '../engine.js';
import type { Meshed } from '../mesh-geometry.js';
import { relativePath } from '../paths.js';
import type { MeshSettings } from '../run.js';
import type { GeoSources } from '../sources.js';

/** Raise this when the same input would give another entry. */
const FORMAT = 2;
const CHECKSUM_BYTES = 32;

interface CachedMesh extends Meshed {
  /** Whether `'auto'` chose its engine. */
  readonly automatic: boolean;
}

interface Entry extends Omit<CachedMesh, 'mesh'> {
  readonly data: MeshData;
  /** The files that only the run revealed, and the digest of the sources with these. */
  readonly discovered: readonly string[];
  readonly digest: string;
  /** The native program that made it, to notice an upgrade. */
  readonly program: { readonly path: string; readonly stamp: string | undefined } | undefined;
}

const sha256 = (data: Uint8Array | string): Buffer => createHash('sha256').update(data).digest();

/** A hash of the contents and relative names, which stays the same when the folder moves. */
function digestOf({ files, folder }: GeoSources): string {
  const hash = createHash('sha256');
  for (const [path, bytes] of files) hash.update(`${relativePath(folder, path)}\0${bytes.length}\0`).update(bytes);
  return hash.digest('hex');
}

function stampOf(program: string): string | undefined {
  const stats = statSync(program, { throwIfNoEntry: false });
  return stats && `${stats.size} ${stats.mtimeMs}`;
}

/** The cached meshes of one geometry at one setting. Each is a checksum, then typed arrays as V8 serialises them. */
export class MeshCache {
  private readonly sources: GeoSources;
  private readonly key: string;

  constructor(sources: GeoSources, { size, order, dimension, glue, guide, sizes, faces, entities }: MeshSettings) {
    this.sources = sources;
    const settings = [size, order, dimension, glue, guide, sizes, faces, entities];
    this.key = sha256(JSON.stringify([FORMAT, digestOf(sources), ...settings]))
      .toString('hex')
      .slice(0, 40);
  }

  /** The mesh that an engine made, unless it is missing, damaged or stale. */
  async read(engine: EngineName): Promise<CachedMesh | undefined> {
    if (this.sources.needsRealFiles) return undefined;
    try {
      const bytes = readFileSync(this.path(engine));
      const payload = bytes.subarray(CHECKSUM_BYTES);
      if (!sha256(payload).equals(bytes.subarray(0, CHECKSUM_BYTES))) return undefined;
      const entry = deserialize(payload) as Entry;
      if (!(await this.isCurrent(entry))) return undefined;
      const mesh = new Mesh({ ...copyArrays(entry.data), source: this.sources.name });
      return { mesh, warnings: entry.warnings, automatic: entry.automatic };
    } catch {
      return undefined;
    }
  }

  /** Stores a mesh, if its sources tell all that it depends on and the cache can be written. */
  write(engine: EngineName, { mesh, warnings, automatic }: CachedMesh, program?: string): void {
    if (this.sources.needsRealFiles) return;
    const groups = mesh.groups.map((group) => (group.cells ? { ...group, blocks: [] } : group));
    const entry: Entry = {
      data: { dimension: mesh.dimension, nodes: mesh.nodes, blocks: mesh.blocks, groups },
      warnings,
      automatic,
      discovered: this.sources.discovered,
      digest: digestOf(this.sources),
      program: program === undefined ? undefined : { path: program, stamp: stampOf(program) },
    };
    const payload = serialize(entry);
    try {
      writeFiles({ [this.path(engine)]: Buffer.concat([sha256(payload), payload]) });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  }

  private path(engine: EngineName): string {
    return join(cacheFolder(), 'meshes', `${this.key}-${engine}.bin`);
  }

  private async isCurrent({ discovered, digest, program }: Entry): Promise<boolean> {
    if (program && (stampOf(program.path) ?? program.stamp) !== program.stamp) return false;
    if (discovered.length === 0) return true;
    const sources = await this.sources.afresh();
    await sources.discover(discovered);
    return digestOf(sources) === digest;
  }
}

/** Deserialised arrays are views into one buffer, which would surprise code that transfers or reads `.buffer`. */
function copyArrays({ dimension, nodes, blocks, groups = [] }: MeshData): MeshData {
  const copy = (from: MeshData['blocks']): MeshData['blocks'] =>
    Array.from(from, ({ type, connectivity }) => ({ type, connectivity: new Int32Array(connectivity) }));
  return {
    dimension,
    nodes: new Float64Array(nodes),
    blocks: copy(blocks),
    groups: Array.from(groups, ({ cells, ...group }) => ({
      ...group,
      blocks: copy(group.blocks),
      ...(cells && { cells: new Int32Array(cells) }),
    })),
  };
}
