import { checkOptions, InputError } from '@mor/core';
import { Parameters, type ParametersLike } from '../parameters/parameters.js';
import { nodesOf } from '../symbolic/graph.js';
import { coordinate, type Node, parameter } from '../symbolic/node.js';
import { fromNested, type Nested, scalar, type Tensor, vector } from '../symbolic/tensor.js';
import { parse } from './parser.js';
import { toText } from './printer.js';

/** A parsed expression of a point and parameters. Make one with `parseExpression`. */
export interface Expression extends Tensor {
  /** The parameters that it uses. */
  readonly parameters: Parameters;
  /** The text that it was read from, if any. */
  readonly source?: string | undefined;
}

/** The names that an expression may use. */
export interface ExpressionOptions {
  /** The count of coordinates of a point. */
  readonly dimDomain?: number | undefined;
  readonly parameters?: ParametersLike | undefined;
  /** Named numbers, vectors and matrices. */
  readonly values?: Readonly<Record<string, Nested>> | undefined;
  /** The name of the point; `x` by default. */
  readonly variable?: string | undefined;
  /** Names for the coordinates, such as `['x', 'y', 'z']`, in place of `variable`. Those beyond `dimDomain` are 0. */
  readonly coordinates?: readonly string[] | undefined;
}

/** Parses an expression and checks its shapes. Without `dimDomain` it is an expression of the parameters alone. */
export function parseExpression(text: string, options: ExpressionOptions = {}): Expression {
  checkOptions('parseExpression', options, ['dimDomain', 'parameters', 'values', 'variable', 'coordinates']);
  const { dimDomain = 0, values = {}, variable = 'x', coordinates } = options;
  const declared = new Parameters(options.parameters);
  const scope = new Map<string, () => Tensor>();
  const used = new Set<string>();
  const define = (name: string, make: () => Tensor): void => {
    if (scope.has(name)) {
      throw new InputError(`"${name}" names two things among the coordinates, parameters and values. Rename one.`);
    }
    let value: Tensor | undefined;
    scope.set(name, () => {
      used.add(name);
      return (value ??= make());
    });
  };
  coordinates?.forEach((name, axis) =>
    define(name, () => (axis < dimDomain ? vector([coordinate(axis)]) : fromNested(0))),
  );
  if (!coordinates && dimDomain > 0)
    define(variable, () => vector(Array.from({ length: dimDomain }, (_, axis) => coordinate(axis))));
  for (const [name, length] of Object.entries(declared.sizes)) {
    define(name, () => vector(Array.from({ length }, (_, index) => parameter(name, index))));
  }
  for (const [name, value] of Object.entries(values)) {
    const tensor = fromNested(value);
    define(name, () => tensor);
  }
  const { shape, items } = parse(text, scope);
  return { shape, items, parameters: restrict(declared, used), source: text };
}

/** An expression that was computed, not read. It keeps those of `declared` that it uses. */
export function derived(value: Tensor | Node, declared: Parameters): Expression {
  const { shape, items } = 'op' in value ? scalar(value) : value;
  return { shape, items, parameters: restrict(declared, new Set(nodesOf(items).map((node) => node.name))) };
}

/** Names an expression in a message. */
export function quote(expression: Expression): string {
  const text = expression.source ?? toText(expression, expression.parameters) ?? '…';
  return `"${text.length > 120 ? `${text.slice(0, 120)}…` : text}"`;
}

function restrict(declared: Parameters, used: ReadonlySet<string>): Parameters {
  return new Parameters(Object.fromEntries(Object.entries(declared.sizes).filter(([name]) => used.has(name))));
}
