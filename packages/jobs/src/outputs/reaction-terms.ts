import type { Field, ReactionTerms } from '@mor/discretizers/internal';
import type { Mu } from '@mor/functions';
import { dot, type Matrix, matrix } from '@mor/linalg';
import type { TestedResidual } from '@mor/surrogate/internal';

type Part = 'stiffness' | 'mass' | 'load' | 'start';
type Modes = readonly Float64Array[];

/** The rows of one test function by the expression of their factor, and the fields that have no such terms. */
interface Rows {
  readonly split: Map<string, Float64Array>;
  readonly unsplit: (readonly [Part, Field])[];
}

/** The terms of a reaction for combinations of some modes. A transient problem has `local` ones too. */
export function projectReaction(
  whole: ReactionTerms,
  local: ReactionTerms | undefined,
  modes: Modes,
): Pick<TestedResidual, 'coefficients' | 'terms' | 'local' | 'unsplit'> {
  const rows = { terms: rowsOf(whole, modes), local: local && rowsOf(local, modes) };
  const coefficients = [...new Set([...rows.terms.split.keys(), ...(rows.local?.split.keys() ?? [])])];
  const width = 2 * modes.length + 2;
  const matrixOf = ({ split }: Rows): Matrix => {
    const all = matrix(coefficients.length, width);
    coefficients.forEach((text, q) => all.data.set(split.get(text) ?? [], q * width));
    return all;
  };
  const unsplit = (which: 'terms' | 'local', mu: Mu): Float64Array => {
    const row = new Float64Array(width);
    for (const [part, field] of rows[which]!.unsplit) addTo(row, part, field.evaluate(mu), modes);
    return row;
  };
  return {
    coefficients,
    terms: matrixOf(rows.terms),
    local: rows.local && matrixOf(rows.local),
    unsplit: rows.terms.unsplit.length > 0 ? unsplit : undefined,
  };
}

function rowsOf(terms: ReactionTerms, modes: Modes): Rows {
  const rows: Rows = { split: new Map(), unsplit: [] };
  for (const part of ['stiffness', 'mass', 'load', 'start'] as const) {
    for (const field of terms[part]) {
      const split = field
        .terms()
        ?.map(({ factor, values }) => ({ text: factor === 1 ? '1' : factor.toExpression(), values }));
      if (!split?.every(({ text }) => text !== undefined)) {
        rows.unsplit.push([part, field]);
        continue;
      }
      for (const { text, values } of split) {
        if (!rows.split.has(text!)) rows.split.set(text!, new Float64Array(2 * modes.length + 2));
        addTo(rows.split.get(text!)!, part, values(), modes);
      }
    }
  }
  return rows;
}

function addTo(row: Float64Array, part: Part, values: Float64Array, modes: Modes): void {
  if (part === 'load' || part === 'start') row[2 * modes.length + Number(part === 'start')] += values[0];
  else modes.forEach((mode, m) => (row[(part === 'mass' ? modes.length : 0) + m] += dot(values, mode)));
}
