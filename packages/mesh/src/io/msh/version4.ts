import type { Records } from './records.js';
import type { Scanner } from '../scanner.js';

/** The label of each geometrical entity, by dimension and tag. */
type Entities = Map<number, number>[];

/** Readers for the sections of MSH 4.1, by name. */
export function version4Sections(records: Records): Map<string, () => void> {
  const entities: Entities = [0, 1, 2, 3].map(() => new Map<number, number>());
  return new Map([
    ['Entities', () => readEntities(records, entities, false)],
    ['PartitionedEntities', () => readEntities(records, entities, true)],
    ['Nodes', () => readNodes(records)],
    ['Elements', () => readElements(records, entities)],
  ]);
}

function readTags(scanner: Scanner, perEntry = 1): number[] {
  return Array.from({ length: perEntry * scanner.backed(scanner.size(), 'tags') }, () => scanner.int());
}

function readEntities(records: Records, entities: Entities, arePartitioned: boolean): void {
  const { scanner } = records;
  if (arePartitioned) {
    scanner.size();
    readTags(scanner, 2);
  }
  const counts = entities.map(() => scanner.backed(scanner.size(), 'entities'));
  for (const [dimension, count] of counts.entries()) {
    for (let i = 0; i < count; i++) {
      const tag = scanner.int();
      const [parentDimension] = arePartitioned ? [scanner.int(), scanner.int(), readTags(scanner)] : [dimension];
      const box = Array.from({ length: dimension === 0 ? 3 : 6 }, () => scanner.real());
      const physicals = readTags(scanner);
      // A cut between partitions carries the groups of the entity that it cuts, which has another dimension.
      const label = parentDimension === dimension ? records.addLabel(physicals) : 0;
      entities[dimension].set(tag, label);
      if (!arePartitioned) records.entities.set(label, { dimension, tag });
      if (physicals.length === 0) records.ungrouped.push({ dimension, tag, box, label });
      if (dimension > 0) readTags(scanner);
    }
  }
  // The elements of a partitioned mesh belong to the partitions, so an entity without any may not be missing.
  // And where there is no group at all, Gmsh saves whatever has a mesh.
  if (arePartitioned || records.labels.every((tags) => tags.length === 0)) records.ungrouped = [];
}

/** Returns the number of blocks. The totals that follow it are not needed, and not trusted. */
function readHeader(scanner: Scanner): number {
  const [blocks] = [scanner.size(), scanner.size(), scanner.size(), scanner.size()];
  return scanner.backed(blocks, 'blocks');
}

function readDimension(scanner: Scanner): number {
  const dimension = scanner.int();
  if (dimension >= 0 && dimension <= 3) return dimension;
  throw scanner.error(`expected a block of dimension 0 to 3, but found ${dimension}. Write the mesh again with Gmsh.`);
}

function readNodes(records: Records): void {
  const { scanner } = records;
  for (let blocks = readHeader(scanner); blocks > 0; blocks--) {
    const [dimension, , isParametric] = [readDimension(scanner), scanner.int(), scanner.int()];
    const tags = new Float64Array(scanner.backed(scanner.size(), 'nodes'));
    records.reserveNodes(tags.length);
    for (let i = 0; i < tags.length; i++) tags[i] = scanner.size();
    for (let i = 0; i < tags.length; i++) {
      const start = scanner.startRecord();
      records.readNode(tags[i], start);
      if (isParametric) for (let k = 0; k < dimension; k++) scanner.real();
      scanner.endRecord(start);
    }
  }
}

function readElements(records: Records, entities: Entities): void {
  const { scanner } = records;
  for (let blocks = readHeader(scanner); blocks > 0; blocks--) {
    const header = scanner.startRecord();
    const label = entities[readDimension(scanner)].get(scanner.int()) ?? 0;
    const type = scanner.int();
    const count = scanner.backed(scanner.size(), 'elements');
    if (count === 0) continue;
    const list = records.listOf(type, header);
    list.nodes.reserve(count * list.nodeCount);
    for (let i = 0; i < count; i++) {
      const start = scanner.startRecord();
      scanner.size();
      records.readElement(list, label, start);
    }
  }
}
