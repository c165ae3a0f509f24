// Gmsh's -setnumber loses to a plain `r = 4;` in the script, so a variable is set by rewriting its definition.
import { didYouMean, InputError } from '@mor/core';

/** Values for variables of a geometry, by their names. */
export type Variables = Readonly<Record<string, number>>;

export const COMMENT_OR_STRING = /\/\/.*|\/\*[^]*?(?:\*\/|$)|"([^"]*)"|'([^']*)'/g;

/** `name = …;` at the start of a statement, which follows a semicolon, a condition, a range or a keyword. */
const ASSIGNMENT = /(?<=(?:^|[;)}]|\b(?:Else|EndIf|EndFor|Return)\b)\s*)\b([A-Za-z_]\w*)\s*=(?!=)([^;]*);/dg;
const DEFINE_CONSTANT = /\bDefineConstant\s*\[[^;]*;/g;

/** Where a script gives a variable its value. A constant that only has a default has no `span` to replace. */
interface Definition {
  readonly name: string;
  readonly span?: readonly [from: number, to: number];
}

/** The text with spaces for its comments and strings, so that every place stays where it was. */
function codeOf(text: string): string {
  return text.replace(COMMENT_OR_STRING, (whole) => whole.replace(/[^\n]/g, ' '));
}

function mentions(code: string, name: string): number {
  return code.split(/[^\w.]+/).filter((word) => word === name).length;
}

/** A statement such as `r = r / 1000;` defines nothing. */
function definitionsIn(code: string): Definition[] {
  const defaults = [...code.matchAll(DEFINE_CONSTANT)].flatMap(([statement]) =>
    [...statement.matchAll(/\b([A-Za-z_]\w*)\s*=(?!=)/g)].map(([, name]) => ({ name })),
  );
  const assigned = [...code.matchAll(ASSIGNMENT)]
    .filter(([, name, value]) => mentions(value, name) === 0)
    .map((match) => ({ name: match[1], span: match.indices![2] }));
  return [...defaults, ...assigned];
}

/** The names that a script defines. */
export function variablesIn(text: string): string[] {
  return [...new Set(definitionsIn(codeOf(text)).map(({ name }) => name))];
}

/** The scripts with other values for some variables, and their lines where they were. The first is the main one. */
export function withVariables(scripts: readonly string[], variables: Variables, file: string): string[] {
  const codes = scripts.map(codeOf);
  const definitions = codes.map(definitionsIn);
  const all = definitions.flat();
  for (const [name, value] of Object.entries(variables)) {
    const fault = (text: string): InputError => new InputError(text, { file });
    const own = all.filter((definition) => definition.name === name);
    if (own.length === 0) {
      const names = [...new Set(all.map((definition) => definition.name))];
      const known = names.length > 0 ? `It has ${names.slice(0, 30).join(', ')}.` : `Add a line such as ${name} = 1;`;
      throw fault(`it has no variable "${name}". ${known}${didYouMean(name, names)}`);
    }
    if (!Number.isFinite(value)) throw fault(`its variable "${name}" must be set to a number, not ${value}.`);
    if (own.filter(({ span }) => span).length > 1)
      throw fault(`it gives "${name}" a value more than once, so that cannot be set. Keep one definition.`);
    if (mentions(codes.join('\n'), name) <= own.length)
      throw fault(`it never uses its variable "${name}", so setting that has no effect. Write it into the geometry.`);
  }
  const start = Object.entries(variables).map(([name, value]) => `${name} = ${value}; `);
  return scripts.map((script, k) => {
    const replaced = definitions[k].reduceRight((text, { name, span }) => {
      if (!span || !Object.hasOwn(variables, name)) return text;
      const lineBreaks = text.slice(...span).replace(/[^\n]/g, '');
      return `${text.slice(0, span[0])} ${variables[name]}${lineBreaks}${text.slice(span[1])}`;
    }, script);
    // DefineConstant leaves alone what has a value already.
    return k === 0 ? start.join('') + replaced : replaced;
  });
}
