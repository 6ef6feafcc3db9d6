/**
 * Reads compiler flags. They may come from a file in a freshly cloned tree, so they pass through an allowlist:
 * whatever is not known to be harmless never reaches the compiler.
 */
import { join } from 'node:path';
import { kindOf } from '../../base/system/paths.js';
import { asBytes } from '../encodings/encoding.js';
import { fromMicrosoft, optionsIn, type Option } from './normalise.js';
import { flatten, pathFrom, splitWords } from './split.js';

/** Every path in here is absolute, but for a forced include that must be searched for. */
export class Flags {
  /** Those that bear on predefined macros, type sizes or the compiler's own include folders. */
  readonly probed: string[] = [];
  /** Warnings, macros and forced includes. */
  readonly others: string[] = [];
  readonly quoteIncludes: string[] = [];
  readonly includes: string[] = [];
  readonly systemIncludes: string[] = [];
  readonly lastIncludes: string[] = [];
  readonly definitions: string[] = [];
  readonly forcedIncludes: string[] = [];
  readonly macroIncludes: string[] = [];
  /** What `-x` names. */
  readonly languages: string[] = [];
  /** Those that only a C++ compiler takes. */
  readonly ofCxx: string[] = [];
  /** `-flto` and `-fno-lto`, which are not passed on. */
  readonly linkTime: string[] = [];
  /** Left out, although they might matter. */
  readonly dropped: string[] = [];
  readonly missingResponseFiles: string[] = [];
}

/** The `-f` options that are passed on, each also as `-fno-`. */
const FEATURES = [
  '(un)?signed-(char|bitfields)',
  'short-(enums|wchar)',
  'pack-struct',
  'single-precision-constant',
  '[pP][iI][cCeE]',
  '(ms|plan9|gnu|blocks)-(extensions|compatibility|keywords)',
  'blocks',
  'declspec',
  'asm',
  'gnu89-inline',
  'gnuc-version',
  'freestanding',
  'hosted',
  'builtin(-\\w+)?',
  'common',
  'openmp(-simd)?',
  'exceptions',
  'permissive',
  'dollars-in-identifiers',
  'strict-(aliasing|overflow|flex-arrays|volatile-bitfields)',
  'wrapv',
  'trapv',
  'delete-null-pointer-checks',
  'fast-math',
  'finite-math-only',
  'math-errno',
  '(rounding|trapping|associative|reciprocal)-math',
  'signed-zeros',
  'unsafe-math-optimizations',
  'float-store',
  'fp-(contract|model|eval-method)',
  '(b?float16-)?excess-precision',
  'defer-ts',
  'experimental-late-parse-attributes',
  'fixed-point',
  '(input|exec|wide-exec)-charset',
  'stack-(protector(-\\w+)?|clash-protection)',
  'cf-protection',
  'sanitize',
  'omit-frame-pointer',
  'inline(-functions)?',
  'unroll-loops',
  '(tree-)?vectorize',
  'optimize-sibling-calls',
  'jump-tables',
  '(function|data)-sections',
  '(asynchronous-)?unwind-tables',
  'visibility',
  'plt',
  'semantic-interposition',
  '(pcc|reg)-struct-return',
  'lax-vector-conversions',
  'trivial-auto-var-init',
  'bracket-depth',
];
const PROBED = new RegExp(
  '^(-std=[\\w:]+|-ansi|-trigraphs|-undef|-pthread|-no(std|stdlib|builtin)inc|-O(\\d|[sgz]|fast)?|-m(?!llvm|mlir|odule)[\\w.+=,-]+' +
    `|-f(no-)?(${FEATURES.join('|')})(=[\\w.,-]+)?)$`,
);
const OF_CXX =
  /^-(std=\w+\+\+\w+|stdlib=lib(std)?c\+\+|nostdinc\+\+|f(no-)?(rtti|concepts|coroutines|char8_t|operator-names|access-control|(template|constexpr)-(depth|steps)=\d+))$/;
const WARNING = /^(-w|-pedantic(-errors)?|-W[\w+#-]*(=[\w+#-]*)?)$/;
/** Dropped without a word: they bear only on output files, linking or the look of messages. */
const IRRELEVANT = new RegExp(
  '^-([cESsvH]$|[oMglLTu]|W[la],|pipe|static|shared|rdynamic|(no-)?pie|nostdlib|nostartfiles|-$|Qunused' +
    '|f(no-)?(lto|fat-lto|diagnostics|color|message-length|(debug|file|macro)-prefix-map|syntax-only|use-ld))',
);

/** What the folder of an option is relative to. `-iprefix` sets the prefix for the options after it. */
interface Places {
  readonly directory: string;
  readonly sysroot: string | undefined;
  prefix: string | undefined;
}

function folderOf([name, value = '']: Option, { directory, sysroot, prefix }: Places): string | undefined {
  if (name.startsWith('-iwithprefix')) return prefix === undefined ? undefined : pathFrom(directory, prefix + value);
  const rooted = name === '-iwithsysroot' ? value : /^(?:=|\$SYSROOT)(.*)/s.exec(value)?.[1];
  return rooted === undefined ? pathFrom(directory, value) : join(pathFrom(directory, sysroot ?? '/'), rooted);
}

/** Returns whether the option is acceptable. */
function addValued(flags: Flags, option: Option, places: Places): boolean {
  const [name, value = ''] = option;
  const { directory } = places;
  const folders = new Map([
    ['-I', flags.includes],
    ['-iwithprefixbefore', flags.includes],
    ['-iquote', flags.quoteIncludes],
    ['-isystem', flags.systemIncludes],
    ['-iwithsysroot', flags.systemIncludes],
    ['-idirafter', flags.lastIncludes],
    ['-iwithprefix', flags.lastIncludes],
  ]).get(name);
  if (value === '' || value.startsWith('-') || value.includes('\0')) return false;
  if (folders) {
    const folder = folderOf(option, places);
    if (folder === undefined) return false;
    folders.push(folder);
  } else if (name === '-iprefix') {
    places.prefix = value;
  } else if (name === '-D' || name === '-U') {
    const [, macro, body = '1'] = /^([A-Za-z_$][\w$]*(?:\([^)\n]*\))?)(?:=(.*))?$/.exec(value) ?? [];
    if (macro === undefined) return false;
    const line = name === '-D' ? `#define ${macro} ${body}\n` : `#undef ${macro}\n`;
    flags.definitions.push(asBytes(line));
    flags.others.push(name + value);
  } else if (name === '-isysroot' || name === '--sysroot') {
    const folder = pathFrom(directory, value);
    flags.probed.push(...(name === '-isysroot' ? [name, folder] : [`--sysroot=${folder}`]));
  } else if (name === '--target' || name === '-arch') {
    if (!/^\w[\w.-]*$/.test(value)) return false;
    flags.probed.push(...(name === '-arch' ? [name, value] : [`--target=${value}`]));
  } else if (name === '-include' || name === '-imacros') {
    const path = pathFrom(directory, value);
    const file = kindOf(path) === 'file' || value.startsWith('@') ? path : value;
    (name === '-imacros' ? flags.macroIncludes : flags.forcedIncludes).push(file);
    flags.others.push(name, file);
  } else return false;
  return true;
}

/** `microsoft` says that the words are those of `cl` or `clang-cl`. `splitter` splits the text of a response file. */
export function parseFlags(
  words: readonly string[],
  directory: string,
  { microsoft = false, splitter = splitWords } = {},
): Flags {
  const flags = new Flags();
  const flat = flatten(words, directory, splitter, flags.missingResponseFiles);
  const options = optionsIn(microsoft ? fromMicrosoft(flat) : flat);
  const valueOf = (wanted: string) => options.findLast(([name]) => name === wanted)?.[1];
  const places: Places = { directory, sysroot: valueOf('-isysroot') ?? valueOf('--sysroot'), prefix: undefined };
  for (const option of options) {
    const [name, value] = option;
    if (name.startsWith('-x')) flags.languages.push(...[value ?? name.slice(2)].filter((each) => each !== 'none'));
    else if (value !== undefined) {
      if (!addValued(flags, option, places) && !IRRELEVANT.test(name)) flags.dropped.push(`${name} ${value}`);
    } else if (name === '-I-') flags.quoteIncludes.push(...flags.includes.splice(0));
    else if (/^-f(no-)?lto(=|$)/.test(name)) flags.linkTime.push(name);
    else if (OF_CXX.test(name)) flags.ofCxx.push(name);
    else if (PROBED.test(name)) flags.probed.push(name);
    else if (WARNING.test(name)) flags.others.push(name);
    else if (name.startsWith('-') && !IRRELEVANT.test(name)) flags.dropped.push(name);
  }
  return flags;
}

/** As if `second` followed `first` on one command line. */
export function joinFlags(first: Flags, second: Partial<Flags>): Flags {
  const joined = { ...first };
  for (const key of Object.keys(second) as (keyof Flags)[]) joined[key] = [...first[key], ...(second[key] ?? [])];
  return joined;
}

/** Compilers warn of a macro that is defined twice, so only its last `-D` is passed on. */
function withoutRedefinitions(words: readonly string[]): string[] {
  const macros = words.map((word) => /^-D([\w$]+)/.exec(word)?.[1]);
  const last = new Map(macros.map((macro, i) => [macro, i]));
  return words.filter((_, i) => macros[i] === undefined || last.get(macros[i]) === i);
}

export function commandLine(flags: Flags): string[] {
  return [
    ...flags.probed,
    ...(flags.languages.at(-1) === 'c++' ? flags.ofCxx : []),
    ...flags.quoteIncludes.flatMap((folder) => ['-iquote', folder]),
    ...flags.includes.map((folder) => `-I${folder}`),
    ...flags.systemIncludes.flatMap((folder) => ['-isystem', folder]),
    ...flags.lastIncludes.flatMap((folder) => ['-idirafter', folder]),
    ...withoutRedefinitions(flags.others),
  ];
}
