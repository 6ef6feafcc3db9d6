/** Reads declarations and function definitions (C11 6.7 and 6.9). */
import type { Parser } from './parser.js';
import { type Declared, type Parameter, readDeclarator } from './declarators.js';
import { converted, decayed, isAggregate, qualified, UNKNOWN } from '../types/derive.js';
import { readAssignment, readConstant } from './expressions.js';
import { initialiserValue, readInitialiserList, withLength } from './initialisers.js';
import { declareObject } from './linkage.js';
import { maySkipValue, skipExpression, skipList } from './skip.js';
import { readSpecifiers, type Specifiers } from './specifiers.js';
import { readBlockItems } from './statements.js';
import type { Declaration } from '../syntax/syntax.js';
import { bare, qualifiersOf } from '../types/types.js';

export function readStaticAssertion(p: Parser): void {
  const { cursor } = p;
  cursor.next();
  cursor.expect('(');
  readConstant(p);
  if (cursor.accept(',')) readAssignment(p);
  cursor.expect(')');
  cursor.expect(';');
}

/** At file scope the next token is not yet asked for. See `Cursor.finish`. */
function close({ cursor }: Parser, context: Declaration['context'], last: ';' | '}'): void {
  if (context === 'file') cursor.finish(last);
  else cursor.expect(last);
}

/** In the head of a statement a `)` may end it, as in `if (T x = f())`. Only then does it give the variable. */
export function readDeclaration(p: Parser, context: 'file' | 'block' | 'for'): Declared | void {
  const { cursor } = p;
  const specifiers = readSpecifiers(p, false);
  if (cursor.at('static-assert')) return readStaticAssertion(p);
  if (cursor.at(';')) return close(p, context, ';');
  const declarators: Declared[] = [];
  do {
    const declared = readDeclarator(p, specifiers, 'named', specifiers.keywordAt === undefined ? 'itself' : undefined);
    if (declarators.length === 0 && startsDefinition(p, specifiers, declared))
      return readDefinition(p, context, specifiers, declared);
    declarators.push(declared);
    if (specifiers.keywordAt !== undefined) declareTypedef(p, specifiers, declared);
    else if (specifiers.inferred && cursor.accept('=')) readInferred(p, specifiers, declared);
    else {
      // If a macro has turned the name in `int f(void) {` into something else, that must not be declared as a variable.
      if (cursor.at('{')) cursor.fail("';'");
      declareObject(p, specifiers, declared);
      if (cursor.accept('=')) readInitialiser(p, specifiers, declared);
    }
  } while (cursor.accept(','));
  const isTested = context === 'for' && cursor.at(')');
  if (!isTested) close(p, context, ';');
  p.listener.declaration(context, specifiers, declarators);
  return isTested ? declarators[0] : undefined;
}

function declareTypedef(p: Parser, specifiers: Specifiers, declared: Declared): void {
  const typedef = (declared.typedef = p.listener.typedef(specifiers, declared));
  const qualifiers = qualifiersOf(typedef.type);
  p.declare(declared.word!, 'typedef', { kind: 'named', qualifiers, typedef, slot: undefined });
}

function readInitialiser(p: Parser, specifiers: Specifiers, declared: Declared): void {
  const { cursor, listener } = p;
  const { type } = declared;
  const { checkpoint } = listener;
  const braced = cursor.at('{');
  const needed = !maySkipValue(p, type, braced);
  const shape = bare(type);
  declared.defines = true;
  listener.initialises(type, braced);
  if (braced) {
    const holdsString = cursor.peek().kind === 'string' && shape.kind === 'array' && bare(shape.of).kind === 'integer';
    const skipped = needed || holdsString ? undefined : skipList(p);
    if (!skipped) ({ list: declared.initialiser, type: declared.type } = readInitialiserList(p, type));
    else if (shape.kind === 'array' && (skipped.allBraced || !isAggregate(shape.of)))
      declared.type = withLength(type, skipped.count);
  } else if (needed || shape.kind === 'array' || specifiers.storage === 'constexpr' || !skipExpression(p, true)) {
    const expression = readAssignment(p);
    const given = bare(expression.type);
    if (given.kind === 'array') declared.type = withLength(type, given.length);
    declared.initialiser = initialiserValue(declared.type, expression);
  }
  if (declared.type !== type || specifiers.storage === 'constexpr') declareObject(p, specifiers, declared);
  if (!listener.wanted(checkpoint)) declared.initialiser = undefined;
}

/** The initialiser of a variable whose type is `__auto_type`. */
function readInferred(p: Parser, specifiers: Specifiers, declared: Declared): void {
  const { checkpoint } = p.listener;
  const expression = readAssignment(p);
  const type = converted(expression.type);
  const { qualifiers } = specifiers.type;
  declared.defines = true;
  declared.type = qualified(type, qualifiers);
  if (p.listener.wanted(checkpoint)) {
    declared.inference = { original: type, type };
    declared.type = { kind: 'inferred', qualifiers, inference: declared.inference };
  }
  if (declared.inference || specifiers.storage === 'constexpr')
    declared.initialiser = initialiserValue(declared.type, expression);
  declareObject(p, specifiers, declared);
  if (!declared.inference) declared.initialiser = undefined;
}

function startsDefinition(p: Parser, specifiers: Specifiers, { parameterList }: Declared): boolean {
  const { word, position } = p.cursor;
  if (!parameterList || specifiers.keywordAt !== undefined) return false;
  if (word.kind === '{') return true;
  if (parameterList.style !== 'names' || !(word.specifier || word.kind === 'identifier')) return false;
  // `f(a) int a; {` declares a name from its list. `UNKNOWN_MACRO(a) int b;` does not.
  const names = new Set(parameterList.parameters.map((parameter) => parameter.word));
  for (let at = position; ; at++) {
    const each = p.cursor.wordAt(at);
    if (names.has(each)) return true;
    if (each.kind === ';' || each.kind === '{' || each.kind === 'end') return false;
  }
}

/** The declarations between an old-style definition's `)` and `{`. */
function readOldStyleParameters(p: Parser, names: readonly Parameter[]): Parameter[] {
  const { cursor } = p;
  const found = new Map<Parameter['word'], Parameter>();
  p.scopes.enter();
  while (!cursor.at('{')) {
    const specifiers = readSpecifiers(p, false);
    const declarators: Declared[] = [];
    do {
      const declared = readDeclarator(p, specifiers, 'named');
      p.declare(declared.word!, 'automatic', decayed(declared.type));
      declarators.push(declared);
    } while (cursor.accept(','));
    cursor.expect(';');
    for (const { word, type } of declarators) found.set(word, { word, type });
    p.listener.declaration('parameter', specifiers, declarators);
  }
  p.scopes.leave();
  return names.map(({ word }) => found.get(word) ?? { word, type: p.platform.int });
}

function readDefinition(p: Parser, context: Declaration['context'], specifiers: Specifiers, declared: Declared): void {
  const { cursor, scopes } = p;
  let { parameters } = declared.parameterList!;
  if (declared.parameterList!.style === 'names' && declared.type.kind === 'function') {
    parameters = readOldStyleParameters(p, parameters);
    declared.type = { ...declared.type, parameters: parameters.map((parameter) => parameter.type), prototype: false };
  }
  declareObject(p, specifiers, declared);
  declared.defines = declared.hasBody = true;
  // A function that GNU C nests in another has no linkage, and its body was offered for skipping with the outer one.
  if (context !== 'file') declared.linkage = undefined;
  p.listener.declaration(context, specifiers, [declared]);
  const skipped = context === 'file' && p.stream.skipBody(cursor.position, !maySkipValue(p, declared.type));
  if (skipped || !p.top.detailed) {
    cursor.seek(cursor.closing(cursor.position));
    return close(p, context, '}');
  }
  const outer = [p.returns, p.signature] as const;
  p.signature = declared.type;
  p.returns = declared.type.kind === 'function' ? declared.type.returns : UNKNOWN;
  scopes.enter();
  for (const { word, type } of parameters) if (word) p.declare(word, 'automatic', decayed(type));
  readBlockItems(p);
  close(p, context, '}');
  scopes.leave();
  [p.returns, p.signature] = outer;
}
