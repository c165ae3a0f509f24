// Finds the options arguments of all that the entries export, and follows each through the source to `checkOptions`.
import ts from 'typescript';

const CHECKS = ['checkOptions', 'checkKeys'];
const OPTIONS_NAME = /^_?(options|settings|changes)$/;
const OPTIONS_TYPE = /Options?$|Settings$/;

/** Each options argument of an exported function, constructor or method, and whether an unknown key is refused. */
export function optionsArguments(program, entries) {
  const checker = program.getTypeChecker();
  const isChecked = flowFollower(checker);
  const callables = new Map();
  for (const entry of entries) {
    for (const symbol of checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(entry)))) {
      for (const [name, node] of callablesOf(checker, symbol)) if (!callables.has(node)) callables.set(node, name);
    }
  }
  return [...callables].flatMap(([node, name]) =>
    node.parameters
      .filter((parameter) => isOptions(checker, parameter))
      .map((parameter) => ({ name, parameter, checked: isChecked(parameter) })),
  );
}

/** The implementations that a user reaches through one export, inherited ones too. */
function* callablesOf(checker, exported) {
  const symbol = exported.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported;
  if (!symbol.valueDeclaration) return;
  const type = checker.getTypeOfSymbol(symbol);
  const isClass = symbol.flags & ts.SymbolFlags.Class;
  for (const signature of [...type.getCallSignatures(), ...type.getConstructSignatures()]) {
    const node = implementationOf(checker, signature.declaration);
    const isBaseOnly = isClass && hasFlag(symbol.valueDeclaration, ts.ModifierFlags.Abstract);
    if (isPublic(node) && !isBaseOnly) yield [exported.name, node];
  }
  const members = [
    ...type.getProperties(),
    ...(isClass ? checker.getDeclaredTypeOfSymbol(symbol).getProperties() : []),
  ];
  for (const member of members) {
    const node = member.declarations?.find((declaration) => ts.isMethodDeclaration(declaration) && declaration.body);
    if (isPublic(node)) yield [`${node.parent.name?.text ?? exported.name}.${member.name}`, node];
  }
}

const hasFlag = (node, flags) => (ts.getCombinedModifierFlags(node) & flags) !== 0;

function isPublic(node) {
  if (!node?.body || (node.name && ts.isPrivateIdentifier(node.name))) return false;
  const isInternal = ts.getJSDocTags(node).some(({ tagName }) => tagName.text === 'internal');
  return !isInternal && !hasFlag(node, ts.ModifierFlags.NonPublicAccessibilityModifier);
}

/** The declaration with the body, for one that may be an overload. */
function implementationOf(checker, declaration) {
  if (!declaration || declaration.body) return declaration;
  if (ts.isConstructorDeclaration(declaration))
    return declaration.parent.members.find((member) => ts.isConstructorDeclaration(member) && member.body);
  return declaration.name && checker.getSymbolAtLocation(declaration.name)?.declarations.find(({ body }) => body);
}

/** A plain record with fixed keys, that is called options or can be left out whole. */
function isOptions(checker, parameter) {
  const type = checker.getNonNullableType(checker.getTypeAtLocation(parameter));
  const properties = type.getProperties();
  const isRecord =
    type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection | ts.TypeFlags.TypeParameter) &&
    !(type.symbol?.flags & ts.SymbolFlags.Class) &&
    checker.getIndexInfosOfType(type).length === 0 &&
    type.getCallSignatures().length === 0;
  if (!isRecord) return false;
  if (OPTIONS_NAME.test(parameter.name.getText()) || OPTIONS_TYPE.test(parameter.type?.getText() ?? '')) return true;
  const isOptional = ({ flags }) => flags & ts.SymbolFlags.Optional;
  const isInline = parameter.type && ts.isTypeLiteralNode(parameter.type);
  return properties.length > 0 && (isInline ? properties.some(isOptional) : properties.every(isOptional));
}

/** Returns a test of whether a variable reaches a check: itself, spread into an object, or as the rest of a pattern. */
function flowFollower(checker) {
  const known = new Map();
  const isChecked = (declaration) => {
    if (!known.has(declaration)) {
      known.set(declaration, false);
      known.set(declaration, usesOf(declaration).some(reachesCheck));
    }
    return known.get(declaration);
  };

  const usesOf = (declaration) => {
    const { name } = declaration;
    if (ts.isObjectBindingPattern(name)) return name.elements.filter((part) => part.dotDotDotToken).flatMap(usesOf);
    const uses = [];
    const visit = (node) => {
      const isNamesake = ts.isIdentifier(node) && node !== name && node.text === name.text;
      if (isNamesake && checker.getSymbolAtLocation(node)?.declarations?.includes(declaration)) uses.push(node);
      ts.forEachChild(node, visit);
    };
    visit(ts.findAncestor(declaration, ts.isFunctionLike));
    return uses;
  };

  const reachesCheck = (value) => {
    const { parent } = value;
    if (ts.isParenthesizedExpression(parent) || ts.isAsExpression(parent)) return reachesCheck(parent);
    if (ts.isSpreadAssignment(parent)) return reachesCheck(parent.parent);
    if (ts.isVariableDeclaration(parent)) return isChecked(parent);
    if (!ts.isCallExpression(parent) && !ts.isNewExpression(parent)) return false;
    if (CHECKS.includes(parent.expression.getText())) return true;
    const callee = implementationOf(checker, checker.getResolvedSignature(parent)?.declaration);
    const parameter = callee?.parameters[parent.arguments?.indexOf(value)];
    return parameter !== undefined && isChecked(parameter);
  };
  return isChecked;
}
