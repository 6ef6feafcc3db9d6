/**
 * Asks the compiler what no predefined macro tells. Each question is a line that is an error if the answer is yes,
 * as `typedef char answer[sizeof(1.0) < sizeof(double) ? -1 : 1];` is. Nothing is run, so a cross compiler will do.
 */
import type { Measures } from '../model.js';

const SCALARS = ['char', 'short', 'int', 'long', 'long long', 'long double'] as const;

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
  };
}

/** `log` is what the compiler says of `MEASURING_SOURCE`. */
export function measuresIn(
  log: string,
  sizes: Readonly<Record<(typeof SCALARS)[number], number>>,
): Measures | undefined {
  const names = Object.keys(QUESTIONS);
  const yes = new Set([...log.matchAll(/question(\d+):.*negative/g)].map((match) => names[Number(match[1])]));
  if (!yes.has('last')) return undefined;
  return {
    shortEnums: yes.has('shortEnums'),
    signedEnums: yes.has('signedEnums'),
    singleConstants: yes.has('singleConstants'),
    unlikeStructs: SCALARS.filter((type) => yes.has(type)).map((type) => sizes[type]),
  };
}
