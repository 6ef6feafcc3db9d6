/** Declares functions and variables, and works out their linkage (C11 6.2.2). */
import { attributeNamed } from './attributes.js';
import { UNKNOWN } from '../types/derive.js';
import type { Parser } from './parser.js';
import type { Declared } from './declarators.js';
import { convert } from '../typing/fold.js';
import type { Specifiers } from './specifiers.js';
import { bare, type CType } from '../types/types.js';

/** Which of Clang's overloads a call means is not worked out. Its `<tgmath.h>` is made of them. */
const OVERLOADED: CType = {
  kind: 'function',
  qualifiers: 0,
  returns: UNKNOWN,
  parameters: [],
  variadic: false,
  prototype: false,
};

/** Of two declarations of one thing, the type that says more (C11 6.2.7). */
function composite({ listener }: Parser, earlier: CType, later: CType): CType {
  const a = bare(earlier);
  const b = bare(later);
  if (a.kind === 'function' && b.kind === 'function' && a.prototype !== b.prototype)
    return a.prototype ? earlier : later;
  // `void f(T);` and `void f(long);` are compatible, but only the first has the typedef name.
  const prefersEarlier = listener.caresFor(earlier, false);
  if (prefersEarlier !== listener.caresFor(later, false)) return prefersEarlier ? earlier : later;
  if (a.kind === 'array' && later.kind === 'array' && later.length === undefined) return { ...a, of: later.of };
  return later;
}

/** Brings a declared function or variable into scope, and sets its linkage. */
export function declareObject(p: Parser, { storage, constant }: Specifiers, declared: Declared): void {
  const { word, type, initialiser } = declared;
  const isFunction = bare(type).kind === 'function';
  const given = storage === 'constexpr' && initialiser?.kind === 'value' ? initialiser.expression.value : undefined;
  const value = convert(given, type);
  if (p.scopes.depth > 0 && !isFunction && storage !== 'extern')
    return p.declare(word!, constant ? 'static' : 'automatic', type, undefined, value);
  const earlier = p.scopes.lookUp(word!.sym);
  const internal = storage === 'static' || storage === 'constexpr' || storage === 'auto';
  const declaredType = earlier?.linkage ? composite(p, earlier.type, type) : type;
  const merged = attributeNamed(declared.attributes, 'overloadable') ? OVERLOADED : declaredType;
  declared.linkage = internal ? 'internal' : (earlier?.linkage ?? 'external');
  declared.defines ||= storage !== 'extern' && !isFunction;
  p.declare(word!, isFunction ? 'function' : 'static', merged, declared.linkage, value);
}

/** A call of an undeclared function declares it as `int f()` (C89 3.3.2.2). */
export function declareImplicitly(p: Parser, nameAt: number): void {
  const { sym } = p.cursor.wordAt(nameAt);
  if (p.implicitlyDeclared.has(sym)) return;
  p.implicitlyDeclared.add(sym);
  const signature = { returns: p.platform.int, parameters: [], variadic: false, prototype: false };
  p.listener.implicitDeclaration(nameAt, { kind: 'function', qualifiers: 0, ...signature });
}
