/** Reads declarations and function definitions (C11 6.7 and 6.9). */
import type { Parser } from './parser.js';
import { type Declared, type Parameter, readDeclarator } from './declarators.js';
import { converted, decayed, holdsTracked, involves, isAggregate, qualified, UNKNOWN } from '../types/derive.js';
import { readAssignment, readConstant } from './expressions.js';
import { initialiserValue, readInitialiserList, withLength } from './initialisers.js';
import { declareObject, link } from './linkage.js';
import { skipPlainExpression, skipPlainList } from './relevance.js';
import { readSpecifiers, type Specifiers } from './specifiers.js';
import { readBlockItems } from './statements.js';
import type { Declaration, Declarator } from '../syntax/syntax.js';
import { declareTypedef, recordShapes } from './typedefs.js';
import { bare, type Structure } from '../types/types.js';

function isInvolved({ slot, type, initialiser, attributes }: Declared): boolean {
  const isCleanedUp = attributes.some(({ calls }) => calls && involves(calls));
  return slot !== undefined || initialiser !== undefined || involves(type) || isCleanedUp;
}

function finished(declared: Declared): Declarator {
  const { first, last, word, nameAt, type, specified, slot, aligned, bitField, initialiser, inference, typedef } =
    declared;
  return {
    first,
    last,
    name: word?.text,
    nameAt,
    type,
    specified,
    slot,
    aligned,
    bitField,
    attributes: declared.attributes,
    initialiser,
    inference,
    typedef,
  };
}

/** Makes an item of the declaration that has just ended, if it can touch a tracked type. */
export function emitDeclaration(
  c: Parser,
  context: Declaration['context'],
  specifiers: Specifiers,
  declared: readonly Declared[],
  structure?: Structure,
): void {
  if (!c.top.editable || !declared.some(isInvolved)) return;
  for (const { type } of declared) c.see(type);
  c.emit({
    kind: 'declaration',
    first: specifiers.first,
    last: c.reader.position - 1,
    context,
    constant: context === 'file' || specifiers.constant,
    specifiers: { first: specifiers.first, last: specifiers.last },
    structure,
    typedefAt: specifiers.typedefAt,
    declarators: declared.map(finished),
  });
}

export function readStaticAssertion(c: Parser): void {
  const { reader } = c;
  reader.next();
  reader.expect('(');
  readConstant(c);
  if (reader.accept(',')) readAssignment(c);
  reader.expect(')');
  reader.expect(';');
}

function close({ reader }: Parser, context: Declaration['context'], last: ';' | '}'): void {
  if (context === 'file') reader.finish(last);
  else reader.expect(last);
}

export function readDeclaration(c: Parser, context: 'file' | 'block' | 'for'): void {
  const { reader } = c;
  const specifiers = readSpecifiers(c, false);
  if (reader.at('static-assert')) return readStaticAssertion(c);
  if (reader.at(';')) return close(c, context, ';');
  const declarators: Declared[] = [];
  do {
    const declared = readDeclarator(c, specifiers, 'named', specifiers.keywordAt === undefined ? 'itself' : undefined);
    if (declarators.length === 0 && startsDefinition(c, specifiers, declared))
      return readDefinition(c, context, specifiers, declared);
    declarators.push(declared);
    if (specifiers.keywordAt !== undefined) declareTypedef(c, specifiers, declared);
    else if (specifiers.inferred && reader.accept('=')) readInferred(c, specifiers, declared);
    else {
      // A guessed configuration can turn a function's name into a constant, which must not come to mean a variable.
      if (reader.at('{')) reader.fail("';'");
      declareObject(c, specifiers, declared);
      if (reader.accept('=')) readInitialiser(c, specifiers, declared);
    }
  } while (reader.accept(','));
  close(c, context, ';');
  if (specifiers.keywordAt !== undefined) recordShapes(c, specifiers, declarators);
  else {
    for (const declared of declarators) {
      const defines =
        declared.initialised || (specifiers.storage !== 'extern' && bare(declared.type).kind !== 'function');
      link(c, declared, defines);
    }
  }
  emitDeclaration(c, context, specifiers, declarators);
}

function readInitialiser(c: Parser, specifiers: Specifiers, declared: Declared): void {
  const { reader } = c;
  const { type } = declared;
  const before = c.touches;
  const braced = reader.at('{');
  const involved = c.top.editable && (braced ? holdsTracked(type) : involves(type));
  const shape = bare(type);
  declared.initialised = true;
  if (involved) c.touches++;
  if (braced) {
    const holdsString = reader.peek().kind === 'string' && shape.kind === 'array' && bare(shape.of).kind === 'integer';
    const skipped = involved || holdsString ? undefined : skipPlainList(c);
    if (!skipped) ({ list: declared.initialiser, type: declared.type } = readInitialiserList(c, type));
    else if (shape.kind === 'array' && (skipped.allBraced || !isAggregate(shape.of)))
      declared.type = withLength(type, skipped.count);
  } else if (
    involved ||
    shape.kind === 'array' ||
    specifiers.storage === 'constexpr' ||
    !skipPlainExpression(c, true)
  ) {
    const expression = readAssignment(c);
    const given = bare(expression.type);
    if (given.kind === 'array') declared.type = withLength(type, given.length);
    declared.initialiser = initialiserValue(declared.type, expression);
  }
  if (declared.type !== type || specifiers.storage === 'constexpr') declareObject(c, specifiers, declared);
  if (!c.conclude(before)) declared.initialiser = undefined;
}

/** The initialiser of a variable whose type is `__auto_type`. */
function readInferred(c: Parser, specifiers: Specifiers, declared: Declared): void {
  const before = c.touches;
  const expression = readAssignment(c);
  const type = converted(expression.type);
  const { qualifiers } = specifiers.type;
  declared.initialised = true;
  declared.type = qualified(type, qualifiers);
  if (c.conclude(before)) {
    declared.inference = { original: type, type };
    declared.type = { kind: 'inferred', qualifiers, inference: declared.inference };
    declared.initialiser = initialiserValue(declared.type, expression);
  }
  declareObject(c, specifiers, declared);
}

function startsDefinition(c: Parser, specifiers: Specifiers, { parameterList }: Declared): boolean {
  const { word, position } = c.reader;
  if (!parameterList || specifiers.keywordAt !== undefined) return false;
  if (word.kind === '{') return true;
  if (parameterList.style !== 'names' || !(word.specifier || word.kind === 'identifier')) return false;
  // An unexpanded macro call may be followed by a declaration too, but that one declares none of its arguments.
  const names = new Set(parameterList.parameters.map((parameter) => parameter.word));
  for (let at = position; ; at++) {
    const each = c.reader.wordAt(at);
    if (names.has(each)) return true;
    if (each.kind === ';' || each.kind === '{' || each.kind === 'end') return false;
  }
}

/** The declarations between an old-style definition's `)` and `{`. */
function readOldStyleParameters(c: Parser, names: readonly Parameter[]): Parameter[] {
  const { reader } = c;
  const found = new Map<Parameter['word'], Parameter>();
  c.scopes.enter();
  while (!reader.at('{')) {
    const specifiers = readSpecifiers(c, false);
    const declarators: Declared[] = [];
    do {
      const declared = readDeclarator(c, specifiers, 'named');
      c.declare(declared.word!, 'automatic', decayed(declared.type));
      declarators.push(declared);
    } while (reader.accept(','));
    reader.expect(';');
    for (const { word, type } of declarators) found.set(word, { word, type });
    emitDeclaration(c, 'parameter', specifiers, declarators);
  }
  c.scopes.leave();
  return names.map(({ word }) => found.get(word) ?? { word, type: c.platform.int });
}

function readDefinition(c: Parser, context: Declaration['context'], specifiers: Specifiers, declared: Declared): void {
  const { reader, scopes } = c;
  let { parameters } = declared.parameterList!;
  if (declared.parameterList!.style === 'names' && declared.type.kind === 'function') {
    parameters = readOldStyleParameters(c, parameters);
    declared.type = { ...declared.type, parameters: parameters.map((parameter) => parameter.type), prototype: false };
  }
  const linkage = declareObject(c, specifiers, declared);
  if (context === 'file') {
    link(c, declared, true);
    c.top.defines = declared.word!.text;
    c.top.externalInline = specifiers.inline && linkage === 'external';
  }
  emitDeclaration(c, context, specifiers, [declared]);
  // A nested function's body was scanned with that of the function around it.
  const leftOut = context === 'file' && c.stream.skipBody(reader.position, c.top.editable && involves(declared.type));
  if (leftOut || !c.top.editable) {
    reader.seek(reader.closing(reader.position));
    return close(c, context, '}');
  }
  const outer = [c.returns, c.signature] as const;
  c.signature = declared.type;
  c.returns = declared.type.kind === 'function' ? declared.type.returns : UNKNOWN;
  scopes.enter();
  for (const { word, type } of parameters) if (word) c.declare(word, 'automatic', decayed(type));
  readBlockItems(c);
  close(c, context, '}');
  scopes.leave();
  [c.returns, c.signature] = outer;
}
