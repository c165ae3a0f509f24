import { didYouMean, InputError } from '@mor/core';
import { listNames } from '../parameters/values.js';
import { constant, where } from '../symbolic/node.js';
import { elementwise, index, scalar, type Slice, stack, type Tensor, transpose } from '../symbolic/tensor.js';
import { builtins, CONSTANTS, wholeNumber } from './builtins.js';
import { applyInfix, applyPrefix, INFIX, LEVEL } from './operators.js';
import { ExpressionError, MAX_NESTING, type Token, tokenize } from './tokens.js';

/** The most scalar operations in an expression, once vectors and matrices are written out. */
const MAX_OPERATIONS = 2_000_000;

const MODULES = ['np', 'numpy', 'math'];

/** Reads an expression straight into scalar operations. `scope` gives the names that it may use. */
export function parse(text: string, scope: ReadonlyMap<string, () => Tensor>): Tensor {
  return new Parser(text, scope).whole();
}

/** Precedence climbing. Chains of operators are loops, so only real nesting uses the stack. */
class Parser {
  private readonly tokens: Token[];
  private position = 0;
  private depth = 0;
  private operations = 0;

  constructor(
    private readonly text: string,
    private readonly scope: ReadonlyMap<string, () => Tensor>,
  ) {
    this.tokens = tokenize(text);
  }

  whole(): Tensor {
    const value = this.choice();
    const { kind, text } = this.next;
    if (kind === 'end') return value;
    if (text === ')' || text === ']') this.fail(`This "${text}" closes nothing.`);
    if (text === ',') this.fail('Unexpected ",". Write decimals with a point, as in 0.5, and vectors as [1, 2].');
    this.expectedOperator('an operator');
  }

  private get next(): Token {
    return this.tokens[this.position];
  }

  private take(): Token {
    return this.tokens[this.position++];
  }

  private accept(symbol: string): boolean {
    if (this.next.text !== symbol) return false;
    this.position++;
    return true;
  }

  /** `a if c else b if d else …` */
  private choice(): Tensor {
    const branches: [Token, Tensor, Tensor][] = [];
    let value = this.operation(LEVEL.or);
    while (this.next.text === 'if') {
      branches.push([this.take(), this.operation(LEVEL.or), value]);
      if (!this.accept('else')) this.expectedOperator('"else"');
      value = this.operation(LEVEL.or);
    }
    return branches.reduceRight(
      (otherwise, [token, condition, then]) =>
        this.build(token, () => elementwise([condition, then, otherwise], where)),
      value,
    );
  }

  /** Operands joined by operators that bind at least as tightly as `least`. */
  private operation(least: number): Tensor {
    if (++this.depth > MAX_NESTING) this.fail(`This is nested more than ${MAX_NESTING} levels deep. Simplify it.`);
    let left = this.operand(least);
    let compared: Tensor | undefined;
    for (;;) {
      const level = this.next.kind === 'symbol' ? INFIX[this.next.text] : undefined;
      if (level === undefined || level < least) break;
      const token = this.take();
      const right = this.operation(level === LEVEL.power ? LEVEL.sign : level + 1);
      const middle = level === LEVEL.comparison ? compared : undefined;
      const joined = this.build(token, () => applyInfix(token.text, middle ?? left, right), [left, right]);
      left = middle ? this.build(token, () => applyInfix('and', left, joined)) : joined;
      compared = level === LEVEL.comparison ? right : undefined;
    }
    this.depth--;
    return left;
  }

  private operand(least: number): Tensor {
    const token = this.next;
    if (['+', '-', '~'].includes(token.text) || (token.text === 'not' && least <= LEVEL.not)) {
      this.take();
      const value = this.operation(token.text === 'not' ? LEVEL.not : LEVEL.sign);
      return this.build(token, () => applyPrefix(token.text, value));
    }
    let value = this.atom();
    for (;;) {
      const open = this.next;
      if (this.accept('[')) {
        const first = this.next;
        const subscripts = this.list(open, ']', () => this.subscript());
        if (subscripts.length === 0) this.fail('Expected an index.', first);
        value = this.build(first, () => index(value, subscripts));
      } else if (this.accept('.')) {
        if (!this.accept('T')) this.fail('Only "T", the transpose, can follow a point. Call functions as in sum(x).');
        value = this.build(open, () => transpose(value));
      } else return value;
    }
  }

  private atom(): Tensor {
    const token = this.next;
    if (token.kind === 'name') return this.named();
    if (token.kind === 'number') {
      const value = Number(this.take().text.replace(/(?<=\d)_(?=\d)/g, ''));
      if (Number.isNaN(value)) this.fail(`"${token.text}" is not a number.`, token);
      return scalar(constant(value));
    }
    if (!this.accept('(') && !this.accept('[')) {
      this.fail(
        `Expected a number, a name or "(", but ${token.kind === 'end' ? 'the text ends' : `found "${token.text}"`}.`,
      );
    }
    const parts = this.list(token, token.text === '(' ? ')' : ']', () => this.choice());
    const isGroup = token.text === '(' && parts.length === 1 && this.tokens[this.position - 2].text !== ',';
    return isGroup ? parts[0] : this.build(token, () => stack(parts));
  }

  /** Items separated by commas, up to and including the closing bracket. */
  private list<T>(open: Token, close: string, item: () => T): T[] {
    const items: T[] = [];
    while (!this.accept(close)) {
      if (this.next.kind === 'end') this.fail(`This "${open.text}" is never closed. Add a "${close}".`, open);
      if (items.length > 0 && !this.accept(',')) this.expectedOperator(`an operator, "," or "${close}"`);
      if (this.next.text !== close) items.push(item());
    }
    return items;
  }

  private subscript(): number | Slice | '...' {
    if (this.accept('...')) return '...';
    if (this.next.text === ':') return this.slice(undefined);
    const start = this.wholeNumber('An index');
    return this.next.text === ':' ? this.slice(start) : start;
  }

  private slice(start: number | undefined): Slice {
    const parts = [start];
    while (parts.length < 3 && this.accept(':')) {
      parts.push([':', ',', ']'].includes(this.next.text) ? undefined : this.wholeNumber('An index'));
    }
    return parts;
  }

  private wholeNumber(what: string): number {
    const token = this.next;
    const value = this.choice();
    return this.located(token, () => wholeNumber(value, what));
  }

  /** A call always means a function, and a bare name means the user's own first, so the two never clash. */
  private named(): Tensor {
    let token = this.take();
    let name = token.text;
    const qualified = MODULES.includes(name) && !this.scope.has(name) && this.accept('.');
    if (qualified) {
      if (this.next.kind !== 'name') this.fail(`Expected a name after "${name}.".`);
      token = this.take();
      name = token.text;
      if (name === 'linalg' && this.accept('.') && this.next.kind === 'name') name += `.${this.take().text}`;
    }
    if (this.next.text === '(') return this.call(name, token);
    const own = qualified ? undefined : this.scope.get(name);
    if (own) return own();
    if (Object.hasOwn(CONSTANTS, name)) return scalar(constant(CONSTANTS[name]));
    if (builtins().has(name)) this.fail(`"${name}" is a function. Call it as in ${name}(…).`, token);
    const names = [...this.scope.keys(), 'pi'];
    // One letter is one edit away from every other, so only a change of case is worth suggesting.
    const near = name.length > 1 ? names : names.filter((other) => other.toLowerCase() === name.toLowerCase());
    this.fail(
      `Unknown name "${name}". The names here are ${listNames([...new Set([...names, 'e'])])}.${didYouMean(name, near)}`,
      token,
    );
  }

  private call(name: string, token: Token): Tensor {
    const builtin = builtins().get(name);
    if (!builtin) {
      const advice = this.scope.has(name)
        ? ` Multiply with "*", or index as in ${name}[0].`
        : didYouMean(name === 'ln' ? 'log' : name, builtins().keys());
      this.fail(`"${name}" is not a function.${advice}`, token);
    }
    const args: Tensor[] = [];
    let axis: number | undefined;
    this.list(this.take(), ')', () => {
      if (this.next.kind !== 'name' || this.tokens[this.position + 1].text !== '=')
        return void args.push(this.choice());
      if (this.next.text !== 'axis' || !builtin.takesAxis) {
        this.fail(`${name} has no argument named "${this.next.text}". To compare, write "==".`);
      }
      this.position += 2;
      axis = this.wholeNumber('The axis');
    });
    const [least, most] = builtin.arity;
    if (args.length < least || args.length > most) {
      const count = `${most > least ? 'at least ' : ''}${least} argument${least === 1 ? '' : 's'}`;
      this.fail(`${name} takes ${count}, but got ${args.length}.`, token);
    }
    return this.build(token, () => builtin.apply(args, axis), args);
  }

  /** Runs one operation and counts its work, since a short text can describe huge matrices. */
  private build(token: Token, operation: () => Tensor, args: readonly Tensor[] = []): Tensor {
    const result = this.located(token, operation);
    // A product of square matrices takes a sum for each entry.
    const inner = ['@', 'dot', 'matmul'].includes(token.text) ? Math.sqrt(result.items.length) : 1;
    this.operations += args.reduce((count, arg) => count + arg.items.length, inner * result.items.length);
    if (this.operations > MAX_OPERATIONS)
      this.fail(`This takes more than ${MAX_OPERATIONS} operations. Simplify it.`, token);
    return result;
  }

  /** Points an error about shapes or values at the token that caused it. */
  private located<T>(token: Token, action: () => T): T {
    try {
      return action();
    } catch (error) {
      if (error instanceof InputError) this.fail(error.message, token);
      throw error;
    }
  }

  private expectedOperator(expected: string): never {
    const { kind, text } = this.next;
    if (kind === 'end') this.fail(`Expected ${expected}, but the text ends.`);
    let advice = '';
    if (text === '=') advice = ' To compare, write "==".';
    else if (text === 'j') advice = ' Expressions are real; give a complex factor as a coefficient.';
    else if (kind !== 'symbol' || text === '(') advice = ' To multiply, write "*".';
    this.fail(`Expected ${expected}, but found "${text}".${advice}`);
  }

  private fail(reason: string, token = this.next): never {
    throw new ExpressionError(reason, this.text, token.offset);
  }
}
