import { ExpressionError, tokenize } from './tokens.js';

/** The text of an expression with numbers in place of some names. Text with a mistake in it is left for the parser. */
export function withValues(text: string, values: Readonly<Record<string, number>>): string {
  try {
    const tokens = tokenize(text);
    return tokens.reduceRight((result, { kind, text: name, offset }, i) => {
      const isValue = kind === 'name' && Object.hasOwn(values, name);
      if (!isValue || tokens[i - 1]?.text === '.' || ['(', '='].includes(tokens[i + 1].text)) return result;
      return `${result.slice(0, offset)}(${values[name]})${result.slice(offset + name.length)}`;
    }, text);
  } catch (error) {
    if (error instanceof ExpressionError) return text;
    throw error;
  }
}

/** Whether the text of an expression has a variable of this name. */
export function usesName(text: string, name: string): boolean {
  return withValues(text, { [name]: 0 }) !== text;
}
