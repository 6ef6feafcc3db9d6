/** What stands in for a compiler where there is none: C17 on a 64-bit Unix. */
import { kindOf } from '../../base/system/paths.js';
import { ASSUMED_FOLDER, defines } from '../files/assumed-headers.js';
import type { Compiler } from '../model.js';
import { describe } from './probe.js';

export const ASSUMPTIONS = 'signed char, 32-bit int, 64-bit long and pointers';

const VERSIONS: readonly (readonly [RegExp, string | undefined])[] = [
  [/^-ansi$|(89|90)$/, undefined],
  [/9[9x]$/, '199901L'],
  [/1[1x]$/, '201112L'],
  [/2[3xy]$/, '202311L'],
];

function assumedMacros(flags: readonly string[]): string {
  const standard = flags.findLast((flag) => flag === '-ansi' || flag.startsWith('-std=')) ?? '-std=gnu17';
  const [, version] = VERSIONS.find(([pattern]) => pattern.test(standard)) ?? [undefined, '201710L'];
  return defines({
    __STDC__: 1,
    __STDC_HOSTED__: 1,
    ...(version && { __STDC_VERSION__: version }),
    ...(!standard.includes('gnu') && { __STRICT_ANSI__: 1 }),
    ...(flags.includes('-funsigned-char') && { __CHAR_UNSIGNED__: 1 }),
    ...(process.platform === 'linux' && { __linux__: 1, __unix__: 1 }),
    [process.arch === 'arm64' ? '__aarch64__' : '__x86_64__']: 1,
    __LP64__: 1,
    __CHAR_BIT__: 8,
    __FLT_EVAL_METHOD__: 0,
    __SIZEOF_SHORT__: 2,
    __SIZEOF_INT__: 4,
    __SIZEOF_LONG__: 8,
    __SIZEOF_LONG_LONG__: 8,
    __SIZEOF_POINTER__: 8,
    __SIZEOF_LONG_DOUBLE__: 16,
    __SIZE_TYPE__: 'unsigned long',
    __PTRDIFF_TYPE__: 'long',
    __WCHAR_TYPE__: 'int',
  });
}

export function assumedCompiler(flags: readonly string[]): Compiler {
  const multiarch = `/usr/include/${process.arch === 'arm64' ? 'aarch64' : 'x86_64'}-linux-gnu`;
  const usual = process.platform === 'linux' ? ['/usr/local/include', multiarch, '/usr/include'] : [];
  return describe([], flags, assumedMacros(flags), [ASSUMED_FOLDER, ...usual.filter((folder) => kindOf(folder))]);
}
