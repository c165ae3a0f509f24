import { dirname, sep } from 'node:path';
import ts from 'typescript';

const printer = ts.createPrinter({ removeComments: true, newLine: ts.NewLineKind.LineFeed });

/** Returns a function that describes an entry, one of the given declaration files, as compact text. */
export function entryDescriber(entries) {
  const program = ts.createProgram(entries, { module: ts.ModuleKind.NodeNext, noLib: true, types: [] });
  const checker = program.getTypeChecker();
  const original = (symbol) => (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol);
  const exportsOf = (entry) => checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(entry)));
  const exported = new Set(entries.flatMap(exportsOf).map(original));
  const byName = (a, b) => (a.name < b.name ? -1 : Number(a.name > b.name));

  return (entry) => {
    const isOwn = (node) => node.getSourceFile().fileName.startsWith(`${dirname(entry).replaceAll(sep, '/')}/`);

    // A type that no entry exports is still a promise if an export mentions it.
    const reached = new Set(exportsOf(entry).map(original));
    const visit = (node) => {
      const found = ts.isIdentifier(node) && checker.getSymbolAtLocation(node);
      const symbol = found && original(found);
      if (symbol && !exported.has(symbol) && symbol.declarations?.some((d) => isOwn(d) && isTopLevel(d)))
        reached.add(symbol);
      ts.forEachChild(node, visit);
    };
    for (const symbol of reached) symbol.declarations?.filter(isOwn).forEach(visit);

    const describe = (symbol) => {
      const { name, declarations } = original(symbol);
      if (!declarations) throw new Error(`${entry} exports ${symbol.name}, which is declared nowhere.`);
      if (!declarations.some(isOwn)) return `${symbol.name}, passed on from another package`;
      return [
        ...(name === symbol.name ? [] : [`${symbol.name}, the public name of:`]),
        ...declarations.map(print),
      ].join('\n');
    };
    const hidden = [...reached].filter((symbol) => !exported.has(symbol));
    return [
      ...exportsOf(entry).sort(byName).map(describe),
      ...hidden.sort(byName).map((symbol) => `(not exported) ${describe(symbol)}`),
    ].join('\n');
  };
}

const statementOf = (node) => (ts.isVariableDeclaration(node) ? node.parent.parent : node);
const isTopLevel = (node) => !ts.isSourceFile(node) && ts.isSourceFile(statementOf(node).parent);

/** One line for a declaration, or for each member of a class or an interface. */
function print(node) {
  const text = printer
    .printNode(ts.EmitHint.Unspecified, statementOf(node), node.getSourceFile())
    .replace(/^(export )?(declare )?/, '')
    .replace(/import\("[^"]*"\)\./g, '')
    .replace(/^ +(#private|private (?!constructor).*);\n/gm, '');
  if (!ts.isClassDeclaration(node) && !ts.isInterfaceDeclaration(node)) return text.replace(/\n */g, ' ');
  return text
    .replace(/\n(?: {5,}| {4}(?=[}\]]))/g, ' ')
    .replace(/\n {4}/g, '\n  ')
    .replace(/\n\}$/, '')
    .replace(/ \{$/m, '');
}
