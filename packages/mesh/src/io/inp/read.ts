import { InputError } from '@mor/core';
import { referenceElement } from '../../elements/reference-element.js';
import { Mesh } from '../../mesh.js';
import { buildMesh, type Remarks } from '../build-mesh.js';
import { NO_SHELLS } from '../cell-list.js';
import { type Card, forEachLine, readCards } from './cards.js';
import { explainTypes, planeConflict } from './element-types.js';
import { nameSets, nodeSetGroups } from './groups.js';
import { findInstances, type Move } from './instances.js';
import { Middles } from './middles.js';
import { type ElementBlock, Model, typeOf } from './model.js';
import { Scope } from './scope.js';
import { readSet, readSurface } from './sets.js';

/** Keywords that make or move nodes and elements, so that the mesh would be wrong without them. */
// prettier-ignore
const GENERATORS = [
  'NGEN', 'NFILL', 'NCOPY', 'NMAP', 'ELGEN', 'ELCOPY', 'SYSTEM', 'IMPORT', 'IMPERFECTION', 'SYMMETRICMODELGENERATION',
];

/** Keywords that join nodes which share no element. */
// prettier-ignore
const JOINTS = [
  'TIE', 'CONTACT', 'CONTACT PAIR', 'EQUATION', 'MPC', 'RIGID BODY', 'COUPLING', 'KINEMATIC COUPLING',
  'EMBEDDED ELEMENT', 'PRE-TENSION SECTION',
];

/** Reads the mesh of an Abaqus or CalculiX deck. Its sets, surfaces and instances become groups. */
export async function readInp(
  file: string,
  read: (path: string) => Promise<Uint8Array>,
  remarks: Remarks,
  plane?: string,
): Promise<Mesh> {
  const cards = await readCards(file, read);
  refuseGenerators(cards);
  const { instances, rest } = findInstances(cards);
  const root = new Scope();
  const scopes: { scope: Scope; cards: readonly Card[]; move?: Move }[] = instances.map(({ name, cards, move }) => {
    const scope = new Scope(name);
    root.instances.set(name.toUpperCase(), scope);
    return { scope, cards, move };
  });
  scopes.push({ scope: root, cards: rest });
  // An element may come before its nodes, and a set before its members, so each kind of card has its own pass.
  const forEachCard = (keyword: RegExp, visit: (card: Card, scope: Scope, move?: Move) => void): void => {
    for (const { scope, cards, move } of scopes)
      for (const card of cards) if (keyword.test(card.keyword)) visit(card, scope, move);
  };

  const model = new Model();
  forEachCard(/^NODE$/, (card, scope, move) => model.readNodes(card, scope, move));
  const orderOf = (card: Card): number => referenceElement(typeOf(card).cell).order;
  const orders = new Set<number>();
  forEachCard(/^ELEMENT$/, (card) => orders.add(orderOf(card)));
  const middles = orders.size > 1 ? new Middles(model.coordinates) : undefined;
  for (const order of [2, 1])
    forEachCard(/^ELEMENT$/, (card, scope) => orderOf(card) === order && model.readElements(card, scope, middles));
  if (model.blocks.length === 0)
    throw new InputError('it has no *ELEMENT with data. Give an Abaqus or CalculiX deck that holds a mesh.', { file });
  const dimension = model.blocks.reduce((most, block) => Math.max(most, dimensionOf(block)), 0);
  const domain = model.blocks.filter((block) => dimensionOf(block) === dimension);
  // Gmsh writes a plane quadrangle with nine nodes as a membrane, since there is no other.
  const structure = domain.find(({ type }) => type.structure && type.name !== 'M3D9');
  if (structure) throw refusal(structure);
  forEachCard(/^ELSET$/, (card, scope) => readSet(card, scope, model));
  forEachCard(/^NSET$/, (card, scope) => readSet(card, scope, model));
  forEachCard(/SECTION$|^RIGIDBODY$/, (card, scope) => {
    const name = card.parameters.get('ELSET');
    for (const element of scope.element.sets.get(name?.toUpperCase() ?? '')?.members ?? []) {
      const block = model.blockOf(element);
      if (block.type.structure || dimensionOf(block) < dimension) throw refusal(block);
    }
  });
  const helpers: [Scope, string][] = [];
  forEachCard(/^SURFACE$/, (card, scope) => {
    for (const name of readSurface(card, scope, model, dimension))
      if (/^_.*_S\w+$/.test(name)) helpers.push([scope, name]);
  });
  // Abaqus/CAE makes such a set for each face number of a surface.
  for (const [scope, name] of helpers) scope.element.sets.delete(name.toUpperCase());

  for (const { scope } of scopes) for (const { members } of scope.node.sets.values()) middles?.extend(members);

  const sets = nameSets(root, model, dimension);
  const listing = { file, coordinates: Float64Array.from(model.coordinates), cells: model.cells, groups: sets.ofCells };
  const { mesh, numbers } = buildMesh(listing, remarks);
  const groups = nodeSetGroups(mesh, sets, numbers);
  explainOmissions(cards, model, domain, remarks);
  for (const { type, place } of domain) {
    const conflict = plane && planeConflict(type, plane);
    if (!conflict) continue;
    remarks.warn(conflict, place);
    break;
  }
  return groups.length === 0 ? mesh : new Mesh({ ...mesh, groups: [...mesh.groups, ...groups] });
}

const dimensionOf = ({ type }: ElementBlock): number => referenceElement(type.cell).dimension;

function refusal({ type, place }: ElementBlock): InputError {
  const kind = type.structure ?? 'plane elements among solid ones';
  return new InputError(`${kind} (${type.name}) are not supported. ${NO_SHELLS}`, place);
}

function refuseGenerators(cards: readonly Card[]): void {
  for (const card of cards.filter(({ keyword }) => GENERATORS.includes(keyword))) {
    // Without data, *SYSTEM only returns to the global axes.
    let isIdle = card.keyword === 'SYSTEM';
    forEachLine(card, () => (isIdle = false));
    if (isIdle) continue;
    throw new InputError(
      `*${card.keyword} is not supported. Import the deck into a preprocessor such as Abaqus/CAE, and write it again, which lists every node and element.`,
      card.place,
    );
  }
}

function explainOmissions(
  cards: readonly Card[],
  model: Model,
  domain: readonly ElementBlock[],
  remarks: Remarks,
): void {
  remarks.note('only its mesh and its sets are read. Materials, supports, loads and steps come from the job.');
  const typesOf = (blocks: readonly ElementBlock[]): ElementBlock['type'][] => [
    ...new Map(blocks.map(({ type }) => [type.name, type])).values(),
  ];
  for (const note of explainTypes(typesOf(domain))) remarks.note(note);
  const markers = typesOf(model.blocks.filter((block) => dimensionOf(block) < dimensionOf(domain[0])));
  if (markers.length > 0)
    remarks.note(
      `its ${markers.map(({ name }) => name).join(', ')} elements have no section, so they only mark groups.`,
    );
  for (const [message, place] of model.doubts) remarks.warn(message, place);
  for (const name of JOINTS) {
    const card = cards.find(({ keyword }) => keyword === name.replaceAll(' ', ''));
    if (card)
      remarks.warn(
        `*${name} is not read, so what it joins is apart here, unless it shares nodes or glue joins it.`,
        card.place,
      );
  }
}
