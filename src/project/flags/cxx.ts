/** Makes flags fit for C++, whether they were written for it or for C. */
import type { Flags } from './flags.js';

const OF_C_ALONE =
  /^-(std=(?!\w+\+\+).*|f(no-)?(gnu89-inline|plan9-extensions)|W(no-)?(error[=-])?((strict|missing)-prototypes|old-style-de\w+|nested-externs|bad-function-cast|declaration-after-statement|implicit(-int|-function-declaration)?|jump-misses-init|c\+\+-compat|pointer-(sign|to-int-cast)|int-conversion|incompatible-pointer-types|override-init|missing-parameter-type|traditional[\w-]*|unsuffixed-float-constants|discarded-[\w-]+))$/;

/** Whether a C++ compiler rejects the flag, or warns of it. */
export const isOnlyForC = (flag: string): boolean => OF_C_ALONE.test(flag);

export const isStandard = (flag: string): boolean => flag.startsWith('-std=');

export function forCxx(flags: Flags): Flags {
  const kept = (some: readonly string[]): string[] => some.filter((flag) => !isOnlyForC(flag));
  return { ...flags, probed: kept(flags.probed), others: kept(flags.others), languages: ['c++'] };
}
