import { referenceElement } from '../../elements/reference-element.js';
import type { ElementList, Records } from './records.js';

/** Readers for the sections of MSH 2.2, by name. */
export function version2Sections(records: Records): Map<string, () => void> {
  return new Map([
    ['Nodes', () => readNodes(records, false)],
    ['ParametricNodes', () => readNodes(records, true)],
    ['Elements', () => readElements(records)],
  ]);
}

/** Counts are text in binary files too. */
function readCount({ scanner }: Records, what: string): number {
  const count = scanner.backed(scanner.textInt(), what);
  if (scanner.binary) scanner.line();
  return count;
}

function readNodes(records: Records, isParametric: boolean): void {
  const { scanner } = records;
  const count = readCount(records, 'nodes');
  records.reserveNodes(count);
  for (let i = 0; i < count; i++) {
    const start = scanner.startRecord();
    records.readNode(scanner.size(), start);
    if (isParametric) {
      const [dimension] = [scanner.int(), scanner.int()];
      if (dimension < 3) for (let k = 0; k < dimension; k++) scanner.real();
    }
    scanner.endRecord(start);
  }
}

function readElements(records: Records): void {
  const { scanner } = records;
  const count = readCount(records, 'elements');
  const labels = new Map<string, number>();
  let list: ElementList | undefined;
  let [listType, lastPhysical, lastEntity, label] = [0, 0, 0, 0];
  // A binary file gives the type and the number of tags once for a run of elements.
  let [type, tagCount, run] = [0, 0, 0];
  for (let i = 0; i < count; i++, run--) {
    if (scanner.binary && run <= 0) {
      type = scanner.int();
      run = scanner.int();
      tagCount = scanner.int();
    }
    const start = scanner.startRecord();
    scanner.int();
    if (!scanner.binary) {
      type = scanner.int();
      tagCount = scanner.int();
    }
    const isNewType = type !== listType;
    if (!list || isNewType) list = records.listOf((listType = type), start);
    const physical = tagCount > 0 ? scanner.int() : 0;
    const entity = tagCount > 1 ? scanner.int() : 0;
    for (let k = 2; k < tagCount; k++) scanner.int();
    if (isNewType || physical !== lastPhysical || entity !== lastEntity) {
      const { dimension } = referenceElement(list.type);
      const key = `${dimension} ${(lastPhysical = physical)} ${(lastEntity = entity)}`;
      label = labels.get(key) ?? records.addLabel([physical]);
      labels.set(key, label);
      if (entity > 0) records.entities.set(label, { dimension, tag: entity });
    }
    records.readElement(list, label, start);
  }
}
