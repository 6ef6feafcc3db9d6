/** Declares functions and variables, and records those with linkage (C11 6.2.2). */
import type { Parser } from './parser.js';
import type { Declared } from './declarators.js';
import { involves } from '../types/derive.js';
import { convert } from '../typing/fold.js';
import type { Binding } from './scopes.js';
import type { Specifiers } from './specifiers.js';
import type { Linked } from '../syntax/syntax.js';
import { bare, type CType } from '../types/types.js';

/** Of two declarations of one thing, the type that says more (C11 6.2.7). */
function composite(earlier: CType, later: CType): CType {
  const a = bare(earlier);
  const b = bare(later);
  if (a.kind === 'function' && b.kind === 'function' && a.prototype !== b.prototype)
    return a.prototype ? earlier : later;
  if (involves(earlier) !== involves(later)) return involves(earlier) ? earlier : later;
  if (a.kind === 'array' && later.kind === 'array' && later.length === undefined) return { ...a, of: later.of };
  return later;
}

/** Brings a declared function or variable into scope, and gives its linkage. */
export function declareObject(
  c: Parser,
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

function record(
  c: Parser,
  nameAt: number,
  type: CType,
  traits: Pick<Linked, 'privateTo' | 'definition' | 'implicit' | 'attributes'>,
): void {
  const { stream, reading, top } = c;
  const [name, nameToken, origin] = [c.reader.wordAt(nameAt).text, stream.spelledAt(nameAt), stream.origin(nameAt)];
  const isRenamed =
    origin !== nameToken &&
    stream.origin(nameAt + 1) === origin + 1 &&
    (nameAt === 0 || stream.origin(nameAt - 1) !== origin);
  const renames = isRenamed ? stream.sources.text(origin) : undefined;
  const { privateTo, definition, implicit, attributes } = traits;
  c.linked.push({
    name,
    renames,
    type,
    privateTo,
    definition,
    implicit,
    attributes,
    nameToken,
    owned: top.owned,
    reading,
  });
}

export function link(c: Parser, { word, nameAt, type, attributes }: Declared, definition: boolean): void {
  const linkage = c.scopes.lookUp(word!.sym)?.linkage;
  if (linkage === undefined) return;
  record(c, nameAt!, type, {
    privateTo: linkage === 'internal' ? c.options.mainFile : undefined,
    definition,
    implicit: false,
    attributes,
  });
}

/** A call of an undeclared function declares it as `int f()` (C89 3.3.2.2). */
export function linkImplicitly(c: Parser, nameAt: number): void {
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
  record(c, nameAt, type, { privateTo: undefined, definition: false, implicit: true, attributes: [] });
}
