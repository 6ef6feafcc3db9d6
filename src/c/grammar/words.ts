/** What each spelling means to the grammar. Synonyms such as `__const` and `const` share a meaning. */
import { cached } from '../../base/collections.js';
import { PRECEDENCE } from '../lex/operators.js';
import { END, type Sources, type Sym } from '../lex/provenance.js';
import type { Piece } from './shapes.js';

export type Kind =
  keyof typeof RESERVED_GROUPS | ',' | 'end' | 'identifier' | 'number' | 'character' | 'string' | 'stray';

export interface Word {
  readonly sym: Sym;
  readonly kind: Kind;
  /** For a keyword or punctuator, its usual spelling. */
  readonly text: string;
  /** Whether it is a keyword that can start a declaration. */
  readonly specifier: boolean;
  /** Whether it is a keyword that only a statement has. */
  readonly statement: boolean;
  /** Its part in an expression's shape, when it stands between two operands. */
  readonly infix: Piece | undefined;
  /** For a name that only some dialects reserve, the keyword that it is in those. */
  readonly keyword: Word | undefined;
}

/** In these tables, commas part the groups of synonyms. The first spelling of a group is the usual one. */
const SPECIFIERS = {
  storage: 'typedef, extern, static, auto, register, _Thread_local __thread thread_local, constexpr',
  qualifier: 'const __const __const__, volatile __volatile __volatile__, restrict __restrict __restrict__',
  basic: `void, char __int8, short __int16, int __int32, long, float, double, signed __signed __signed__, unsigned,
    _Bool, _Complex __complex __complex__, __int64, __int128`,
  inline: 'inline __inline __inline__ _inline __forceinline',
  ignored: `_Noreturn, _Nullable _Nonnull _Null_unspecified, __cdecl _cdecl cdecl pascal __stdcall _stdcall __fastcall
    __thiscall __vectorcall, __ptr32 __ptr64 __w64 __unaligned __sptr __uptr, __far _far far __near _near near __huge
    huge, __interrupt _interrupt interrupt __irq __ramfunc __no_init __root __reentrant, __flash __memx __eeprom
    __code __data __xdata xdata __idata idata __pdata pdata __seg_fs __seg_gs`,
  attribute: '__attribute__ __attribute, __declspec _declspec, __pragma _Pragma',
  struct: 'struct',
  union: 'union',
  enum: 'enum',
  typeof: 'typeof __typeof __typeof__, typeof_unqual __typeof_unqual __typeof_unqual__',
  atomic: '_Atomic',
  alignas: '_Alignas alignas',
  'auto-type': '__auto_type',
  'bit-int': '_BitInt _ExtInt',
};

const STATEMENTS = {
  if: 'if',
  else: 'else',
  while: 'while',
  do: 'do',
  for: 'for',
  switch: 'switch',
  case: 'case',
  goto: 'goto',
  jump: 'break, continue',
  return: 'return',
  defer: '_Defer',
};

const RESERVED_GROUPS = {
  ...SPECIFIERS,
  ...STATEMENTS,
  extension: '__extension__',
  asm: 'asm __asm __asm__ _asm',
  'static-assert': '_Static_assert static_assert',
  sizeof: 'sizeof',
  countof: '_Countof',
  limit: '_Minof, _Maxof',
  alignof: '_Alignof __alignof __alignof__ alignof',
  generic: '_Generic',
  'complex-part': '__real__ __real, __imag__ __imag',
  default: 'default',
  label: '__label__',
  '(': '(',
  ')': ')',
  '[': '[ <:',
  ']': '] :>',
  '{': '{ <%',
  '}': '} %>',
  ';': ';',
  ':': ':',
  '?': '?',
  '.': '.',
  '->': '->',
  '...': '...',
  '=': '=',
  '*': '*',
  '&&': '&&',
  sign: '+, -, &',
  not: '!, ~',
  step: '++, --',
  binary: '/, %, <<, >>, <, <=, >, >=, ==, !=, ^, |, ||',
  'compound-assignment': '+=, -=, *=, /=, %=, &=, |=, ^=, <<=, >>=',
};

/** Keywords in some dialects only. `Cursor` takes one as such if it is undeclared and stands where a keyword can. */
const CONTEXTUAL = new Set(
  `inline _inline restrict asm _asm typeof typeof_unqual alignas alignof static_assert thread_local constexpr cdecl
  pascal far _far near _near huge interrupt _interrupt __interrupt __irq __root __flash __code __data xdata __xdata
  idata __idata pdata __pdata __far __near __huge`.split(/\s+/),
);

/** The letter for each level of `PRECEDENCE`. The comma operator has none, since the parser handles it. */
const INFIX: readonly (Piece | undefined)[] = [undefined, '?', 'o', 'a', '|', '^', '&', 'e', '<', 's', '+', '*'];

const RESERVED = new Map<string, { kind: Kind; text: string }>([[',', { kind: ',', text: ',' }]]);
for (const [kind, groups] of Object.entries(RESERVED_GROUPS) as [Kind, string][]) {
  for (const group of groups.split(',')) {
    const spellings = group.trim().split(/\s+/);
    for (const spelling of spellings) RESERVED.set(spelling, { kind, text: spellings[0]! });
  }
}

function word(sym: Sym, kind: Kind, text: string, keyword?: Word): Word {
  const infix = kind === 'compound-assignment' || kind === '=' ? '=' : INFIX[(PRECEDENCE.get(text) ?? 1) - 1];
  return { sym, kind, text, specifier: kind in SPECIFIERS, statement: kind in STATEMENTS, infix, keyword };
}

function classify(sym: Sym, spelling: string): Word {
  const reserved = RESERVED.get(spelling);
  if (reserved) {
    const meaning = word(sym, reserved.kind, reserved.text);
    return CONTEXTUAL.has(spelling) ? word(sym, 'identifier', spelling, meaning) : meaning;
  }
  if (/^\.?\d/.test(spelling)) return word(sym, 'number', spelling);
  if (spelling.length > 1 && spelling.endsWith('"')) return word(sym, 'string', spelling);
  if (spelling.length > 2 && spelling.endsWith("'")) return word(sym, 'character', spelling);
  return word(sym, /^(?:[A-Za-z_$\u0080-\uffff]|\\[uU])/.test(spelling) ? 'identifier' : 'stray', spelling);
}

/** The words of one run, classified on first sight. */
export class Vocabulary {
  private static readonly known = new WeakMap<Sources, Vocabulary>();
  private readonly words: (Word | undefined)[] = [word(END, 'end', 'end of file')];

  private constructor(private readonly sources: Sources) {}

  static of(sources: Sources): Vocabulary {
    return cached(Vocabulary.known, sources, () => new Vocabulary(sources));
  }

  word(sym: Sym): Word {
    return this.words[sym] ?? this.learn(sym);
  }

  private learn(sym: Sym): Word {
    // Filling the gap keeps the array dense, and so fast to index.
    while (this.words.length < sym) this.words.push(undefined);
    return (this.words[sym] = classify(sym, this.sources.spelling(sym)));
  }
}
