/**
 * Asks the compiler what no predefined macro tells. Each question is a line that is an error if the answer is yes,
 * as `typedef char answer[sizeof(1.0) < sizeof(double) ? -1 : 1];` is. Nothing is run, so a cross compiler will do.
 */
import type { Measures } from '../model.js';

const SCALARS = ['char', 'short', 'int', 'long', 'long long', 'long double'] as const;

/** For each value of `FLT_EVAL_METHOD`, the `leastPrecision`. With 16, even `_Float16` is evaluated as itself. */
const METHODS = { 0: 24, 1: 53, 2: 64, 16: 11, 32: 24, 64: 53 };

/** The operators of the preprocessor that only some compilers have. */
export const OPTIONAL_OPERATORS = `__has_embed __has_attribute __has_c_attribute __has_cpp_attribute __has_builtin
  __has_feature __has_extension __has_warning __has_declspec_attribute __is_identifier __building_module`.split(/\s+/);

/** GCC gives 0 for 16 in the usual macro, unless the program asks for the newer values. */
const METHOD = `
#ifdef __FLT_EVAL_METHOD_TS_18661_3__
__FLT_EVAL_METHOD_TS_18661_3__
#else
__FLT_EVAL_METHOD__
#endif
`;

const QUESTIONS = {
  shortEnums: 'sizeof(enum small) < sizeof(int)',
  signedEnums: '(enum small)-1 < 0',
  singleConstants: 'sizeof(1.0) < sizeof(double)',
  ...Object.fromEntries(
    SCALARS.map((type) => {
      const wrapped = `struct { ${type} m; }`;
      return [type, `sizeof(${wrapped}) != sizeof(${type}) || _Alignof(${wrapped}) != _Alignof(${type})`];
    }),
  ),
  ...Object.fromEntries(Object.keys(METHODS).map((method) => [`method ${method}`, `${METHOD} == ${method}`])),
  ...Object.fromEntries(OPTIONAL_OPERATORS.map((name) => [name, `\n#ifdef ${name}\n1 +\n#endif\n0`])),
  /** Shows that the compiler got to the end. */
  last: '1',
};

export const MEASURING_FLAGS = ['-fsyntax-only', '-w'];

export const MEASURING_SOURCE = `enum small { only };\n${Object.values(QUESTIONS)
  .map((question, i) => `#line 1 "question${i}"\n__extension__ typedef char answer${i}[${question} ? -1 : 1];\n`)
  .join('')}`;

/** The fallback for a compiler that gives no answer. */
export function guessedMeasures(macros: ReadonlyMap<string, string>, flags: readonly string[]): Measures {
  const enumFlag = flags.findLast((flag) => /^-f(no-)?short-enums$/.test(flag));
  return {
    shortEnums: enumFlag ? enumFlag === '-fshort-enums' : macros.get('__ARM_SIZEOF_MINIMAL_ENUM') === '1',
    signedEnums: macros.has('_MSC_VER'),
    singleConstants: false,
    unlikeStructs: [],
    leastPrecision: leastPrecision((method) => macros.get('__FLT_EVAL_METHOD__') === method),
  };
}

/** If the method is not known, any type may be evaluated in a wider one. */
const leastPrecision = (isUsed: (method: string) => boolean): number =>
  Object.entries(METHODS).find(([method]) => isUsed(method))?.[1] ?? Infinity;

/** The questions to which the answer is yes. `log` is what the compiler says of `MEASURING_SOURCE`. */
export function answersIn(log: string): ReadonlySet<string> | undefined {
  const names = Object.keys(QUESTIONS);
  const yes = new Set([...log.matchAll(/question(\d+):.*negative/g)].map((match) => names[Number(match[1])]!));
  return yes.has('last') ? yes : undefined;
}

export function measuresIn(
  yes: ReadonlySet<string>,
  sizes: Readonly<Record<(typeof SCALARS)[number], number>>,
): Measures {
  return {
    shortEnums: yes.has('shortEnums'),
    signedEnums: yes.has('signedEnums'),
    singleConstants: yes.has('singleConstants'),
    unlikeStructs: SCALARS.filter((type) => yes.has(type)).map((type) => sizes[type]),
    leastPrecision: leastPrecision((method) => yes.has(`method ${method}`)),
  };
}
