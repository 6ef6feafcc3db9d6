/**
 * Finds what may stand among a declaration's specifiers in any build. The parser saw one build, in which part of it
 * was skipped, or expanded to nothing:
 *
 *     #ifdef SMALL_STACK
 *     static
 *     #endif
 *     EXPORT unsigned when, calls;
 *
 * So this goes back through every arm and every definition of a macro, to the end of what came before. A word that it
 * does not know for a specifier only ever keeps a declaration from being split.
 */
import { cached } from '../../base/collections.js';
import { type Kind, Vocabulary } from '../../c/grammar/words.js';
import type { Directive } from '../../c/lex/directives.js';
import { AFTER_ALL, type Sources, type SourceToken } from '../../c/lex/provenance.js';
import { textsOf } from '../../c/outline/tree.js';

/** What a run of text may end in, after its last `;` or brace. */
export interface Tail {
  /** Its first token. `AFTER_ALL` if it has none. */
  readonly first: SourceToken;
  /** Whether it may have a word such as `long`, which makes another type of the one beside it. */
  readonly hasType: boolean;
  /** Whether it may have a storage class or `inline`, and whether a qualifier. */
  readonly hasStorage: boolean;
  readonly hasQualifier: boolean;
  /** Whether it may have `const static`, or the like. GCC warns of each declaration in that order. */
  readonly hasLateStorage: boolean;
  /** Whether it may be anything but storage classes, qualifiers and attributes, which can be written twice. */
  readonly isUnknown: boolean;
  /** Whether in some build the run has a `;` or a brace, and whether in some it has none. */
  readonly isClosed: boolean;
  readonly isOpen: boolean;
}

const NOTHING: Tail = {
  first: AFTER_ALL,
  hasType: false,
  hasStorage: false,
  hasQualifier: false,
  hasLateStorage: false,
  isUnknown: false,
  isClosed: false,
  isOpen: false,
};
const OPEN: Tail = { ...NOTHING, isOpen: true };
const CLOSED: Tail = { ...NOTHING, isClosed: true };

const either = (a: Tail, b: Tail): Tail => ({
  first: Math.min(a.first, b.first),
  hasType: a.hasType || b.hasType,
  hasStorage: a.hasStorage || b.hasStorage,
  hasQualifier: a.hasQualifier || b.hasQualifier,
  hasLateStorage: a.hasLateStorage || b.hasLateStorage,
  isUnknown: a.isUnknown || b.isUnknown,
  isClosed: a.isClosed || b.isClosed,
  isOpen: a.isOpen || b.isOpen,
});

/** `[` is an attribute of C23, and the string is that of `extern "C"`. */
const REPEATABLE: readonly Kind[] = [
  'storage',
  'qualifier',
  'atomic',
  'inline',
  'ignored',
  'attribute',
  'alignas',
  'extension',
  '[',
  'string',
];

/** The pragmas that are known not to be about the declaration after them. */
const STANDS_APART = /^(once|pack|(push|pop)_macro|warning|mark|(end)?region|hdrstop|GCC|clang diagnostic)\b/;

export class Specifiers {
  private readonly atDirectives = new Map<Directive, Tail>();
  private readonly ofMacros = new Map<string, Tail>();

  constructor(private readonly sources: Sources) {}

  /** What stands before a token of a file, and belongs to its declaration. */
  before(token: SourceToken): Tail {
    return this.inFile(token - 1, this.sources.lexedAt(token).first);
  }

  /** The same for the tokens from `first` to `last`, among which is no directive. */
  between(first: SourceToken, last: SourceToken): Tail {
    return last < first ? OPEN : this.ending(last, first, (at) => this.between(first, at));
  }

  private inFile(last: SourceToken, first: SourceToken): Tail {
    if (last < first) return OPEN;
    if (!this.sources.inDirective(last)) return this.ending(last, first, (at) => this.inFile(at, first));
    const directive = this.sources.directiveBefore(last)!;
    return cached(this.atDirectives, directive, () => this.atDirective(directive, first));
  }

  private atDirective(directive: Directive, first: SourceToken): Tail {
    const { kind, hash, opener, operand, end } = directive;
    if (directive.includes) return CLOSED;
    const above = (): Tail => this.inFile((opener?.hash ?? hash) - 1, first);
    if (kind === 'pragma' && !STANDS_APART.test(textsOf(this.sources, operand, end).join(' ')))
      return either({ ...NOTHING, first: hash, isUnknown: true }, above());
    if (kind !== 'endif') return above();
    let tail = directive.previous!.kind === 'else' ? NOTHING : above();
    for (let arm = directive.previous; arm; arm = arm.previous) {
      const isComment = textsOf(this.sources, arm.operand, arm.end).join() === '0';
      if (!isComment) tail = either(tail, this.inFile(arm.next!.hash - 1, first));
    }
    return tail;
  }

  /** The word or invocation that ends at `last`, with what `earlier` finds before it. */
  private ending(last: SourceToken, first: SourceToken, earlier: (last: SourceToken) => Tail): Tail {
    const kind = this.kindAt(last);
    if (kind === ';' || kind === '{' || kind === '}' || kind === ':') return CLOSED;
    // Only one declaration fits after `for (`.
    if (kind === '(' || kind === ',') return { ...CLOSED, isUnknown: true };
    const start = this.startOf(last, first);
    const own = this.meaningOf(start, last);
    if (!own.isOpen) return own;
    const before = earlier(start - 1);
    const hasLateStorage = own.hasLateStorage || (own.hasStorage && before.hasQualifier);
    return either({ ...own, hasLateStorage, isOpen: false }, before);
  }

  private meaningOf(start: SourceToken, last: SourceToken): Tail {
    const { sources } = this;
    const word = Vocabulary.of(sources).word(sources.sym(start));
    if (word.kind !== 'identifier' || sources.definitionsOf(word.text).length === 0) {
      const { kind, text } = word.keyword ?? word;
      const isUnknown = !REPEATABLE.includes(kind) || text === '__pragma';
      // `f(a)` ends the head of an old-style definition.
      const isCall = kind === 'identifier' && start < last;
      const hasStorage = kind === 'storage' || kind === 'inline';
      const hasQualifier = kind === 'qualifier' || kind === 'atomic';
      return {
        ...(isCall ? CLOSED : OPEN),
        first: start,
        hasType: kind === 'basic',
        hasStorage,
        hasQualifier,
        isUnknown,
      };
    }
    const body = this.ofMacro(word.text);
    // `BEGIN_DECLS` is `extern "C" {` or nothing. It is no part of the declaration after it.
    if (body.isClosed && body.first === AFTER_ALL) return body;
    const hasType = body.hasType || (body.isUnknown && this.between(start + 2, last - 1).hasType);
    return { ...body, first: start, hasType, isUnknown: body.isUnknown || body.isClosed };
  }

  private ofMacro(name: string): Tail {
    if (!this.ofMacros.has(name)) {
      // A macro that leads back to itself is an ordinary name there.
      this.ofMacros.set(name, { ...OPEN, isUnknown: true });
      const bodies = this.sources
        .definitionsOf(name)
        .map(({ bodyStart, bodyEnd }) => this.between(bodyStart, bodyEnd - 1));
      this.ofMacros.set(name, bodies.reduce(either));
    }
    return this.ofMacros.get(name)!;
  }

  /** The name before the parentheses that close at `last`, or the `[` of such brackets, or else `last` itself. */
  private startOf(last: SourceToken, first: SourceToken): SourceToken {
    const close = this.kindAt(last);
    if (close !== ')' && close !== ']') return last;
    const open = close === ')' ? '(' : '[';
    for (let at = last, depth = 0; at >= first; at--) {
      depth += Number(this.kindAt(at) === close) - Number(this.kindAt(at) === open);
      if (depth === 0)
        return open === '(' && at > first && !this.sources.inDirective(at - 1) === !this.sources.inDirective(at)
          ? at - 1
          : at;
    }
    return last;
  }

  private kindAt(token: SourceToken): Kind {
    return Vocabulary.of(this.sources).word(this.sources.sym(token)).kind;
  }
}
