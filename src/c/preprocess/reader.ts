/** Reads the file text of a unit and carries out its directives (C11 6.10). */
import { type Diagnostic, type DiagnosticId, diagnostic } from '../../base/diagnostics/index.js';
import type { Options, Project } from '../../project/model.js';
import { ArmSet } from '../lex/arm-set.js';
import { Computed } from './computed.js';
import { Conditionals } from './conditionals.js';
import type { Definition } from '../lex/definition.js';
import type { Directive, LexedFile } from '../lex/directives.js';
import { Expander, type Input } from '../macros/expander.js';
import { literalHeaderName, type Search } from './includes.js';
import { type HeaderWatcher, type Inclusion, Inclusions } from './inclusions.js';
import { DIALECT, IN_DIRECTIVE, PLAIN, SPACE } from '../lex/lexer.js';
import { LIMITS } from '../lex/limits.js';
import type { Configuration, MacroTable } from '../macros/macro-table.js';
import { problemOf } from '../lex/problems.js';
import type { SourceToken, Sym } from '../lex/provenance.js';
import { type FrameRecord, MADE, type Records, type TokenRecord } from '../macros/records.js';
import type { SourceStore } from '../lex/sources.js';
import type { Skipping } from '../skipping.js';
import { IDENTIFIER } from '../lex/symbols.js';
import type { Workspace } from './workspace.js';

export interface ReaderSettings {
  readonly options: Options;
  readonly configuration?: Configuration | undefined;
  readonly skipping?: Skipping;
  /** Set for a fragment that is read in the middle of a unit, whose macros it keeps. No flags are applied. */
  readonly continues?: boolean;
}

export class Reader implements Input {
  readonly expander: Expander;
  readonly diagnostics: Diagnostic[] = [];
  readonly options: Options;
  readonly inclusions: Inclusions;
  current!: Inclusion;
  /** The arms taken in owned files, as a set and in order. */
  readonly taken = new ArmSet();
  readonly arms: Directive[] = [];
  /** The project's function-like macros that were defined, and those that `Configuration.ignores` passed over. */
  readonly optional: Definition[] = [];
  readonly ignored: Definition[] = [];
  /** `Skipping.declaration` or `Skipping.statement`, set by `Skipper` while one may start at the next token. */
  offer: ((first: SourceToken) => SourceToken | undefined) | undefined = undefined;

  private readonly sources: SourceStore;
  private readonly records: Records;
  private readonly macros: MacroTable;
  private readonly conditionals: Conditionals;
  private readonly computed: Computed;
  /** The files that make up the unit, last first. */
  private readonly pending: LexedFile[];
  /** The next token, and the next directive or the end of the file. */
  private at = 0;
  private stop = 0;
  private frame: FrameRecord = 0;
  /** Whether the directive under way lies among the arguments of a macro. */
  private inInvocation = false;
  /** Set while the directives in skipped text are carried out. */
  private skimming = false;
  /** How many pending files count only for their macros, as with `-imacros`, and whether the present one does. */
  private macroFiles = 0;
  private macrosOnly = false;
  private readonly configuration: Configuration | undefined;
  private readonly watcher: HeaderWatcher | undefined;
  /** The files that the flags include, and the one of them that is being read, if the watcher knows of it. */
  private readonly forced = new Set<LexedFile>();
  private watched: LexedFile | undefined;

  constructor(
    private readonly workspace: Workspace,
    project: Project,
    readonly files: readonly LexedFile[],
    { options, configuration, skipping, continues }: ReaderSettings,
  ) {
    const { sources, records, macros, once, counter } = workspace;
    const { compiler } = options;
    this.sources = sources;
    this.records = records;
    this.macros = macros;
    this.options = options;
    this.configuration = configuration;
    this.watcher = skipping?.headers;
    for (const memory of [records, once, counter]) memory.clear();
    if (!continues) macros.reset(configuration);
    const expansionSize = continues ? LIMITS.largeExpansion : LIMITS.expansionSize;
    this.inclusions = new Inclusions(workspace, project, options);
    this.expander = new Expander(sources, records, macros, this, compiler.gnu, expansionSize);
    this.computed = new Computed(workspace, this);
    this.conditionals = new Conditionals(workspace, this, configuration?.forced);
    const forced = continues ? [] : options.forcedIncludes.map((name) => this.forcedInclude(project, name));
    const definitions = continues ? {} : { '<built-in>': compiler.predefined, '<command line>': options.definitions };
    const settings = Object.entries(definitions).map(([name, text]) => sources.tokensOfText(name, text));
    this.macroFiles = continues ? 0 : 1 + forced.slice(0, options.macroIncludes ?? 0).flat().length;
    this.pending = [...settings, ...forced.flat(), ...files].reverse();
    this.enter(this.pending.pop()!, -1, 0);
  }

  isTransparent(name: TokenRecord): boolean {
    const { records, sources } = this;
    const sym = records.sym(name);
    const isBrought = sources.symbols.kinds[sym] === IDENTIFIER && sources.macroAt(records.spelledAt(name));
    return Boolean(isBrought) && this.workspace.isTransparent(sources.spelling(sym));
  }

  read(withinFile: boolean): TokenRecord {
    for (;;) {
      if (this.at < this.stop) {
        const end = withinFile ? undefined : this.offer?.(this.at);
        if (end !== undefined) {
          this.skipTo(end);
          continue;
        }
        const token = this.at++;
        const { syms, flags } = this.sources.tokens;
        if ((flags[token]! & (DIALECT | IN_DIRECTIVE)) !== 0 || this.macrosOnly) continue;
        return this.records.add((syms[token]! << 2) | (flags[token]! & SPACE), token, this.frame, 0);
      }
      const directive = this.current.lexed.directives[this.current.cursor];
      if (directive) {
        this.inInvocation = withinFile;
        this.carryOut(directive);
        // Embedded bytes are plain numbers, so one stands for them all.
        if (directive.kind === 'embed')
          return this.records.add(this.computed.word('1'), directive.hash, this.frame, MADE);
      } else if (withinFile || !this.leave()) return 0;
    }
  }

  /** The token of file text that comes next. */
  get position(): SourceToken {
    return this.at;
  }

  /** Goes on from a later token of the same arm. Directives on the way are carried out if any can change a macro. */
  skipTo(token: SourceToken): void {
    const { current } = this;
    const { directives } = current.lexed;
    let { cursor } = current;
    let lasting = false;
    for (; cursor < directives.length && directives[cursor]!.hash < token; cursor++) {
      const { kind } = directives[cursor]!;
      lasting ||= kind === 'define' || kind === 'undef' || kind === 'pragma';
    }
    this.skimming = true;
    while (lasting && current.cursor < cursor) this.carryOut(directives[current.cursor]!);
    this.skimming = false;
    this.moveTo(token, cursor);
  }

  peek(): Sym {
    return this.at < this.stop ? this.sources.tokens.syms[this.at]! : 0;
  }

  acceptsStandIns(): boolean {
    return this.current.lexed.file.owned;
  }

  builtIn(name: TokenRecord, which: number): TokenRecord {
    return this.computed.replace(name, which);
  }

  report(message: string, token: SourceToken, id: DiagnosticId = 'bad-macro'): void {
    this.note(diagnostic(id, message, this.sources.place(token)));
  }

  note(problem: Diagnostic): void {
    if (this.diagnostics.length < LIMITS.problemsPerUnit) this.diagnostics.push(problem);
  }

  take(arm: Directive): void {
    this.taken.add(arm);
    this.arms.push(arm);
  }

  private forcedInclude(project: Project, name: string): LexedFile[] {
    const file = this.inclusions.path.findForced(project, name);
    const lexed = file && this.sources.tokensOf(file);
    const place = { file: this.files.at(-1)!.file, offset: 0 };
    if (lexed) this.forced.add(lexed);
    else this.note(diagnostic('missing-header', `cannot find header '${name}', which the flags include`, place));
    return lexed ? [lexed] : [];
  }

  private moveTo(token: SourceToken, cursor: number): void {
    const { current } = this;
    const { directives, end } = current.lexed;
    this.at = token;
    current.cursor = cursor;
    this.stop = cursor < directives.length ? directives[cursor]!.hash : end;
  }

  private enter(lexed: LexedFile, folder: number, hash: SourceToken): void {
    const { inclusions } = this;
    const problem = inclusions.entered.has(lexed) ? undefined : problemOf(lexed, this.sources);
    if (inclusions.stack.length > 0) this.current.resumeAt = this.at;
    this.current = inclusions.enter(lexed, folder, hash);
    this.frame = this.current.frame;
    if (problem !== undefined) this.note(problem);
    this.moveTo(lexed.first, 0);
  }

  /** False at the end of the unit. */
  private leave(): boolean {
    const { stack } = this.inclusions;
    if (stack.length > 1) {
      this.watcher?.left();
      stack.pop();
      this.current = stack.at(-1)!;
      this.frame = this.current.frame;
      this.moveTo(this.current.resumeAt, this.current.cursor);
      return true;
    }
    if (this.watched) this.watcher?.left();
    this.watched = undefined;
    const next = this.pending.pop();
    if (next === undefined) return false;
    this.macrosOnly = this.macroFiles-- > 0;
    if (this.workspace.once.get(next.id)) return true;
    if (this.forced.has(next) && !this.macrosOnly) {
      if (this.watcher?.replays({ lexed: next, hash: 0 }, -1, false)) return true;
      this.watched = next;
    }
    stack.pop();
    this.enter(next, -1, 0);
    return true;
  }

  private carryOut(directive: Directive): void {
    const { sources, macros } = this;
    this.expander.spendOnUnit(1, directive.hash);
    this.moveTo(directive.end, directive.index + 1);
    switch (directive.kind) {
      case 'if':
      case 'ifdef':
      case 'ifndef':
        return this.chooseArm(directive);
      case 'elif':
      case 'elifdef':
      case 'elifndef':
      case 'else':
        while (directive.next !== undefined) directive = directive.next;
        return this.moveTo(directive.end, directive.index + 1);
      case 'define':
        return this.define(directive);
      case 'undef':
        if (directive.operand < directive.end) macros.undefine(sources.sym(directive.operand));
        return;
      case 'include':
      case 'include_next':
      case 'import':
        return this.include(directive);
      case 'line':
        return this.computed.noteLine(directive);
      case 'pragma':
        return this.computed.pragma(this.textOf(directive));
      case 'error':
        return this.report(`#error ${this.textOf(directive)}`, directive.hash, 'error-directive');
      case 'unknown':
        return this.report(`unknown directive '#${sources.text(directive.hash + 1)}'`, directive.hash, 'bad-directive');
      case 'asm':
        return this.skipAssembly(directive);
      case 'endasm':
      case 'embed':
      case 'unmatched':
      case 'endif':
      case 'ignored':
        return;
    }
  }

  /** Compilers for small processors take the lines between `#asm` and `#endasm` as they stand. */
  private skipAssembly({ index }: Directive): void {
    const last = this.current.lexed.directives.find((each) => each.index > index && each.kind === 'endasm');
    if (last !== undefined) this.moveTo(last.end, last.index + 1);
  }

  private textOf({ operand: first, end }: Directive): string {
    const { sources } = this;
    let text = '';
    for (let token = first; token < end; token++) {
      text += (token > first && (sources.tokens.flags[token]! & SPACE) !== 0 ? ' ' : '') + sources.text(token);
    }
    return text;
  }

  private define({ definition, hash, parent }: Directive): void {
    if (definition === undefined) return this.report('malformed #define', hash, 'bad-directive');
    if (definition.file.owned) {
      if (this.configuration?.ignores?.(definition)) return void this.ignored.push(definition);
      if (definition.parameters) this.optional.push(definition);
    }
    this.macros.define(definition);
    this.conditionals.noteDefinition(definition, parent);
  }

  private chooseArm(opener: Directive): void {
    const { owned } = this.current.lexed.file;
    const arm = this.conditionals.choose(opener, owned);
    // In another configuration, an arm counts as taken only if its code is read.
    if (owned && !(this.skimming && this.configuration !== undefined)) this.take(arm);
    this.moveTo(arm.end, arm.index + 1);
  }

  /** Runs `use` with the operands of a directive as the expander's input, and then forgets their records. */
  expanding<T>({ operand, end, hash }: Directive, use: () => T): T {
    const { expander, records } = this;
    const { syms, flags } = this.sources.tokens;
    const { top, frameTop } = records;
    const { listTop } = expander;
    expander.spendOnUnit(end - operand, hash);
    for (let token = operand; token < end; token++) {
      expander.append(records.add((syms[token]! << 2) | (flags[token]! & SPACE), token, this.frame, 0));
    }
    const depth = expander.openList(listTop, expander.listTop, hash);
    expander.beginDirective();
    const result = use();
    expander.inDirective = false;
    expander.closeList(depth);
    records.flagInvocations(frameTop, records.frameTop, this.sources.tokens.flags, PLAIN);
    expander.listTop = listTop;
    records.top = top;
    records.frameTop = frameTop;
    return result;
  }

  private include(directive: Directive): void {
    const { once, searches } = this.workspace;
    const { kind, hash, operand } = directive;
    const search = this.searchFor(directive);
    if (!search) return this.report('#include needs the name of a header', hash, 'bad-directive');
    const { found, header } = search;
    const lexed = found && this.sources.tokensOf(found.file);
    if (searches.has(directive)) directive.included = lexed;
    if (!lexed) return this.report(`cannot find header '${header.name}'`, operand, 'missing-header');
    if (once.get(lexed.id)) return;
    if (lexed.guard !== 0 && this.macros.isDefined(lexed.guard) && this.inclusions.entered.has(lexed)) return;
    if (kind === 'import') once.set(lexed.id, true);
    if (!this.watcher?.replays({ lexed, hash }, found.folder, this.inInvocation || this.macrosOnly))
      this.enter(lexed, found.folder, hash);
  }

  private searchFor(directive: Directive): Search | undefined {
    const { inclusions, workspace } = this;
    const { kind, operand, end } = directive;
    const known = workspace.searches.get(directive);
    if (known?.path === inclusions.path) {
      inclusions.searches.push(known);
      return known;
    }
    const literal = operand < end ? literalHeaderName(this.sources, operand) : undefined;
    const header = literal ?? this.expanding(directive, () => this.computed.headerName());
    const search = header && inclusions.search(header, kind === 'include_next');
    if (literal && kind !== 'include_next') workspace.searches.set(directive, search!);
    return search;
  }
}
