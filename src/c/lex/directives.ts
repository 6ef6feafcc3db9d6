/** The directives of a file, indexed once so that every inclusion jumps straight over skipped arms. */
import type { SourceFile } from '../../project/model.js';
import type { Definition } from './definition.js';
import type { LexProblem, TokenTable } from './lexer.js';
import type { SourceToken, Sym } from './provenance.js';
import { CLOSE, DEFINED, NOT, NUMBER, OPEN, type Symbols } from './symbols.js';

const OPENERS = ['if', 'ifdef', 'ifndef'] as const;
/** Each of these ends the arm before it. */
const CLOSERS = ['elif', 'elifdef', 'elifndef', 'else', 'endif'] as const;
const INCLUDES = ['include', 'include_next', 'import'] as const;
const OTHERS = ['define', 'undef', 'embed', 'line', 'error', 'pragma', 'asm', 'endasm'] as const;
const KINDS = [...OPENERS, ...CLOSERS, ...INCLUDES, ...OTHERS];

const isAmong = (kinds: readonly DirectiveKind[], kind: DirectiveKind): boolean => kinds.includes(kind);

/** `unmatched` is an `#else` or the like with no `#if`. */
export type DirectiveKind = (typeof KINDS)[number] | 'ignored' | 'unknown' | 'unmatched';

const KIND_BY_NAME = new Map<string, DirectiveKind>([
  ...KINDS.map((kind) => [kind, kind] as const),
  ...['warning', 'ident', 'sccs', 'assert', 'unassert'].map((name) => [name, 'ignored'] as const),
]);

export class Directive {
  /** For an arm: the directive that ends it, the `#if` of its group, and the arm before it. */
  next: Directive | undefined = undefined;
  opener: Directive | undefined = undefined;
  previous: Directive | undefined = undefined;
  /** The innermost arm around it. */
  parent: Directive | undefined = undefined;
  definition: Definition | undefined = undefined;
  /** For an `#include` of a literal name: the file that it found when a pass last followed it. */
  included: LexedFile | undefined = undefined;
  /** Its place among the directives of the run. */
  id = 0;

  constructor(
    public kind: DirectiveKind,
    /** Its place among the directives of its file. */
    readonly index: number,
    readonly hash: SourceToken,
    /** The token after its last. */
    readonly end: SourceToken,
  ) {}

  /** The token after the directive's name. */
  get operand(): SourceToken {
    return this.hash + 2;
  }

  get includes(): boolean {
    return isAmong(INCLUDES, this.kind);
  }
}

export interface LexedFile {
  /** Its place among the files of the run. */
  readonly id: number;
  readonly file: SourceFile;
  readonly first: SourceToken;
  readonly end: SourceToken;
  /** An `#if` that the file leaves open is closed by an `endif` of no tokens. */
  readonly directives: readonly Directive[];
  /** The macro whose definition makes the whole file skipped, or 0. */
  readonly guard: Sym;
  readonly problem: LexProblem | undefined;
}

function kindAt(hash: SourceToken, end: SourceToken, { syms }: TokenTable, symbols: Symbols): DirectiveKind {
  if (hash + 1 === end) return 'ignored';
  const name = syms[hash + 1]!;
  const pragma = end === hash + 3 && symbols.spellings[name] === 'pragma' && symbols.spellings[syms[hash + 2]!];
  if (pragma === 'asm' || pragma === 'endasm') return pragma;
  return symbols.kinds[name] === NUMBER ? 'line' : (KIND_BY_NAME.get(symbols.spellings[name]!) ?? 'unknown');
}

export function indexDirectives(bounds: readonly number[], table: TokenTable, symbols: Symbols): Directive[] {
  const directives: Directive[] = [];
  let arm: Directive | undefined;
  const add = (kind: DirectiveKind, hash: SourceToken, end: SourceToken): void => {
    const directive = new Directive(kind, directives.length, hash, end);
    directives.push(directive);
    directive.parent = arm;
    if (isAmong(OPENERS, kind)) {
      arm = directive.opener = directive;
    } else if (isAmong(CLOSERS, kind)) {
      if (arm === undefined) {
        directive.kind = 'unmatched';
        return;
      }
      arm.next = directive;
      directive.previous = arm;
      directive.opener = arm.opener;
      directive.parent = arm.parent;
      arm = kind === 'endif' ? arm.parent : directive;
    }
  };
  for (let i = 0; i < bounds.length; i += 2) {
    add(kindAt(bounds[i]!, bounds[i + 1]!, table, symbols), bounds[i]!, bounds[i + 1]!);
  }
  while (arm !== undefined) add('endif', table.count, table.count);
  return directives;
}

/** Recognises `#ifndef X`, `#if !defined X` and `#if !defined(X)` around a whole file. */
export function guardOf(directives: readonly Directive[], first: SourceToken, end: SourceToken, syms: Int32Array): Sym {
  const opener = directives[0];
  if (opener?.hash !== first || opener.next?.kind !== 'endif' || opener.next.end !== end) return 0;
  const at = opener.operand;
  const length = opener.end - at;
  if (opener.kind === 'ifndef') return length === 1 ? syms[at]! : 0;
  if (opener.kind !== 'if' || syms[at] !== NOT || syms[at + 1] !== DEFINED) return 0;
  if (length === 3) return syms[at + 2]!;
  return length === 5 && syms[at + 2] === OPEN && syms[at + 4] === CLOSE ? syms[at + 3]! : 0;
}
