/** Gives each option that bears on the preprocessor its usual spelling: `--define-macro=X` and `/DX` become `-D X`. */
import { delimiter } from 'node:path';
import { kindOf } from '../../base/system/paths.js';

/** An option, with its value if it takes one. */
export type Option = readonly [name: string, value?: string];

/** The options that take a value, joined or not. Longer names come before those that they start with. */
const VALUED: Readonly<Record<string, string>> = {
  '--include-directory-after': '-idirafter',
  '--include-directory': '-I',
  '--include-prefix': '-iprefix',
  '--include-with-prefix-before': '-iwithprefixbefore',
  '--include-with-prefix-after': '-iwithprefix',
  '--include-with-prefix': '-iwithprefix',
  '--include': '-include',
  '--imacros': '-imacros',
  '--define-macro': '-D',
  '--undefine-macro': '-U',
  '--sysroot': '--sysroot',
  '--target': '--target',
  '--std': '-std',
  '-internal-externc-isystem': '-isystem',
  '-internal-isystem': '-isystem',
  '-c-isystem': '-isystem',
  '-isystem-after': '-idirafter',
  ...Object.fromEntries(
    '-iwithprefixbefore -iwithprefix -iwithsysroot -iprefix -iquote -isystem -idirafter -isysroot -include -imacros -I -D -U'
      .split(' ')
      .map((name) => [name, name]),
  ),
};
const VALUED_NAMES = Object.keys(VALUED);
/** Other names for a whole word. */
const SYNONYMS: ReadonlyMap<string, string> = new Map([
  ['-target', '--target'],
  ['--include-barrier', '-I-'],
  ['--no-standard-includes', '-nostdinc'],
  ['--ansi', '-ansi'],
  ['--trigraphs', '-trigraphs'],
  ['--signed-char', '-fsigned-char'],
  ['--unsigned-char', '-funsigned-char'],
]);
/** The options whose operand is always the next word. Most are of no interest, but it must not be read as an option. */
const WITH_OPERAND =
  /^-([oxlLTuzBF]|M[FTQJ]|X\w+|arch|mllvm|mmlir|wrapper|-?specs|-param|-config|include-pch|ivfsoverlay|aux-info|dump\w+|imulti\w+|iframework\w*|cxx-isystem)$/;

const FOR_ARCHITECTURE = '-Xarch_';

/**
 * Clang applies the word after `-Xarch_arm64` to that architecture alone, and CMake forces its precompiled header so.
 * A command for several architectures is read as for the first.
 */
function forFirstArchitecture(words: readonly string[]): string[] {
  const named = words.flatMap((word, i) => (words[i - 1] === '-arch' ? FOR_ARCHITECTURE + word : []));
  const first = named[0] ?? words.find((word) => word.startsWith(FOR_ARCHITECTURE) && !/_(host|device)$/.test(word));
  const isForOther = (word = ''): boolean =>
    word.startsWith(FOR_ARCHITECTURE) && word !== first && word !== '-Xarch_host';
  return words.filter((word, i) => !word.startsWith(FOR_ARCHITECTURE) && !isForOther(words[i - 1]));
}

export function optionsIn(all: readonly string[]): Option[] {
  const words = forFirstArchitecture(all).filter((word) => word !== '-Xclang' && word !== '-Xpreprocessor');
  const options: Option[] = [];
  for (let i = 0; i < words.length; i++) {
    const word = SYNONYMS.get(words[i]!) ?? words[i]!;
    // A long option has `=` before a value that is joined to it.
    const name = VALUED_NAMES.find(
      (each) => word === each || word.startsWith(each.startsWith('--') ? `${each}=` : each),
    );
    if (WITH_OPERAND.test(word)) options.push([word, words[++i] ?? '']);
    else if (name === undefined || word === '-I-') options.push([word]);
    else {
      const value = word === name ? (words[++i] ?? '') : word.slice(name.length + Number(name.startsWith('--')));
      options.push(name === '--std' ? [`-std=${value}`] : [VALUED[name]!, value]);
    }
  }
  return options;
}

const MICROSOFT_VALUED = /^[/-](external:I|imsvc|FI|[DUI])(.*)/s;
const MICROSOFT_NAMES: Readonly<Record<string, string>> = {
  FI: '-include',
  'external:I': '-isystem',
  imsvc: '-isystem',
};

/** The words of `cl` or `clang-cl` as GCC's. Only macros, headers, the language and the sign of `char` carry over. */
export function fromMicrosoft(words: readonly string[]): string[] {
  const end = words.findIndex((word) => /^([/-]link|--)$/.test(word));
  const own = end < 0 ? words : words.slice(0, end);
  const found: string[] = [];
  const passedOn: string[] = [];
  for (let i = 0; i < own.length; i++) {
    const word = own[i]!;
    const [, name, joined] = MICROSOFT_VALUED.exec(word) ?? [];
    // `/Users/me/a.c` is a file, and undefines nothing.
    if (name !== undefined && !(word.startsWith('/') && kindOf(word) === 'file')) {
      const value = joined || (own[++i] ?? '');
      found.push(MICROSOFT_NAMES[name] ?? `-${name}`, name === 'D' ? value.replace(/^(\w+)#/, '$1=') : value);
    } else if (/^[/-]clang:/.test(word)) passedOn.push(word.slice('/clang:'.length));
    else if (/^[/-]std:c\d+$/.test(word)) found.push(`-std=${word.slice('/std:'.length)}`);
    else if (/^[/-]J$/.test(word)) found.push('-funsigned-char');
    else if (/^[/-]TP$/.test(word)) found.push('-x', 'c++');
    else if (word === '-Xclang') passedOn.push(own[++i] ?? '');
  }
  return [...found, ...passedOn];
}

/** The include folders that a compiler takes from its environment. An empty entry means the working directory. */
export function fromEnvironment(environment: Readonly<Record<string, string | undefined>>): string[] {
  return Object.entries({ CPATH: '-I', C_INCLUDE_PATH: '-isystem' }).flatMap(([variable, option]) =>
    environment[variable] ? environment[variable].split(delimiter).flatMap((folder) => [option, folder || '.']) : [],
  );
}
