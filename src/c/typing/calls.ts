/** The types of calls, those of the compiler's builtins included. */
import { pointerTo, qualified, referenced, UNKNOWN, unqualified, VOID } from '../types/derive.js';
import type { Platform } from '../types/platform.js';
import type { Call, Expression } from '../syntax/syntax.js';
import { bare, CONST, type CType, type FunctionType } from '../types/types.js';

const MATHEMATICAL = `fabs|sqrt|cbrt|pow|exp|exp2|expm1|log|log2|log10|log1p|a?sinh?|a?cosh?|a?tanh?|atan2|ceil|floor|trunc|
  round|rint|nearbyint|fmod|remainder|fmin|fmax|fdim|fma|hypot|copysign|ldexp|frexp|modf|scalbn|powi|inf|nans?|huge_val`;

/** The first pattern that matches gives the result. `pointee` is what the first argument points to. */
const RESULTS = (
  [
    ['__builtin_(?:expect|expect_with_probability|labs|lround[fl]?|lrint[fl]?)', 'long'],
    ['__builtin_(?:llabs|llround[fl]?|llrint[fl]?)', 'long long'],
    ['__builtin_(?:clz|ctz|clrsb|popcount|parity|ffs)(?:l|ll|g)?', 'int'],
    ['__builtin_(?:abs|is\\w+|signbit[fl]?|fpclassify|constant_p|classify_type|\\w*cmp|\\w*printf\\w*|setjmp)', 'int'],
    ['__builtin_\\w+_overflow(?:_p)?', '_Bool'],
    ['__builtin_(?:strlen|(?:dynamic_)?object_size)', 'size'],
    ['__builtin_(?:alloca\\w*|[mc]alloc|realloc|\\w+_address|assume_aligned|_*mem\\w+)', 'pointer'],
    ['__builtin_(?:va_(?:start|end|copy)|c23_va_start|unreachable|trap|abort|prefetch|assume|free|longjmp)', 'void'],
    [`__builtin_(?:${MATHEMATICAL})`, 'double'],
    [`__builtin_(?:${MATHEMATICAL})f`, 'float'],
    [`__builtin_(?:${MATHEMATICAL})l`, 'long double'],
    ['__(?:c11_)?atomic_(?:compare_exchange\\w*|test_and_set|\\w+_lock_free)|__sync_bool_\\w+', '_Bool'],
    [
      '__atomic_(?:load|exchange|clear)|__(?:c11_)?atomic_(?:store(?:_n)?|init|\\w+_fence)|__sync_(?:synchronize|lock_release)',
      'void',
    ],
    ['__(?:atomic|sync|c11_atomic)_\\w+', 'pointee'],
  ] as const
).map(([pattern, result]) => ({ pattern: new RegExp(`^(?:${pattern.replace(/\s/g, '')})$`), result }));

export function isBuiltin(name: string): boolean {
  return /^__(?:builtin|atomic|sync|c11_atomic)_/.test(name);
}

function builtinResult(platform: Platform, name: string, values: readonly Expression[]): CType {
  const result = RESULTS.find(({ pattern }) => pattern.test(name))?.result;
  switch (result) {
    case undefined:
      return /^__builtin_bswap\d+$/.test(name) ? platform.ofWidth(Number(/\d+/.exec(name)![0]), false) : UNKNOWN;
    case 'void':
      return VOID;
    case 'size':
      return platform.size;
    case 'pointer':
      return pointerTo(VOID);
    case 'pointee':
      return unqualified(bare((values[0] && referenced(values[0].type)) ?? UNKNOWN));
    default:
      return platform.floating(result) ?? platform.integer(result);
  }
}

/** The signatures of `__builtin_memcpy` and its kin. They take `void *`, so their arguments need no conversion. */
function builtinSignature(platform: Platform, name: string, returns: CType): FunctionType | undefined {
  const operation = /^__builtin_(?:__)?mem(cpy|move|cmp|set)(?:_chk)?$/.exec(name)?.[1];
  if (operation === undefined) return undefined;
  const source = pointerTo(qualified(VOID, CONST));
  const parameters = [
    operation === 'cmp' ? source : pointerTo(VOID),
    operation === 'set' ? platform.int : source,
    platform.size,
  ];
  if (name.endsWith('_chk')) parameters.push(platform.size);
  return { kind: 'function', qualifiers: 0, returns, parameters, variadic: false, prototype: true };
}

/** C89 says that an undeclared function returns `int`, but more often its header is missing, so its type is unknown. */
export function call(platform: Platform, callee: Expression, values: readonly Expression[], last: number): Call {
  let type: CType = UNKNOWN;
  let signature: FunctionType | undefined;
  if (callee.kind !== 'name' || callee.refers !== 'undeclared') {
    const called = bare(referenced(callee.type) ?? UNKNOWN);
    if (called.kind === 'function') {
      signature = called;
      type = unqualified(called.returns);
    }
  } else if (isBuiltin(callee.name)) {
    type = builtinResult(platform, callee.name, values);
    signature = builtinSignature(platform, callee.name, type);
  }
  return { kind: 'call', first: callee.first, last, type, value: undefined, callee, signature, arguments: values };
}
