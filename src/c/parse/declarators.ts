/** Reads declarators and type names (C11 6.7.6 and 6.7.7). */
import type { Word } from '../grammar/words.js';
import { atAttribute, readAttributes, withAttributes, withKeyword, wordsUntil } from './attributes.js';
import type { Parser } from './parser.js';
import { emitDeclaration } from './declarations.js';
import { decayed, pointerTo, UNKNOWN } from '../types/derive.js';
import { readAssignment } from './expressions.js';
import { countOf, isConstant } from '../typing/fold.js';
import { isDecoration } from './lookahead.js';
import { alignedType, type Part, slotFor, withSlot } from './slots.js';
import { qualifierOf, readSpecifiers, type Specifiers } from './specifiers.js';
import type { Initialiser, Span, TypeName } from '../syntax/syntax.js';
import type { Inference, Slot } from '../types/slot.js';
import { type ArrayType, type Attribute, bare, type CType, type Typedef } from '../types/types.js';
import { withoutGroups } from '../syntax/walk.js';

/** A parameter may or may not have a name. */
type Naming = 'named' | 'abstract' | 'either';

export interface Parameter {
  readonly word: Word | undefined;
  readonly type: CType;
}

export interface ParameterList {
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
  slot: Slot | undefined = undefined;
  aligned: Span | undefined = undefined;
  /** Whether its name may have linkage, and so other declarations. */
  linkable = false;
  specified: CType = UNKNOWN;
  bitField = false;
  initialiser: Initialiser | undefined = undefined;
  initialised = false;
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

export function readTypeName(c: Parser): TypeName {
  const { reader } = c;
  reader.descend();
  const specifiers = readSpecifiers(c, true);
  if (specifiers.last < specifiers.first) reader.fail('a type');
  const declared = new Declared(reader.position, specifiers.attributes);
  readDerivations(c, declared, 'abstract');
  reader.ascend();
  const identified = declared.derivations.length > 0 ? c.options.identify?.(c, specifiers, declared) : undefined;
  const type = derive(c, declared, identified ?? specifiers.type);
  c.see(type);
  return { first: specifiers.first, last: reader.position - 1, type, typedefAt: specifiers.typedefAt };
}

/** `partOf` says what it declares a part of, if that may have other declarations: its own name, or a function. */
export function readDeclarator(c: Parser, specifiers: Specifiers, naming: Naming, partOf?: 'itself' | Part): Declared {
  const declared = new Declared(c.reader.position, specifiers.attributes);
  declared.linkable = partOf === 'itself';
  readDerivations(c, declared, naming);
  readTrailers(c, declared, specifiers);
  declared.last = c.reader.position - 1;
  const identified = c.options.identify?.(c, specifiers, declared);
  declared.slot = identified ? undefined : slotFor(c, specifiers, declared.nameAt);
  declared.specified = declared.slot ? withSlot(specifiers.type, declared.slot) : (identified ?? specifiers.type);
  const hasLinkage = c.scopes.depth === 0 || specifiers.storage === 'extern' || declared.parameterList !== undefined;
  const part = partOf !== 'itself' ? partOf : hasLinkage ? { of: declared.word!, index: 0 } : undefined;
  const aligned = part && !declared.slot ? alignedType(c, specifiers, part) : undefined;
  if (aligned) {
    declared.specified = aligned;
    declared.slot = aligned.slot;
    declared.aligned = { first: specifiers.typeFirst, last: specifiers.typeLast };
  }
  declared.type = derive(c, declared, declared.specified);
  return declared;
}

function derive(c: Parser, { derivations, attributes }: Declared, base: CType): CType {
  let type = withAttributes(c, base, attributes);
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
function readTrailers(c: Parser, declared: Declared, { storage }: Specifiers): void {
  const { reader } = c;
  for (;;) {
    if (atAttribute(c)) declared.attributes = readAttributes(c, declared.attributes);
    else if (reader.at('ignored')) reader.next();
    else if ((reader.word.text === '@' || c.isUndeclared(reader.word)) && reader.peek().kind === 'number') {
      reader.seek(reader.position + 2);
    } else if (reader.at('asm') || (declared.parameterList?.style !== 'names' && isDecoration(c, reader.word))) {
      const isLabel = reader.kindAt(reader.next()) === 'asm';
      if (!reader.at('(')) continue;
      if (isLabel) {
        const operands = wordsUntil(c, reader.closing(reader.position)).slice(1);
        declared.attributes = [...declared.attributes, { name: storage === 'register' ? storage : 'asm', operands }];
      }
      reader.skipBrackets();
    } else return;
  }
}

/** Steps over qualifiers, attributes and calling conventions, and gives the qualifiers. */
function readQualifiers(c: Parser, declared: Declared, afterStar = false): number {
  const { reader } = c;
  for (let qualifiers = 0; ;) {
    const { word } = reader;
    if (word.kind === 'qualifier' || word.kind === 'atomic') qualifiers |= qualifierOf(word);
    else if (atAttribute(c)) {
      declared.attributes = readAttributes(c, declared.attributes);
      continue;
    } else if (word.kind !== 'ignored' && !(word.kind === 'identifier' && decoratesName(c))) return qualifiers;
    // After a `*` the keyword is that pointer's.
    if (!afterStar) declared.attributes = withKeyword(word, declared.attributes);
    reader.next();
  }
}

function decoratesName(c: Parser): boolean {
  const next = c.reader.peek();
  if (next.kind !== '*' && next.kind !== 'identifier') return false;
  return isDecoration(c, c.reader.word) && !isDecoration(c, next);
}

/** Whether the `(` at the cursor holds a declarator, and not parameters. */
function opensDeclarator(c: Parser, naming: Naming): boolean {
  if (naming === 'named') return true;
  const { reader } = c;
  let position = reader.position + 1;
  for (let kind = reader.kindAt(position); kind === 'ignored' || kind === 'attribute'; kind = reader.kindAt(position)) {
    position =
      kind === 'attribute' && reader.kindAt(position + 1) === '(' ? reader.closing(position + 1) + 1 : position + 1;
  }
  const word = reader.wordAt(position);
  if (word.kind === 'identifier') return naming === 'either' ? !c.typeNamed(word) : isDecoration(c, word);
  return word.kind === '*' || word.kind === '(' || word.kind === '[' || word.text === '^';
}

function readDerivations(c: Parser, declared: Declared, naming: Naming): void {
  const { reader } = c;
  const { nesting } = reader;
  const { derivations } = declared;
  let pointers: Derivation[] | undefined;
  readQualifiers(c, declared);
  while (reader.at('*') || reader.word.infix === '^') {
    reader.descend();
    reader.next();
    (pointers ??= []).push({ kind: 'pointer', qualifiers: readQualifiers(c, declared, true) });
  }
  if (reader.at('identifier') && naming !== 'abstract') {
    declared.word = reader.word;
    declared.nameAt = reader.next();
  } else if (reader.at('(') && opensDeclarator(c, naming)) {
    reader.descend();
    reader.next();
    readDerivations(c, declared, naming);
    declared.attributes = readAttributes(c, declared.attributes);
    reader.expect(')');
  } else if (naming === 'named') reader.fail('a name');
  while (reader.at('(') || reader.at('[')) {
    reader.descend();
    if (atAttribute(c)) declared.attributes = readAttributes(c, declared.attributes);
    else
      derivations.push(
        reader.at('(')
          ? readParameters(c, declared.linkable && derivations.length === 0 ? declared.word : undefined)
          : { kind: 'array', ...readLength(c) },
      );
  }
  while (pointers?.length) derivations.push(pointers.pop()!);
  reader.nesting = nesting;
}

function readLength(c: Parser): Pick<ArrayType, 'length' | 'counts'> {
  const { reader } = c;
  reader.next();
  while (reader.at('qualifier') || reader.at('storage') || reader.at('atomic') || reader.at('ignored')) reader.next();
  if (reader.at('*') && reader.peek().kind === ']') reader.next();
  if (reader.accept(']')) return { length: undefined };
  const before = c.touches;
  const expression = readAssignment(c);
  reader.expect(']');
  if (c.conclude(before)) {
    // A constant length must stay one, or the array would become a variable-length array.
    c.emit({
      kind: 'expression',
      role: c.scopes.depth === 0 || isConstant(expression) ? 'constant' : 'value',
      expression,
    });
  }
  const sum = withoutGroups(expression);
  const count = sum.kind === 'binary' && sum.operator === '+' ? withoutGroups(sum.left) : sum;
  return { length: countOf(expression), counts: count.kind === 'name' ? count.enumeration : undefined };
}

/** Steps over `(a, b, c)` after its `(`, if that is what follows. */
function readNames(c: Parser): Parameter[] | undefined {
  const { reader } = c;
  const parameters: Parameter[] = [];
  for (let position = reader.position; ; position += 2) {
    const word = reader.wordAt(position);
    if (word.kind !== 'identifier' || c.typeNamed(word)) return undefined;
    parameters.push({ word, type: UNKNOWN });
    const after = reader.kindAt(position + 1);
    if (after === ',') continue;
    if (after !== ')') return undefined;
    reader.seek(position + 2);
    return parameters;
  }
}

function readParameters(c: Parser, of: Word | undefined): ParameterList {
  const { reader } = c;
  reader.next();
  if (reader.accept(')'))
    return { kind: 'function', parameters: [], variadic: false, style: c.standard >= 2023 ? 'prototype' : 'empty' };
  const names = readNames(c);
  if (names) return { kind: 'function', parameters: names, variadic: false, style: 'names' };
  const parameters: Parameter[] = [];
  let variadic: boolean;
  c.scopes.enter();
  do {
    variadic = reader.accept('...');
    if (variadic) break;
    const specifiers = readSpecifiers(c, true);
    if (specifiers.last < specifiers.first) reader.fail('a parameter');
    const declared = readDeclarator(c, specifiers, 'either', of && { of, index: parameters.length + 1 });
    const { word, type } = declared;
    if (word && c.top.editable) c.declare(word, 'automatic', decayed(type));
    emitDeclaration(c, 'parameter', specifiers, [declared]);
    if (word || bare(type).kind !== 'void') parameters.push({ word, type });
  } while (reader.accept(','));
  c.scopes.leave();
  reader.expect(')');
  return { kind: 'function', parameters, variadic, style: 'prototype' };
}
