/**
 * What a call may read and change, through every function and macro that it reaches. Most of those never touch the
 * type and are never parsed, so this goes by their tokens, and takes the worst where tokens do not tell.
 */
import type { Word } from '../../c/grammar/words.js';
import type { Macro, Sources, Sym } from '../../c/lex/provenance.js';
import { type Definition, FileScope } from './file-scope.js';
import type { Lvalue, Phrases } from './phrases.js';

/** Besides these, an object is known by its name: `total`, or `.count` for that member of any struct. */
export const ANYTHING = '?';
export const POINTED_TO = '*';
export const SOME_MEMBER = '.';

export class Summary {
  /** Whether it reads more than its own variables. */
  reads = false;
  readonly writes = new Set<string>();
  /** The functions and macros that it names. */
  readonly callees = new Set<string>();
}

const LIBRARY = '^(?:__builtin_)?(?:__)?';
const COMPUTES = new RegExp(
  `${LIBRARY}(?:(?:fabs|sqrt|cbrt|pow|exp2?|log(?:2|10)?|a?(?:sin|cos|tan)h?|atan2|ceil|floor|trunc|l{0,2}round|fmod|fmin|` +
    'fmax|hypot|copysign|ldexp|nan|inf|huge_val)[fl]?|l{0,2}abs|bswap_?\\d+|[hn]to[hn][sl]|expect|constant_p|' +
    '(?:clz|ctz|popcount|parity|ffs)l{0,2}|offsetof|types_compatible_p|choose_expr|unreachable|object_size)$',
);
/** Nothing sees the changes of one that never returns. */
const ONLY_READS = new RegExp(
  `${LIBRARY}(?:str(?:n?len|n?(?:case)?cmp|r?chr|str|c?spn)|mem(?:cmp|chr)|ato(?:f|i|ll?)|ctype_\\w+|errno_location|` +
    'abort|trap|_?exit|assert_(?:fail|rtn|func)|' +
    'is(?:al(?:pha|num)|x?digit|space|upper|lower|print|punct|nan|inf|finite)|to(?:upp|low)er)$',
);
/** These call nothing of the project's, and reach its objects only through pointers. */
const USES_POINTERS = new RegExp(
  `${LIBRARY}(?:v?(?:f|s|sn)?(?:printf|scanf)|f?put[sc]|putchar|f?get[sc]|getchar|f?(?:read|write|open|close)|fflush|` +
    '(?:m|c|re)alloc|free|mem(?:cpy|move|set)|strn?(?:cpy|cat|dup)|strto(?:d|f|u?ll?)|time|clock|rand|' +
    'va_(?:start|arg|end|copy)|\\w+_overflow)(?:_chk)?$',
);

export class CallGraph {
  private known: FileScope | undefined;
  private readonly own = new Map<string, Summary>();
  private readonly whole = new Map<string, Summary>();

  /** `isGenerated` knows the functions of earlier runs' blocks, which only compute. */
  constructor(
    readonly sources: Sources,
    private readonly isGenerated: (name: string) => boolean,
  ) {}

  get scope(): FileScope {
    return (this.known ??= new FileScope(this.sources));
  }

  ofCall(name: string): Summary {
    if (!this.whole.has(name)) this.whole.set(name, this.closure(this.ownSummary(name)));
    return this.whole.get(name)!;
  }

  /** For statements whose macros are expanded. Their variables count as anyone's. */
  ofStatements(text: Phrases, first: number, last: number): Summary {
    const summary = new Summary();
    this.scan(text, first, last, summary, () => false);
    return this.closure(summary);
  }

  /** What storing into an object changes. */
  writesTo({ variable, member }: Partial<Lvalue>): string[] {
    const name = member ?? variable;
    if (!name) return [POINTED_TO];
    const own = member ? [`.${member.text}`, SOME_MEMBER] : [name.text];
    return this.scope.isAddressed(name) ? [...own, POINTED_TO] : own;
  }

  /** It ends at the first callee that may do anything, which in a large program is soon. */
  private closure(start: Summary): Summary {
    const total = new Summary();
    const reached = new Set([start]);
    for (const { reads, writes, callees } of reached) {
      total.reads ||= reads;
      for (const object of writes) total.writes.add(object);
      if (writes.has(ANYTHING)) break;
      for (const name of callees) reached.add(this.whole.get(name) ?? this.ownSummary(name));
    }
    return total;
  }

  private ownSummary(name: string): Summary {
    if (this.own.has(name)) return this.own.get(name)!;
    const summary = new Summary();
    this.own.set(name, summary);
    if (this.isGenerated(name)) return summary;
    const { sources, scope } = this;
    const sym = sources.intern(name);
    const functions = scope.functions.get(sym) ?? [];
    const macros = sources.definitionsOf(name);
    const isOurs = functions.some(({ body }) => sources.file(body).owned) || macros.some(({ file }) => file.owned);
    if (!isOurs && COMPUTES.test(name)) return summary;
    if (!isOurs && (ONLY_READS.test(name) || USES_POINTERS.test(name))) {
      summary.reads = true;
      if (!ONLY_READS.test(name)) summary.writes.add(POINTED_TO);
      return summary;
    }
    for (const definition of functions) this.scanFunction(definition, summary);
    for (const macro of macros) this.scanMacro(macro, summary);
    // A macro of one configuration may stand for a function that another takes from outside.
    if (functions.length === 0 && (macros.length === 0 || summary.callees.has(name))) summary.writes.add(ANYTHING);
    return summary;
  }

  private scanFunction({ first, body, last }: Definition, summary: Summary): void {
    const { text, names } = this.scope;
    const parameters = new Set<Sym>();
    const locals = new Set<Sym>();
    /** Every name in a declaration that says `static` or `extern`. */
    const lasting = new Set<Sym>();
    for (let token = first, depth = 0, lastingAt = -1; token < last; token++) {
      const { kind, sym, text: spelling } = text.word(token);
      depth += Number(kind === '{') - Number(kind === '}');
      if (kind === 'storage' && spelling !== 'register' && token > body) lastingAt = depth;
      else if (kind === ';' && depth <= lastingAt) lastingAt = -1;
      if (kind !== 'identifier') continue;
      if (lastingAt >= 0) lasting.add(sym);
      const before = text.word(token - 1);
      const declares = before.specifier || before.kind === 'identifier' || before.kind === '*';
      if (token < body && declares && [',', ')', '[', '('].includes(text.kind(token + 1))) parameters.add(sym);
      else if ((declares || before.kind === ',') && !names.has(sym)) locals.add(sym);
    }
    const isLocal = ({ sym, text: name }: Word): boolean =>
      (parameters.has(sym) || (!lasting.has(sym) && locals.has(sym))) && this.sources.definitionsOf(name).length === 0;
    this.scan(text, body, last, summary, isLocal);
  }

  private scanMacro({ bodyStart, bodyEnd, parameters = [] }: Macro, summary: Summary): void {
    const { text } = this.scope;
    const isParameter = (word: Word): boolean => parameters.includes(word.text);
    this.scan(text, bodyStart, bodyEnd - 1, summary, () => false, isParameter);
    // It may stand for a function's name, as in `#define now clock_now`.
    const { kind, text: name } = text.word(bodyEnd - 1);
    const isAlias = parameters.length === 0 && bodyEnd > bodyStart && kind === 'identifier';
    if (isAlias && this.sources.definitionsOf(name).length === 0 && !/^[A-Z\d_]+$/.test(name))
      summary.callees.add(name);
  }

  private scan(
    text: Phrases,
    first: number,
    last: number,
    summary: Summary,
    isLocal: (word: Word) => boolean,
    isParameter: (word: Word) => boolean = () => false,
  ): void {
    const { sources, scope } = this;
    const { writes, callees } = summary;
    const store = (end: number, dereferenced: boolean): void => {
      const { first: start, variable, member } = text.lvalueAt(end);
      const name = member ?? variable;
      const isMade = name && (sources.definitionsOf(name.text).length > 0 || text.word(end - 1).text === '##');
      if (isMade) writes.add(ANYTHING);
      else if (dereferenced || (name && isParameter(name))) writes.add(POINTED_TO);
      else if (text.kind(start) === '{' || text.kind(start) === ',' || (variable && isLocal(variable))) return;
      else for (const object of this.writesTo({ variable, member })) writes.add(object);
    };
    for (let at = first; at <= last && !writes.has(ANYTHING); at++) {
      const word = text.word(at);
      const { kind } = word;
      if ((word.keyword ?? word).kind === 'asm' || word.text === 'include') writes.add(ANYTHING);
      else if (kind === 'identifier' && !text.isMember(at)) {
        const isCall = text.kind(at + 1) === '(' && !word.keyword && word.text !== 'defined';
        if (isLocal(word) || isParameter(word)) {
          if (isCall) writes.add(ANYTHING);
        } else if (isCall || sources.definitionsOf(word.text).length > 0) callees.add(word.text);
        else summary.reads ||= !scope.typedefs.has(word.sym);
      } else if (kind === '->' || kind === '[' || (kind === '*' && !/^(identifier|number)$/.test(text.kind(at - 1))))
        summary.reads ||= kind !== '*' || !text.endsOperand(at - 1) || this.isCast(text, at - 1);
      else if (kind === '(' && at > first && this.callsPointer(text, at)) writes.add(ANYTHING);
      else if (kind === 'step') {
        const isPostfix = at > first && text.endsOperand(at - 1) && text.kind(at + 1) !== 'identifier';
        if (isPostfix && text.kind(at + 1) !== '*') store(at - 1, false);
        else if (text.kind(at + 1) === '*') writes.add(isPostfix ? ANYTHING : POINTED_TO);
        else store(text.operandEnd(at), false);
      } else if (kind === 'compound-assignment' || (kind === '=' && text.kind(at + 1) !== '{'))
        store(at - 1, this.followsIndirection(text, text.lvalueAt(at - 1).first));
    }
  }

  /** Whether a `*` stands before the expression, and is not that of `char *p = …`. */
  private followsIndirection(text: Phrases, first: number): boolean {
    let at = first - 1;
    while (text.kind(at) === 'step' || (text.kind(at) === ')' && !text.endsCondition(at)))
      at = (text.kind(at) === ')' ? text.partner(at) : at) - 1;
    if (text.kind(at) !== '*') return false;
    while (text.kind(at) === '*') at--;
    const { specifier, sym } = text.word(at);
    return !specifier && !this.scope.typedefs.has(sym) && !/^(struct|union|enum)$/.test(text.kind(at - 1));
  }

  private isCast(text: Phrases, close: number): boolean {
    if (text.kind(close) !== ')') return false;
    const { specifier, sym, keyword } = text.word(text.partner(close) + 1);
    return specifier || keyword?.kind === 'typeof' || this.scope.typedefs.has(sym);
  }

  private callsPointer(text: Phrases, open: number): boolean {
    const before = text.kind(open - 1);
    if (before === 'identifier') return text.isMember(open - 1);
    return before === ']' || (before === ')' && !text.endsCondition(open - 1) && !this.isCast(text, open - 1));
  }
}
