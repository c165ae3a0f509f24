import type { Statement, Traced } from '@mor/discretizers/internal';
import { type CellBlock, type Mesh, referenceElement } from '@mor/mesh';
import { jobKey } from '../formats/job-key.js';
import type { FullProblem } from '../problem.js';
import type { PageCondition, PageSetup } from './page-content.js';

type Entry = Traced['entry'];
type Placed = Traced & { readonly blocks: readonly CellBlock[] };

/** So many of their nodes stand for some cells. */
const NODES_FOR_CELLS = 400;
const COMPONENTS = ['ux', 'uy', 'uz'];
/** The keys of a material that are not its constants. */
const NOT_CONSTANTS = ['group', 'place', 'keyPlaces', 'bodyForce'];

/** The materials, supports and loads, on the very cells that the weak form has them on. `mesh` is the saved one. */
export function setupOf(problem: FullProblem, mesh: Mesh): PageSetup | undefined {
  const isSame = problem.mesh?.nodeCount === mesh.nodeCount && problem.mesh.cellCount === mesh.cellCount;
  if (!problem.statement || mesh.dimension === 1 || !isSame) return undefined;
  const statements = [problem.statement, problem.temperature?.problem.statement].filter((each) => each !== undefined);
  const terms = statements.flatMap(termsOf);
  return { materials: materialsOf(terms), conditions: withComponentsJoined(conditionsOf(terms, problem.mesh)) };
}

function termsOf({ weakForm: { imposed, sliding, bilinear, linear } }: Statement): Placed[] {
  const integrals = [...bilinear, ...linear].map(({ entry, data, region }) => ({ entry, data, blocks: region.blocks }));
  return [...imposed, ...sliding, ...integrals];
}

function materialsOf(terms: readonly Placed[]): PageSetup['materials'] {
  // In thermoelasticity, each half has some of a material's constants.
  const byGroup = new Map<Entry['entry']['group'], Map<string, string>>();
  for (const { kind, entry } of new Set(terms.map((term) => term.entry))) {
    if (kind !== 'material') continue;
    const constants = byGroup.get(entry.group) ?? new Map<string, string>();
    for (const [key, value] of Object.entries(entry))
      if (!NOT_CONSTANTS.includes(key) && isWritten(value)) constants.set(key, `${jobKey(key)} = ${textOf(value)}`);
    byGroup.set(entry.group, constants);
  }
  return [...byGroup].map(([group, constants]) => ({ group, text: [...constants.values()].join(', ') }));
}

function conditionsOf(terms: readonly Placed[], mesh: Mesh): PageCondition[] {
  // A key may give several terms, on the same blocks or on parts of its group.
  const found: { entry: Entry; key: string; blocks: Set<CellBlock> }[] = [];
  for (const { entry, data, blocks } of terms) {
    const key = data.values.at(0)?.key;
    if (key === undefined || (entry.kind !== 'boundary' && key !== 'bodyForce')) continue;
    const earlier = found.find((each) => each.entry === entry && each.key === key);
    if (earlier) for (const block of blocks) earlier.blocks.add(block);
    else found.push({ entry, key, blocks: new Set(blocks) });
  }
  return found.map(({ entry: { entry }, key, blocks }) => {
    const given = (entry as Readonly<Record<string, unknown>>)[key];
    const component = COMPONENTS.indexOf(key);
    const list: unknown[] =
      component >= 0
        ? Array.from({ length: mesh.dimension }, (_, k) => (k === component ? given : undefined))
        : Array.isArray(given)
          ? Array.from(given)
          : [given];
    const kind = component >= 0 ? 'displacement' : jobKey(key);
    const isPartial = kind === 'displacement' && list.includes(undefined);
    const held = list.flatMap((value, k) => (value === undefined ? [] : `${COMPONENTS[k]} = ${textOf(value)}`));
    return {
      group: entry.group,
      key: kind,
      text: isPartial ? held.join(', ') : `${kind} = ${textOf(given)}`,
      values: list.map((value) => (typeof value === 'number' || typeof value === 'string' ? String(value) : null)),
      blocks: [...blocks].flatMap((block) => drawable(block, mesh)),
    };
  });
}

/** The components that are given on one group make one support. */
function withComponentsJoined(conditions: readonly PageCondition[]): PageCondition[] {
  const joined: PageCondition[] = [];
  for (const next of conditions) {
    const at = joined.findIndex(
      ({ key, group, values }) =>
        key === 'displacement' &&
        next.key === key &&
        next.group === group &&
        values.every((value, k) => value === null || next.values[k] === null),
    );
    if (at < 0) joined.push(next);
    else {
      const { text, values } = joined[at];
      joined[at] = {
        ...next,
        text: `${text}, ${next.text}`,
        values: values.map((value, k) => value ?? next.values[k]),
      };
    }
  }
  return joined;
}

function drawable(block: CellBlock, mesh: Mesh): PageCondition['blocks'] {
  const { dimension } = referenceElement(block.type);
  if (dimension === mesh.dimension) {
    const nodes = [...new Set(block.connectivity)];
    const stride = Math.ceil(nodes.length / NODES_FOR_CELLS);
    return [{ type: 'point', connectivity: nodes.filter((_, i) => i % stride === 0) }];
  }
  const areFaces = dimension === mesh.dimension - 1 && !mesh.faceTable().find(block).includes(-1);
  const oriented = areFaces ? mesh.orientOutward({ dimension, tag: 0, name: '', blocks: [block] }) : [block];
  return oriented.map(({ type, connectivity }) => ({ type, connectivity: [...connectivity] }));
}

/** Whether a value comes from the text of a job, and not from code. */
function isWritten(value: unknown): boolean {
  return Array.isArray(value) ? value.every(isWritten) : typeof value === 'number' || typeof value === 'string';
}

function textOf(value: unknown): string {
  if (typeof value === 'string') return value;
  if (typeof value === 'number') {
    const short = Number(value.toPrecision(6));
    const isPlain = short === 0 || (Math.abs(short) >= 1e-3 && Math.abs(short) < 1e6);
    return isPlain ? String(short) : short.toExponential().replace('e+', 'e');
  }
  if (Array.isArray(value)) return `[${Array.from(value, (entry) => textOf(entry ?? 0)).join(', ')}]`;
  if (value?.constructor !== Object) return 'a function';
  const parts = Object.entries(value).flatMap(([key, part]) =>
    part === undefined ? [] : `${jobKey(key)} = ${textOf(part)}`,
  );
  return `{ ${parts.join(', ')} }`;
}
