/** Declares functions and variables, and records those with linkage (C11 6.2.2). */
import type { Context } from './context.js';
import type { Declared, Parameter } from './declarators.js';
import { involves } from './derive.js';
import { convert } from './fold.js';
import type { Binding } from './scopes.js';
import type { Specifiers } from './specifiers.js';
import type { Linked } from './syntax.js';
import { bare, type CType } from './types.js';

/** Of two declarations of one thing, the type that says more (C11 6.2.7). */
function composite(earlier: CType, later: CType): CType {
  const a = bare(earlier);
  const b = bare(later);
  if (a.kind === 'function' && b.kind === 'function' && a.prototype !== b.prototype)
    return a.prototype ? earlier : later;
  if (involves(earlier) !== involves(later)) return involves(earlier) ? earlier : later;
  if (a.kind === 'array' && later.kind === 'array' && later.length === undefined) return { ...later, length: a.length };
  return later;
}

/** Brings a declared function or variable into scope, and gives its linkage. */
export function declareObject(
  c: Context,
  { storage, constant }: Specifiers,
  { word, type, initialiser }: Declared,
): Binding['linkage'] {
  const isFunction = bare(type).kind === 'function';
  const fileScope = c.scopes.depth === 0;
  const given = storage === 'constexpr' && initialiser?.kind === 'value' ? initialiser.expression.value : undefined;
  const value = convert(given, type);
  if (!fileScope && !isFunction && storage !== 'extern') {
    c.declare(word!, constant ? 'static' : 'automatic', type, undefined, value);
    return undefined;
  }
  const earlier = c.scopes.lookUp(word!.sym);
  const internal = storage === 'static' || storage === 'constexpr' || storage === 'auto';
  const linkage = internal ? 'internal' : (earlier?.linkage ?? 'external');
  c.declare(
    word!,
    isFunction ? 'function' : 'static',
    earlier?.linkage ? composite(earlier.type, type) : type,
    linkage,
    value,
  );
  return linkage;
}

function spelledRange({ stream }: Context, specifiers: Specifiers | undefined): Linked['specifiers'][number] {
  if (!specifiers || specifiers.typeFirst < 0 || specifiers.scattered || specifiers.body) return undefined;
  const { typeFirst, typeLast } = specifiers;
  const first = stream.origin(typeFirst);
  for (let position = typeFirst; position <= typeLast; position++) {
    const token = first + position - typeFirst;
    if (stream.origin(position) !== token || stream.spelledAt(position) !== token) return undefined;
  }
  return { first, last: first + typeLast - typeFirst };
}

const NOT_SPELLED: Linked['specifiers'] = [undefined];
const NO_SPECIFIERS: Linked['specifiers'] = [];

function record(
  c: Context,
  nameAt: number,
  type: CType,
  internal: boolean,
  definition: boolean,
  specifiers: Linked['specifiers'],
): void {
  c.linked.push({
    name: c.reader.wordAt(nameAt).text,
    privateTo: internal ? c.options.mainFile : undefined,
    type,
    definition,
    implicit: specifiers === NOT_SPELLED,
    nameToken: c.stream.spelledAt(nameAt),
    owned: c.top.owned,
    speculative: c.options.speculative,
    specifiers,
    visible: (c.visible ??= new Set(c.trackedNames)),
  });
}

/** `specifiers` is undefined if they serve other declarators too. */
export function link(
  c: Context,
  declared: Declared,
  specifiers: Specifiers | undefined,
  definition: boolean,
  parameters: readonly Parameter[] = declared.parameterList?.parameters ?? [],
): void {
  const linkage = c.scopes.lookUp(declared.word!.sym)?.linkage;
  if (linkage === undefined) return;
  const ranges = c.top.editable
    ? [specifiers, ...parameters.map((parameter) => parameter.specifiers)].map((each) => spelledRange(c, each))
    : NO_SPECIFIERS;
  record(c, declared.nameAt!, declared.type, linkage === 'internal', definition, ranges);
}

/** A call of an undeclared function declares it as `int f()` (C89 3.3.2.2). */
export function linkImplicitly(c: Context, nameAt: number): void {
  const { sym } = c.reader.wordAt(nameAt);
  if (c.implicitlyDeclared.has(sym)) return;
  c.implicitlyDeclared.add(sym);
  const type: CType = {
    kind: 'function',
    qualifiers: 0,
    returns: c.platform.int,
    parameters: [],
    variadic: false,
    prototype: false,
  };
  record(c, nameAt, type, false, false, NOT_SPELLED);
}
