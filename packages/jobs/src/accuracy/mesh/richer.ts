import { ComputationError } from '@mor/core';
import { type CellBlock, type Mesh, referenceElement } from '@mor/mesh';
import { elevate, meshFormatOf, moveUnfolded, positionsFrom } from '@mor/mesh/internal';
import { basename } from 'pathe';
import type { Host } from '../../host.js';
import { meshLoader } from '../../levels.js';
import type { FullProblem } from '../../problem.js';
import type { Run } from '../../run-log.js';
import type { MeshedBody, MeshRequest } from '../../study.js';
import { withStepsOf } from '../time/choose-steps.js';

/** The bytes that the estimate takes for each entry of its matrix, with all copies and terms, as measured. */
const BYTES = { oneSolve: 45, reduced: 65 };
/** It may take this share of the host's memory, or else so many bytes. With more entries, WebAssembly runs out of addresses. */
const LIMIT = { share: 0.6, bytes: 3e9, entries: 2e8 };
/** By dimension and order, about how many nodes share a cell with one. */
const NEIGHBOURS = [
  [4, 5],
  [16, 25],
  [27, 46],
];
const HEXAHEDRAL_NEIGHBOURS = [64, 125];
/** Data that depend on the position are taken at about so many points in all, between these degrees by dimension. */
const DATA_POINTS = 100_000;
/** Cells with more nodes than this get fewer of those points. */
const DATA_CELL_NODES = 20;
const DATA_DEGREE = { least: [0, 9, 6, 5], most: [0, 30, 30, 12] };

/** The same problem on the same cells, one order up. `source` is the file that its mesh came from. */
export async function richerProblem(
  problem: FullProblem,
  body: MeshedBody,
  source: MeshRequest | undefined,
  run: Run,
): Promise<FullProblem> {
  const raised = elevate(problem.mesh!);
  refuseTooLarge(problem, raised, run.host);
  const mesh = await onGeometry(raised, problem.mesh!, source, run);
  const discretized = body.discretize(mesh, { exactData: true, varyingDataOrder });
  const { space, analysis } = problem;
  return withStepsOf(problem, {
    ...discretized,
    space,
    analysis,
    data: { ...problem.data, mesh, physics: discretized.physics },
  });
}

/** A process that runs out of memory is killed, and the trained model with it. */
function refuseTooLarge({ components = 1, model }: FullProblem, raised: Mesh, { memory }: Host): void {
  const { dimension, order, nodeCount, blocks } = raised;
  const hasLargeCells = blocks.some(({ type }) => referenceElement(type).vertexCount > 4);
  const neighbours = (hasLargeCells ? HEXAHEDRAL_NEIGHBOURS : NEIGHBOURS[dimension - 1])[order - 2];
  const entries = nodeCount * components ** 2 * neighbours;
  const isOneSolve = model.parameters.dimension === 0 && !model.times && model.linear;
  const bytes = entries * (isOneSolve ? BYTES.oneSolve : BYTES.reduced);
  if (entries <= LIMIT.entries && bytes <= (memory === undefined ? LIMIT.bytes : LIMIT.share * memory)) return;
  const gigabytes = Number((bytes / 1e9).toPrecision(2));
  throw new ComputationError(
    `its ${nodeCount * components} unknowns would take too much memory, about ${gigabytes} GB.`,
  );
}

/** Moves the new nodes onto the true boundary. */
async function onGeometry(
  raised: Mesh,
  mesh: Mesh,
  source: MeshRequest | undefined,
  { host, log }: Run,
): Promise<Mesh> {
  if (!source || mesh.dimension === 1) return raised;
  if (!meshFormatOf(source.file)?.isGeometry) {
    log.note(
      `${basename(source.file)} holds no geometry, so the error of the mesh takes the shape of its cells as exact.`,
    );
    return raised;
  }
  const { file, select, ...options } = source;
  const guide = await meshLoader(host)(file, { ...options, order: raised.order, guide: true });
  const positions = positionsFrom(raised, select?.(guide) ?? guide);
  if (!positions) throw new ComputationError(`Gmsh gave ${file} another boundary the second time.`);
  return moveUnfolded(raised, positions);
}

/** As high a degree as is cheap, so that a jump or a narrow source between the job's own points is seen. */
function varyingDataOrder(blocks: readonly CellBlock[]): number {
  const { dimension, nodeCount } = referenceElement(blocks[0].type);
  // A point costs as much as its cell's matrix has entries.
  const points = DATA_POINTS * Math.min(1, (DATA_CELL_NODES / nodeCount) ** 2);
  const cells = blocks.reduce((sum, b) => sum + b.connectivity.length / referenceElement(b.type).nodeCount, 0);
  const degree = 2 * Math.floor((points / cells) ** (1 / dimension)) - dimension;
  return Math.max(DATA_DEGREE.least[dimension], Math.min(DATA_DEGREE.most[dimension], degree || 0));
}
