/**
 * Respells raw text for tree-sitter-c, which knows no typedef name, no macro and few vendor words:
 *
 *     LOCAL u8 __attribute__((hot)) f(const node *n) { FOR_EACH(n) sum += (u8)*n->p; }
 *     static long x(long *x) { while (x) x += (long)*x->x; }
 *
 * Every type becomes `long`, since the grammar takes any number of those in a row. Where no type can stand, as after
 * `->` or `struct`, it takes `long` for a name.
 */
import { type Kind, Vocabulary } from '../grammar/words.js';
import type { Macro, Sources, Sym } from '../lex/provenance.js';
import { CLOSE, COMMA, OPEN, OPEN_BRACE, PASTE } from '../lex/symbols.js';
import { type Form, type Node, parseTokens, tokensFrom } from './tree.js';

/** A stand-in that ends in this also replaces the parentheses after it, with what they hold. */
const ARGUMENTS = '()';

const STAND_INS: Partial<Record<Kind, string>> = {
  number: '0',
  character: '0',
  string: '""',
  basic: 'long',
  'auto-type': 'long',
  typeof: `long${ARGUMENTS}`,
  'bit-int': `long${ARGUMENTS}`,
  attribute: ARGUMENTS,
  alignas: ARGUMENTS,
  qualifier: '',
  inline: '',
  ignored: '',
  extension: '',
};

/** The spellings without which text can only read: it calls nothing, stores nothing and takes no address. */
export const ACTS = /^(\(|\+\+|--|&|([-+*/%&|^]|<<|>>)?=|_*asm_*)$/;

/** Whether a macro's argument is no expression and changes nothing: `char *`, `struct s`, `int (*)(int)`, `<=`. */
function isInert(spellings: readonly string[]): boolean {
  const text = spellings.join(' ');
  if (spellings.some((spelling) => ACTS.test(spelling))) return /^[\w *]+ \( \* \) \([\w *,]*\)$/.test(text);
  return /([-+*/%<>=|^;]|\w \w+)$/.test(text);
}

export class Speller {
  private readonly standIns = new Map<Sym, string>();

  constructor(
    private readonly sources: Sources,
    private readonly isType: (name: Sym) => boolean,
  ) {}

  parse(tokens: readonly number[], form: Form, symAt = (token: number) => this.sources.sym(token)): Node[] {
    const { kept, spellings } = this.respell(tokens, symAt, form !== 'declarations');
    return parseTokens(kept, spellings, form);
  }

  /** A keyword keeps its meaning, though some build may have `#define double long`. */
  isMacro(sym: Sym): boolean {
    const { kind, text } = Vocabulary.of(this.sources).word(sym);
    return kind === 'identifier' && this.sources.definitionsOf(text).length > 0;
  }

  private takesWords(callee: Sym): boolean {
    return this.isMacro(callee) || /^(__builtin_|va_arg$)/.test(this.sources.spelling(callee));
  }

  private respell(tokens: readonly number[], symAt: (token: number) => Sym, inBody = false) {
    const [kept, spellings]: [number[], string[]] = [[], []];
    /** For each open parenthesis: where its current argument starts, if it is that of a macro or builtin. */
    const starts: (number | undefined)[] = [];
    let [depth, dropsArguments] = [0, false];
    for (const token of tokens) {
      const sym = symAt(token);
      if (depth > 0 || (dropsArguments && sym === OPEN)) {
        depth += Number(sym === OPEN) - Number(sym === CLOSE);
        dropsArguments = false;
        continue;
      }
      const start = sym === COMMA || sym === CLOSE ? starts.pop() : undefined;
      // Such an argument may still read, so its stand-in is a read through a pointer.
      if (start !== undefined && isInert(spellings.slice(start))) {
        spellings.splice(start, Infinity, '*0');
        kept.length = spellings.length;
      }
      // In a head, as in `API(char *) f(void)`, the grammar expects the type.
      inBody ||= sym === OPEN_BRACE;
      const isWords = sym === OPEN ? inBody && spellings.at(-1) === 'x' && this.takesWords(symAt(kept.at(-1)!)) : start;
      if (sym === OPEN || sym === COMMA) starts.push(isWords ? spellings.length + 1 : undefined);
      // The `##` stands for the name that `a ## b` makes. That of `, ## args` makes none.
      const isPasted = symAt(token - 1) === PASTE;
      if (sym === PASTE && spellings.at(-1) !== ',') {
        kept.pop();
        spellings.pop();
      }
      const standIn = isPasted ? '' : sym === PASTE ? 'x' : this.standInFor(sym);
      // The grammar lacks GNU's `goto *p`.
      if (standIn === '*' && spellings.at(-1) === 'goto') spellings.splice(-1, 1, 'return');
      dropsArguments = standIn.endsWith(ARGUMENTS);
      const spelling = dropsArguments ? standIn.slice(0, -ARGUMENTS.length) : standIn;
      if (spelling === '') continue;
      kept.push(token);
      spellings.push(spelling);
    }
    return { kept, spellings };
  }

  private standInFor(sym: Sym): string {
    if (this.standIns.has(sym)) return this.standIns.get(sym)!;
    // A macro that leads back to itself is an ordinary name there.
    this.standIns.set(sym, 'x');
    const word = Vocabulary.of(this.sources).word(sym);
    // `far` and `huge` are more often variables than keywords.
    const { kind, text } = word.keyword && word.keyword.kind !== 'ignored' ? word.keyword : word;
    // `#x` becomes `"" x`, which the grammar takes for one string.
    const standIn = kind === 'identifier' ? this.forName(sym) : text === '#' ? '""' : (STAND_INS[kind] ?? text);
    this.standIns.set(sym, standIn);
    return standIn;
  }

  /** A macro is an ordinary name, unless all its definitions are specifiers, strings or the heads of loops. */
  private forName(name: Sym): string {
    const { sources } = this;
    const macros = sources.definitionsOf(sources.spelling(name));
    if (this.isType(name)) return 'long';
    if (macros.length === 0) return 'x';
    const spell = ({ bodyStart, bodyEnd }: Macro): string =>
      this.respell(tokensFrom(bodyStart, bodyEnd), (token) => sources.sym(token)).spellings.join(' ');
    const bodies = macros.map(spell);
    const areAll = (pattern: RegExp): boolean => bodies.every((body) => pattern.test(body));
    if (macros.some(({ parameters }) => parameters)) {
      if (areAll(/^(for|while|if) \([^{]*\)$/)) return 'while';
      // `TEXT(__LINE__)` may stand among the parts of a string, where no call can.
      if (areAll(/^""( x)?( ""( x)?)*$/)) return `""${ARGUMENTS}`;
      return areAll(/^$/) && macros.some(({ bodyStart, bodyEnd }) => bodyEnd > bodyStart) ? ARGUMENTS : 'x';
    }
    if (areAll(/^(long|struct x)( long| \*)*$/)) return 'long';
    return areAll(/^(static|extern|;)?$/) ? (bodies.find((body) => body) ?? '') : 'x';
  }
}
