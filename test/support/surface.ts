import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import ts from 'typescript';
import { readJson } from './cli.js';

/** Each export, and every member, parameter and literal that can be reached from its type. */
function libraryOf(root) {
  const entry = join(root, readJson(root, 'package.json').types);
  const program = ts.createProgram([entry], { module: ts.ModuleKind.NodeNext, strict: true, types: [] });
  const checker = program.getTypeChecker();
  const isOwn = (symbol) =>
    !symbol.declarations?.some((node) => /typescript\/lib/.test(node.getSourceFile().fileName));
  const exported = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(entry)));
  const targets = exported.map((symbol) => checker.getAliasedSymbol(symbol));
  const isValue = (symbol) => Boolean(symbol.flags & ts.SymbolFlags.Value);
  const types = targets.map((symbol) =>
    isValue(symbol) ? checker.getTypeOfSymbol(symbol) : checker.getDeclaredTypeOfSymbol(symbol),
  );

  function* walk(path, type, depth) {
    yield path;
    if (depth > 6) return;
    const named = exported[types.indexOf(type)];
    if (depth > 0 && named) return yield `${path} is ${named.name}`;
    // A type that adds members to a named one is still that one.
    for (const part of depth > 0 && type.isIntersection() ? type.types : [])
      if (types.includes(part)) yield* walk(path, part, depth);
    if (type.isUnion()) for (const part of type.types) yield* walk(path, part, depth || 1);
    else if (type.isLiteral()) yield `${path} may be ${type.value}`;
    else if (checker.isArrayLikeType(type))
      yield* walk(`${path}[]`, checker.getTypeArguments(type)[0], depth + 1);
    else if (type.flags & (ts.TypeFlags.Number | ts.TypeFlags.String))
      yield `${path} is ${checker.typeToString(type)}`;
    else if (type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection)) {
      for (const signature of type.getCallSignatures()) {
        for (const [i, parameter] of signature.parameters.entries())
          yield* walk(`${path}(${i})`, checker.getTypeOfSymbol(parameter), depth + 1);
        yield* walk(`${path}()`, checker.getAwaitedType(signature.getReturnType()), depth + 1);
      }
      for (const member of type.getProperties().filter(isOwn))
        yield* walk(`${path}.${member.name}`, checker.getTypeOfSymbol(member), depth + 1);
    }
  }
  return exported.flatMap(({ name }, i) => [
    ...walk(`${isValue(targets[i]) ? 'export' : 'type'} ${name}`, types[i], 0),
  ]);
}

async function commandsOf(root) {
  const { createProgram } = await import(pathToFileURL(join(root, 'dist/orchestrator/cli/program.js')));
  return createProgram().commands.flatMap((command) => {
    const parts = [
      ...command.registeredArguments.map((argument, i) => [`argument ${i}`, argument]),
      ...command.options.map((option) => [option.long, option]),
    ];
    return parts
      .flatMap(([name, { argChoices = [], defaultValue, mandatory, required }]) => [
        name,
        ...argChoices.map((choice) => `${name} may be ${choice}`),
        ...(defaultValue === undefined ? [] : [`${name} defaults to ${defaultValue}`]),
        ...((mandatory ?? required) ? [] : [`${name} may be left out`]),
      ])
      .map((part) => `command ${command.name()} ${part}`);
  });
}

function* fieldsOf(path, schema) {
  yield path;
  if ('default' in schema && typeof schema.default !== 'object')
    yield `${path} defaults to ${schema.default}`;
  for (const value of schema.enum ?? ('const' in schema ? [schema.const] : []))
    yield `${path} may be ${value}`;
  for (const branch of schema.anyOf ?? schema.oneOf ?? []) yield* fieldsOf(path, branch);
  if (schema.items) yield* fieldsOf(`${path}[]`, schema.items);
  for (const [name, field] of Object.entries(schema.properties ?? {}))
    yield* fieldsOf(`${path}.${name}`, field);
}

/** One line for each thing that a user's program may rely on in the built package at `root`. */
export async function describeSurface(root) {
  const schemas = readdirSync(join(root, 'schemas')).flatMap((name) => [
    ...fieldsOf(`schema ${name.split('.')[0]}`, readJson(root, 'schemas', name)),
  ]);
  return [...new Set([...libraryOf(root), ...(await commandsOf(root)), ...schemas])].sort();
}
