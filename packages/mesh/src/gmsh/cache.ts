import { createHash } from 'node:crypto';
import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import { InputError } from '@mor/core';
import { cacheFolder, writeFiles } from '@mor/core/node';
import { Mesh, type MeshData } from '../mesh.js';
import type { EngineName } from './engine.js';
import type { GeoMessage } from './messages.js';
import type { MeshSettings } from './run.js';
import { GeoSources } from './sources.js';

/** Raise this when the same input would give another entry. */
const FORMAT = 1;
const CHECKSUM_BYTES = 32;

/** A mesh, and what its making had to say. */
export interface Meshed {
  readonly mesh: Mesh;
  readonly warnings: readonly GeoMessage[];
  /** Whether `'auto'` chose its engine. */
  readonly automatic: boolean;
}

interface Entry extends Omit<Meshed, 'mesh'> {
  readonly data: MeshData;
  /** The files that only the run revealed, and the digest of the sources with these. */
  readonly discovered: readonly string[];
  readonly digest: string;
  /** The native program that made it, to notice an upgrade. */
  readonly program: { readonly path: string; readonly stamp: string | undefined } | undefined;
}

const sha256 = (data: Uint8Array | string): Buffer => createHash('sha256').update(data).digest();

function stampOf(program: string): string | undefined {
  const stats = statSync(program, { throwIfNoEntry: false });
  return stats && `${stats.size} ${stats.mtimeMs}`;
}

/** The cached meshes of one geometry at one setting. Each is a checksum, then typed arrays as V8 serialises them. */
export class MeshCache {
  private readonly sources: GeoSources;
  private readonly key: string;

  constructor(sources: GeoSources, { size, order, dimension }: MeshSettings) {
    this.sources = sources;
    this.key = sha256(JSON.stringify([FORMAT, sources.digest(), size, order, dimension]))
      .toString('hex')
      .slice(0, 40);
  }

  /** The mesh that an engine made, unless it is missing, damaged or stale. */
  read(engine: EngineName): Meshed | undefined {
    try {
      const bytes = readFileSync(this.path(engine));
      const payload = bytes.subarray(CHECKSUM_BYTES);
      if (!sha256(payload).equals(bytes.subarray(0, CHECKSUM_BYTES))) return undefined;
      const entry = deserialize(payload) as Entry;
      if (!this.isCurrent(entry)) return undefined;
      const mesh = new Mesh({ ...copyArrays(entry.data), source: this.sources.name });
      return { mesh, warnings: entry.warnings, automatic: entry.automatic };
    } catch {
      return undefined;
    }
  }

  /** Stores a mesh, if the cache can be written. */
  write(engine: EngineName, { mesh, warnings, automatic }: Meshed, program?: string): void {
    const groups = mesh.groups.map((group) => (group.cells ? { ...group, blocks: [] } : group));
    const entry: Entry = {
      data: { dimension: mesh.dimension, nodes: mesh.nodes, blocks: mesh.blocks, groups },
      warnings,
      automatic,
      discovered: this.sources.discovered,
      digest: this.sources.digest(),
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

  private isCurrent({ discovered, digest, program }: Entry): boolean {
    if (program && (stampOf(program.path) ?? program.stamp) !== program.stamp) return false;
    if (discovered.length === 0) return true;
    const sources = new GeoSources(this.sources.name);
    for (const path of discovered) sources.discover(path);
    return sources.digest() === digest;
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
