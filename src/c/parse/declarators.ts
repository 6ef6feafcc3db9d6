/** Reads declarators and type names (C11 6.7.6 and 6.7.7). */
import type { Word } from '../grammar/words.js';
import { atAttribute, readAttributes, withAttributes, withKeyword, wordsUntil } from './attributes.js';
import type { Parser } from './parser.js';
import { decayed, pointerTo, UNKNOWN } from '../types/derive.js';
import { readAssignment } from './expressions.js';
import { countOf, isConstant } from '../typing/fold.js';
import { isDecoration } from './lookahead.js';
import type { Binding } from '../typing/scopes.js';
import { qualifierOf, readSpecifiers, type Specifiers } from './specifiers.js';
import type { Initialiser, TypeName } from '../syntax/syntax.js';
import type { Inference } from '../types/slot.js';
import { type ArrayType, type Attribute, bare, type CType, type Typedef } from '../types/types.js';
import { withoutGroups } from '../syntax/walk.js';

/** A parameter may or may not have a name. */
type Naming = 'named' | 'abstract' | 'either';

export interface Parameter {
  readonly word: Word | undefined;
  readonly type: CType;
}

/** What a declarator says of something with linkage: its type or result (index 0), or a parameter (from 1). */
export interface Part {
  readonly of: Word;
  readonly index: number;
}

interface ParameterList {
  readonly kind: 'function';
  readonly parameters: readonly Parameter[];
  readonly variadic: boolean;
  /** `names` is an old-style definition's list, or a prototype of unknown types. */
  readonly style: 'prototype' | 'empty' | 'names';
}

type Derivation =
  | { readonly kind: 'pointer'; readonly qualifiers: number }
  | Pick<ArrayType, 'kind' | 'length' | 'counts'>
  | ParameterList;

/** A declarator, which the rest of its declaration goes on to fill in. */
export class Declared {
  last = -1;
  word: Word | undefined = undefined;
  nameAt: number | undefined = undefined;
  type: CType = UNKNOWN;
  /** Whether its name may have linkage, and so other declarations. */
  linkable = false;
  /** The type that the specifiers alone give. */
  specified: CType = UNKNOWN;
  bitField = false;
  initialiser: Initialiser | undefined = undefined;
  linkage: Binding['linkage'] = undefined;
  /** Whether it is a definition, a tentative one included, and whether a function body follows it. */
  defines = false;
  hasBody = false;
  inference: Inference | undefined = undefined;
  typedef: Typedef | undefined = undefined;
  /** From the name outwards. */
  readonly derivations: Derivation[] = [];

  constructor(
    readonly first: number,
    public attributes: readonly Attribute[],
  ) {}

  /** The parameters, if the declarator itself makes it a function. */
  get parameterList(): ParameterList | undefined {
    const innermost = this.derivations[0];
    return innermost?.kind === 'function' ? innermost : undefined;
  }
}

export function readTypeName(p: Parser): TypeName {
  const { cursor } = p;
  cursor.descend();
  const specifiers = readSpecifiers(p, true);
  if (specifiers.last < specifiers.first) cursor.fail('a type');
  const declared = new Declared(cursor.position, specifiers.attributes);
  readDerivations(p, declared, 'abstract');
  cursor.ascend();
  const type = derive(p, declared, p.listener.specified(specifiers, declared, 'type-name'));
  p.listener.usesType(type);
  return { first: specifiers.first, last: cursor.position - 1, type, typedefAt: specifiers.typedefAt };
}

/** `partOf` is `itself` for a name that may have linkage, and a `Part` for a parameter of such a function. */
export function readDeclarator(p: Parser, specifiers: Specifiers, naming: Naming, partOf?: 'itself' | Part): Declared {
  const declared = new Declared(p.cursor.position, specifiers.attributes);
  declared.linkable = partOf === 'itself';
  readDerivations(p, declared, naming);
  readTrailers(p, declared, specifiers);
  declared.last = p.cursor.position - 1;
  const hasLinkage = p.scopes.depth === 0 || specifiers.storage === 'extern' || declared.parameterList !== undefined;
  const part = partOf !== 'itself' ? partOf : hasLinkage ? { of: declared.word!, index: 0 } : undefined;
  declared.specified = p.listener.specified(specifiers, declared, part);
  declared.type = derive(p, declared, declared.specified);
  return declared;
}

function derive(p: Parser, { derivations, attributes }: Declared, base: CType): CType {
  let type = withAttributes(p, base, attributes);
  for (let index = derivations.length - 1; index >= 0; index--) {
    const derivation = derivations[index]!;
    if (derivation.kind === 'pointer') type = pointerTo(type, derivation.qualifiers);
    else if (derivation.kind === 'array')
      type = { kind: 'array', qualifiers: 0, of: type, length: derivation.length, counts: derivation.counts };
    else {
      const parameters = derivation.parameters.map((parameter) => parameter.type);
      const prototype = derivation.style !== 'empty';
      type = { kind: 'function', qualifiers: 0, returns: type, parameters, variadic: derivation.variadic, prototype };
    }
  }
  return type;
}

/** Attributes, an `asm` label, macros from missing headers, and embedded compilers' `interrupt 1` and `@ 0x80`. */
function readTrailers(p: Parser, declared: Declared, { storage }: Specifiers): void {
  const { cursor } = p;
  for (;;) {
    if (atAttribute(p)) declared.attributes = readAttributes(p, declared.attributes);
    else if (cursor.at('ignored')) cursor.next();
    else if ((cursor.word.text === '@' || p.isUndeclared(cursor.word)) && cursor.peek().kind === 'number') {
      cursor.seek(cursor.position + 2);
    } else if (cursor.at('asm') || (declared.parameterList?.style !== 'names' && isDecoration(p, cursor.word))) {
      const isLabel = cursor.kindAt(cursor.next()) === 'asm';
      if (!cursor.at('(')) continue;
      if (isLabel) {
        const operands = wordsUntil(p, cursor.closing(cursor.position)).slice(1);
        declared.attributes = [...declared.attributes, { name: storage === 'register' ? storage : 'asm', operands }];
      }
      cursor.skipBrackets();
    } else return;
  }
}

/** Steps over qualifiers, attributes and calling conventions, and gives the qualifiers. */
function readQualifiers(p: Parser, declared: Declared, afterStar = false): number {
  const { cursor } = p;
  for (let qualifiers = 0; ;) {
    const { word } = cursor;
    if (word.kind === 'qualifier' || word.kind === 'atomic') qualifiers |= qualifierOf(word);
    else if (atAttribute(p)) {
      declared.attributes = readAttributes(p, declared.attributes);
      continue;
    } else if (word.kind !== 'ignored' && !(word.kind === 'identifier' && decoratesName(p))) return qualifiers;
    // In `int * _Nullable p` the keyword belongs to the pointer, and not to the specified type.
    if (!afterStar) declared.attributes = withKeyword(word, declared.attributes);
    cursor.next();
  }
}

function decoratesName(p: Parser): boolean {
  const next = p.cursor.peek();
  if (next.kind !== '*' && next.kind !== 'identifier') return false;
  return isDecoration(p, p.cursor.word) && !isDecoration(p, next);
}

/** Whether the `(` at the cursor holds a declarator, and not parameters. */
function opensDeclarator(p: Parser, naming: Naming): boolean {
  if (naming === 'named') return true;
  const { cursor } = p;
  let position = cursor.position + 1;
  for (let kind = cursor.kindAt(position); kind === 'ignored' || kind === 'attribute'; kind = cursor.kindAt(position)) {
    position =
      kind === 'attribute' && cursor.kindAt(position + 1) === '(' ? cursor.closing(position + 1) + 1 : position + 1;
  }
  const word = cursor.wordAt(position);
  if (word.kind === 'identifier') return naming === 'either' ? !p.typeNamed(word) : isDecoration(p, word);
  return word.kind === '*' || word.kind === '(' || word.kind === '[' || word.text === '^';
}

function readDerivations(p: Parser, declared: Declared, naming: Naming): void {
  const { cursor } = p;
  const { nesting } = cursor;
  const { derivations } = declared;
  let pointers: Derivation[] | undefined;
  readQualifiers(p, declared);
  while (cursor.at('*') || cursor.word.infix === '^') {
    cursor.descend();
    cursor.next();
    (pointers ??= []).push({ kind: 'pointer', qualifiers: readQualifiers(p, declared, true) });
  }
  if (cursor.at('identifier') && naming !== 'abstract') {
    declared.word = cursor.word;
    declared.nameAt = cursor.next();
  } else if (cursor.at('(') && opensDeclarator(p, naming)) {
    cursor.descend();
    cursor.next();
    readDerivations(p, declared, naming);
    declared.attributes = readAttributes(p, declared.attributes);
    cursor.expect(')');
  } else if (naming === 'named') cursor.fail('a name');
  while (cursor.at('(') || cursor.at('[')) {
    cursor.descend();
    if (atAttribute(p)) declared.attributes = readAttributes(p, declared.attributes);
    else if (cursor.at('[')) derivations.push({ kind: 'array', ...readLength(p) });
    else derivations.push(readParameters(p, declared.linkable && derivations.length === 0 ? declared.word : undefined));
  }
  while (pointers?.length) derivations.push(pointers.pop()!);
  cursor.nesting = nesting;
}

function readLength(p: Parser): Pick<ArrayType, 'length' | 'counts'> {
  const { cursor } = p;
  cursor.next();
  while (cursor.at('qualifier') || cursor.at('storage') || cursor.at('atomic') || cursor.at('ignored')) cursor.next();
  if (cursor.at('*') && cursor.peek().kind === ']') cursor.next();
  if (cursor.accept(']')) return { length: undefined };
  const { checkpoint } = p.listener;
  const expression = readAssignment(p);
  cursor.expect(']');
  // A constant length must stay constant, or the array would become a variable-length array.
  const role = p.scopes.depth === 0 || isConstant(expression) ? 'constant' : 'value';
  p.offer(checkpoint, { kind: 'expression', role, expression });
  const sum = withoutGroups(expression);
  const count = sum.kind === 'binary' && sum.operator === '+' ? withoutGroups(sum.left) : sum;
  return { length: countOf(expression), counts: count.kind === 'name' ? count.enumeration : undefined };
}

/** Reads the `a, b, c)` of an old-style list of parameter names. Undefined if something else follows. */
function readNames(p: Parser): Parameter[] | undefined {
  const { cursor } = p;
  const parameters: Parameter[] = [];
  for (let position = cursor.position; ; position += 2) {
    const word = cursor.wordAt(position);
    if (word.kind !== 'identifier' || p.typeNamed(word)) return undefined;
    parameters.push({ word, type: UNKNOWN });
    const after = cursor.kindAt(position + 1);
    if (after === ',') continue;
    if (after !== ')') return undefined;
    cursor.seek(position + 2);
    return parameters;
  }
}

function readParameters(p: Parser, of: Word | undefined): ParameterList {
  const { cursor } = p;
  cursor.next();
  if (cursor.accept(')'))
    return { kind: 'function', parameters: [], variadic: false, style: p.standard >= 2023 ? 'prototype' : 'empty' };
  const names = readNames(p);
  if (names) return { kind: 'function', parameters: names, variadic: false, style: 'names' };
  const parameters: Parameter[] = [];
  let variadic: boolean;
  p.scopes.enter();
  do {
    variadic = cursor.accept('...');
    if (variadic) break;
    const specifiers = readSpecifiers(p, true);
    if (specifiers.last < specifiers.first) cursor.fail('a parameter');
    const declared = readDeclarator(p, specifiers, 'either', of && { of, index: parameters.length + 1 });
    const { word, type } = declared;
    if (word && p.top.detailed) p.declare(word, 'automatic', decayed(type));
    p.listener.declaration('parameter', specifiers, [declared]);
    if (word || bare(type).kind !== 'void') parameters.push({ word, type });
  } while (cursor.accept(','));
  p.scopes.leave();
  cursor.expect(')');
  return { kind: 'function', parameters, variadic, style: 'prototype' };
}
