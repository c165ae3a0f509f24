import { didYouMean, InputError, type Place } from '@mor/core';
import { labelIn } from './cards.js';

/** A named set of nodes, or of elements, by their numbers in the whole model. */
export interface NamedSet {
  /** As it was first spelled. */
  readonly name: string;
  readonly members: Set<number>;
}

/** The labels and the sets of the nodes, or of the elements, of one scope. */
export class Labels {
  readonly numbers = new Map<number, number>();
  /** By name in capitals. */
  readonly sets = new Map<string, NamedSet>();

  /** The set of that name, which starts empty. */
  set(name: string): Set<number> {
    const key = name.toUpperCase();
    if (!this.sets.has(key)) this.sets.set(key, { name, members: new Set() });
    return this.sets.get(key)!.members;
  }
}

export type Kind = 'node' | 'element';

/** An instance of a part, or the model around the instances. Each has its own labels and names. */
export class Scope {
  readonly node = new Labels();
  readonly element = new Labels();
  /** Their members are faces, which count as cells. */
  readonly surface = new Labels();
  /** By name in capitals. */
  readonly instances = new Map<string, Scope>();

  constructor(readonly name = '') {}

  instance(name: string, place: Place): Scope {
    const scope = this.instances.get(name.toUpperCase());
    if (scope) return scope;
    const names = [...this.instances.values()].map((other) => other.name);
    throw new InputError(`there is no instance "${name}". Define it with *INSTANCE.${didYouMean(name, names)}`, place);
  }

  /** What a label or the name of a set stands for, also after an instance's name and a dot. An unused label gives nothing. */
  resolve(kind: Kind, field: string, place: Place): Iterable<number> | undefined {
    const { numbers, sets } = this[kind];
    const label = labelIn(field);
    if (label !== undefined) return numbers.has(label) ? [numbers.get(label)!] : undefined;
    const set = sets.get(field.toUpperCase());
    if (set) return set.members;
    for (let dot = field.indexOf('.'); dot >= 0; dot = field.indexOf('.', dot + 1)) {
      const instance = this.instances.get(field.slice(0, dot).toUpperCase());
      if (instance) return instance.resolve(kind, field.slice(dot + 1), place);
    }
    const names = [...sets.values()].map(({ name }) => name);
    throw new InputError(
      `there is no ${kind} set "${field}". Define it before this line, and separate entries by commas.${didYouMean(field, names)}`,
      place,
    );
  }
}
