import { didYouMean, InputError, MorError, type Place } from '@mor/core';
import { ExpressionParameterFunctional, type ParameterFunctional } from '@mor/functions';
import { type IniEntry, type IniSection, parseIni } from './ini.js';

const STATIONARY = ['system-matrices', 'rhs-vectors', 'parameter', 'products'] as const;
const INSTATIONARY = ['mass-matrix', 'initial-solution', 'time'] as const;
const SECTIONS = [...STATIONARY, ...INSTATIONARY];
type SectionName = (typeof SECTIONS)[number];

/** The most time steps that a file may ask for. */
const MAX_STEPS = 10_000_000;

/** The path of a matrix as a line gives it. */
export interface MatrixReference {
  readonly path: string;
  readonly place: Place;
}

/** A matrix and what it is multiplied by. */
export interface Term extends MatrixReference {
  readonly coefficient: ParameterFunctional;
}

/** What a model's `.ini` file says. Each method checks the sections that it reads. */
export class ModelDescription {
  /** The range of each parameter, in the file's order. */
  readonly ranges = new Map<string, [number, number]>();
  private readonly sections = new Map<SectionName, IniSection>();

  constructor(
    text: string,
    readonly file: string,
  ) {
    for (const section of parseIni(text, { file })) {
      const name = sectionName(section);
      const earlier = this.sections.get(name);
      if (earlier) {
        throw new InputError(`[${name}] is already on line ${earlier.place.line}. Merge the two.`, section.place);
      }
      this.sections.set(name, section);
    }
    for (const entry of this.named('parameter', 'theta: 0, 0.5')) {
      if (entry.key === 't' && this.isInstationary) {
        throw new InputError('"t" is the time in this model. Give the parameter another name.', entry.place);
      }
      this.ranges.set(entry.key, toRange(entry));
    }
  }

  get isInstationary(): boolean {
    return INSTATIONARY.some((name) => this.sections.has(name));
  }

  /** Coefficients may use the parameters, and the time `t` if `withTime` is set. One that is left out is 1. */
  terms(name: 'system-matrices' | 'rhs-vectors', withTime: boolean): Term[] {
    const sizes = Object.fromEntries([...this.ranges.keys(), ...(withTime ? ['t'] : [])].map((key) => [key, 1]));
    const example = name === 'rhs-vectors' ? 'rhs.mat: 1' : 'matrix.mat: 1 - theta**2';
    return this.required(name, example).map(({ key, value = '1', place }) => ({
      path: key,
      place,
      coefficient: atPlace(place, () => {
        const coefficient = new ExpressionParameterFunctional(value, sizes);
        // A constant that is not finite is better refused here, where its line is known.
        if (coefficient.parameters.dimension === 0) coefficient.evaluateComplex();
        return coefficient;
      }),
    }));
  }

  products(): Map<string, MatrixReference> {
    return new Map(
      this.named('products', 'l2: mass.mat').map(({ key, value, place }) => [key, { path: value, place }]),
    );
  }

  /** The one file of a section, alone on its line or after a name. */
  single(name: 'mass-matrix' | 'initial-solution'): MatrixReference {
    const [{ key, value, place }, extra] = this.required(name, name === 'mass-matrix' ? 'mass.mat' : 'u0: u0.mat');
    if (extra) throw new InputError(`[${name}] takes one file, but this is a second.`, extra.place);
    if (value && !Number.isNaN(Number(value))) {
      throw new InputError(`[${name}] takes the name of a file, with no number or coefficient.`, place);
    }
    return { path: value || key, place };
  }

  /** The end time or the number of steps. */
  time(key: 'T' | 'steps'): number {
    const entries = this.named('time', 'T: 1', (name) => name.toLowerCase());
    const unknown = entries.find((entry) => entry.key !== 't' && entry.key !== 'steps');
    if (unknown) {
      const hint = didYouMean(unknown.key, ['steps']);
      throw new InputError(`[time] takes T and steps, not "${unknown.key}".${hint}`, unknown.place);
    }
    const entry = entries.find((other) => other.key === key.toLowerCase());
    if (!entry) {
      const place = this.sections.get('time')?.place ?? { file: this.file };
      throw new InputError(`${key} is missing. Add a line such as "${key}: 100" under [time].`, place);
    }
    const value = toNumber(entry.value, entry.place);
    // Where a point groups digits, 1.000 steps are a thousand.
    const isGrouped = key === 'steps' && /^\d{1,3}\.\d{3}$/.test(entry.value);
    if (value > 0 && !isGrouped && (key === 'T' || (Number.isInteger(value) && value <= MAX_STEPS))) return value;
    const kind = key === 'T' ? 'a positive number' : `a whole number from 1 to ${MAX_STEPS}, in plain digits`;
    throw new InputError(`${key} must be ${kind}, not ${entry.value}.`, entry.place);
  }

  private required(name: SectionName, example: string): IniEntry[] {
    const section = this.sections.get(name);
    if (section?.entries.length) return section.entries;
    throw new InputError(
      `the section [${name}] is ${section ? 'empty' : 'missing'}. It needs a line such as "${example}".`,
      section?.place ?? { file: this.file },
    );
  }

  /** The entries of an optional section, in which each has a value and a name of its own. */
  private named(name: SectionName, example: string, normalize = (key: string) => key): NamedEntry[] {
    const lines = new Map<string, number | undefined>();
    return (this.sections.get(name)?.entries ?? []).map(({ key, value, place }) => {
      if (!value) throw new InputError(`a line of [${name}] needs a name and a value, as in "${example}".`, place);
      const normal = normalize(key);
      if (lines.has(normal))
        throw new InputError(`"${key}" is already on line ${lines.get(normal)}. Remove one.`, place);
      lines.set(normal, place.line);
      return { key: normal, value, place };
    });
  }
}

interface NamedEntry extends IniEntry {
  readonly value: string;
}

/** Runs `action`, and puts the place of a line in front of its complaint. */
export function atPlace<T>(place: Place, action: () => T): T {
  try {
    return action();
  } catch (cause) {
    throw cause instanceof MorError ? new InputError(cause.message, { ...place, cause }) : cause;
  }
}

function sectionName({ name, place }: IniSection): SectionName {
  const plain = name.toLowerCase().replace(/[\s_]+/g, '-');
  // pyMOR's documentation spells it both ways.
  const known = SECTIONS.find((other) => other === (plain === 'parameters' ? 'parameter' : plain));
  if (known) return known;
  throw new InputError(
    `there is no section [${name}]. The sections are ${SECTIONS.join(', ')}.${didYouMean(plain, SECTIONS)}`,
    place,
  );
}

function toRange({ key, value, place }: NamedEntry): [number, number] {
  const ends = value.replace(/^\[(.*)\]$|^\(([^()]*)\)$/, '$1$2').split(',');
  if (ends.length !== 2 || value.includes(';')) {
    throw new InputError(`the range of "${key}" must be "low, high", with decimal points, not "${value}".`, place);
  }
  const [low, high] = ends.map((end) => toNumber(end, place));
  if (low > high) throw new InputError(`the range of "${key}" runs from ${low} down to ${high}. Swap the two.`, place);
  return [low, high];
}

function toNumber(text: string, place: Place): number {
  if (text.includes(',')) {
    throw new InputError(`"${text}" is not one number. Use a decimal point, and do not group digits.`, place);
  }
  return atPlace(place, () => new ExpressionParameterFunctional(text.trim()).evaluate());
}
