/**
 * Reads compiler flags. They may come from a file in a freshly cloned tree, so they pass through an allowlist:
 * whatever is not known to be harmless never reaches the compiler.
 */
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { split } from 'shlex';
import { decode, displayText } from './encoding.js';
import { kindOf } from './paths.js';

/** Every path in here is absolute, but for a forced include that must be searched for. */
export interface Flags {
  /** Those that bear on predefined macros, type sizes or the compiler's own include folders. */
  readonly probed: string[];
  /** Warnings, macros and forced includes. */
  readonly others: string[];
  readonly quoteIncludes: string[];
  readonly includes: string[];
  readonly systemIncludes: string[];
  readonly lastIncludes: string[];
  readonly definitions: string[];
  readonly forcedIncludes: string[];
  /** Left out, although they might matter. */
  readonly dropped: string[];
  readonly missingResponseFiles: string[];
}

const MAX_RESPONSE_FILES = 200;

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
  'fp-(contract|model)',
  'excess-precision',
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
  '^(-std=[\\w:]+|-ansi|-trigraphs|-undef|-pthread|-nostd(lib)?inc|-O(\\d|[sgz]|fast)?|-m(?!llvm|mlir|odule)[\\w.+=,-]+' +
    `|-f(no-)?(${FEATURES.join('|')})(=[\\w.,-]+)?)$`,
);
const WARNING = /^(-w|-pedantic(-errors)?|-W[\w+#-]*(=[\w+#-]*)?)$/;
const IRRELEVANT = new RegExp(
  '^-([cESsvH]$|[oMglLTux]|W[la],|pipe|static|shared|rdynamic|(no-)?pie|nostdlib|nostartfiles|-$|Qunused' +
    '|f(no-)?(lto|fat-lto|diagnostics|color|message-length|(debug|file|macro)-prefix-map|syntax-only|use-ld))',
);
/** Flags that are left out together with the next word. */
const WITH_OPERAND =
  /^-([oxlLTuzB]|M[FTQJ]|X\w+|mllvm|mmlir|wrapper|-?specs|-param|-config|include-pch|ivfsoverlay|aux-info|dump\w+)$/;
const VALUED =
  /^(-[DUI]|-i(?:quote|system|dirafter|nclude|macros|sysroot)|--(?:sysroot|target|include)=?|-target$|-arch$)(.*)$/s;

/** Splits as a POSIX shell would, expanding nothing. Undefined if a quote is left open. */
export function splitWords(line: string): string[] | undefined {
  try {
    return split(line);
  } catch {
    return undefined;
  }
}

function readResponseFile(path: string): string[] | undefined {
  try {
    if (kindOf(path) !== 'file') return undefined;
    const file = decode(readFileSync(path));
    return splitWords(displayText(file, file.text));
  } catch {
    return undefined;
  }
}

/** Opens response files, and takes out what `-Wp,` and its kin pass on, so that the allowlist sees all of it. */
function flatten(words: readonly string[], directory: string, missing: string[]): string[] {
  let budget = MAX_RESPONSE_FILES;
  const expand = (word: string): string[] => {
    if (word === '-Xclang' || word === '-Xpreprocessor') return [];
    if (word.startsWith('-Wp,')) return word.split(',').slice(1).flatMap(expand);
    if (!word.startsWith('@')) return [word];
    const path = resolve(directory, word.slice(1));
    const inner = budget-- > 0 ? readResponseFile(path) : undefined;
    if (!inner) missing.push(path);
    return inner?.flatMap(expand) ?? [];
  };
  return words.flatMap(expand);
}

/** Returns whether the value is acceptable. */
function addValued(flags: Flags, name: string, value: string, directory: string): boolean {
  const folders = new Map([
    ['-I', flags.includes],
    ['-iquote', flags.quoteIncludes],
    ['-isystem', flags.systemIncludes],
    ['-idirafter', flags.lastIncludes],
  ]).get(name);
  if (value === '' || value.startsWith('-') || value.includes('\0')) return false;
  if (folders) {
    folders.push(resolve(directory, value));
  } else if (name === '-D' || name === '-U') {
    const [, macro, body = '1'] = /^([A-Za-z_$][\w$]*(?:\([^)\n]*\))?)(?:=(.*))?$/.exec(value) ?? [];
    if (macro === undefined) return false;
    const line = name === '-D' ? `#define ${macro} ${body}\n` : `#undef ${macro}\n`;
    flags.definitions.push(Buffer.from(line).toString('latin1'));
    flags.others.push(name + value);
  } else if (name.endsWith('sysroot')) {
    const folder = resolve(directory, value);
    flags.probed.push(...(name === '-isysroot' ? [name, folder] : [`--sysroot=${folder}`]));
  } else if (name.endsWith('target') || name === '-arch') {
    if (!/^\w[\w.-]*$/.test(value)) return false;
    flags.probed.push(...(name === '-arch' ? [name, value] : [`--target=${value}`]));
  } else {
    const path = resolve(directory, value);
    const file = kindOf(path) === 'file' || value.startsWith('@') ? path : value;
    flags.forcedIncludes.push(file);
    flags.others.push(name === '-imacros' ? name : '-include', file);
  }
  return true;
}

export function parseFlags(words: readonly string[], directory: string): Flags {
  const flags: Flags = {
    probed: [],
    others: [],
    quoteIncludes: [],
    includes: [],
    systemIncludes: [],
    lastIncludes: [],
    definitions: [],
    forcedIncludes: [],
    dropped: [],
    missingResponseFiles: [],
  };
  const flat = flatten(words, directory, flags.missingResponseFiles);
  for (let i = 0; i < flat.length; i++) {
    const word = flat[i]!.replace(/^--std=/, '-std=');
    const [, name, joined] = VALUED.exec(word) ?? [];
    if (WITH_OPERAND.test(word)) {
      i++;
      if (!IRRELEVANT.test(word)) flags.dropped.push(word);
    } else if (name !== undefined) {
      if (!addValued(flags, name.replace(/=$/, ''), joined || (flat[++i] ?? ''), directory)) flags.dropped.push(word);
    } else if (PROBED.test(word)) {
      flags.probed.push(word);
    } else if (WARNING.test(word)) {
      flags.others.push(word);
    } else if (word.startsWith('-') && !IRRELEVANT.test(word)) {
      flags.dropped.push(word);
    }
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
    ...flags.quoteIncludes.flatMap((folder) => ['-iquote', folder]),
    ...flags.includes.map((folder) => `-I${folder}`),
    ...flags.systemIncludes.flatMap((folder) => ['-isystem', folder]),
    ...flags.lastIncludes.flatMap((folder) => ['-idirafter', folder]),
    ...withoutRedefinitions(flags.others),
  ];
}
