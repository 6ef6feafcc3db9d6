/** Reads the file text of a unit and carries out its directives (C11 6.10). */
import { join } from 'node:path';
import { type Diagnostic, type DiagnosticId, diagnostic } from '../diagnostics/index.js';
import type { Options, Project } from '../project/model.js';
import type { Checkpoint, CheckpointRequest } from './checkpoint.js';
import { Computed } from './computed.js';
import { Conditionals } from './conditionals.js';
import type { Directive, LexedFile } from './directives.js';
import { Expander, type Input } from './expander.js';
import { type Found, SearchPath, literalHeaderName } from './includes.js';
import { DIALECT, IN_DIRECTIVE, PLAIN, SPACE } from './lexer.js';
import { LIMITS, LimitExceeded } from './limits.js';
import type { Configuration, MacroTable } from './macro-table.js';
import { problemOf } from './problems.js';
import type { SourceToken, Sym } from './provenance.js';
import { type Context, INCLUSION, MADE, NAME, type Records, type TokenRecord } from './records.js';
import type { SourceStore } from './sources.js';
import type { Workspace } from './workspace.js';

export interface Inclusion {
  readonly lexed: LexedFile;
  readonly context: Context;
  /** As in `Found`. */
  readonly folder: number;
  /** Where to go on, while another file is read. */
  resumeAt: SourceToken;
  /** The next directive. */
  cursor: number;
  /** What `#line` has set: the number of the line after a token, and the string for `__FILE__`. */
  renumbered: { readonly after: SourceToken; readonly line: number } | undefined;
  name: string | undefined;
}

export class Reader implements Input {
  readonly expander: Expander;
  readonly diagnostics: Diagnostic[] = [];
  /** The files entered, each with the `#` that first included it or else 0, and the arms taken in owned ones. */
  readonly entered = new Map<LexedFile, SourceToken>();
  readonly taken = new Set<Directive>();
  readonly stack: Inclusion[] = [];
  readonly once = new Set<LexedFile>();
  current!: Inclusion;
  /** How many tokens the files entered so far have, each counted once. */
  written = 0;
  /**
   * Set where a declaration or a statement may start: given its first token, the token after it if it is to be
   * left out.
   */
  offer: ((first: SourceToken, includedAt: SourceToken) => SourceToken | undefined) | undefined = undefined;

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
  private context: Context = 0;
  private inclusions = 0;
  private skimming = false;
  /** How many of the pending files are the command line or those of `-imacros`, and whether one is being read: its text is dropped. */
  private macroFiles = 0;
  private macrosOnly = false;
  private request: CheckpointRequest | undefined;

  constructor(
    workspace: Workspace,
    readonly project: Project,
    readonly options: Options,
    readonly files: readonly LexedFile[],
    private readonly configuration: Configuration | undefined,
    /** `continue` goes on with the macros that the workspace has. */
    start?: 'continue' | Checkpoint | CheckpointRequest,
  ) {
    const { sources, records, macros } = workspace;
    const { compiler } = options;
    this.sources = sources;
    this.records = records;
    this.macros = macros;
    const continues = start === 'continue';
    records.clear();
    if (!continues) macros.reset(configuration);
    const expansionSize = continues ? LIMITS.largeExpansion : LIMITS.expansionSize;
    this.expander = new Expander(sources, records, macros, this, compiler.gnu, expansionSize);
    this.computed = new Computed(workspace, this);
    this.conditionals = new Conditionals(workspace, this, configuration?.forced);
    if (start === 'continue' || (start && 'main' in start)) {
      this.pending = files.slice(1).reverse();
      this.enter(files[0]!, -1, 0);
      if (start !== 'continue') this.resume(start);
      return;
    }
    this.request = start;
    const forced = this.forcedIncludes();
    this.macroFiles = 1 + forced.slice(0, options.macroIncludes ?? 0).flat().length;
    this.pending = [sources.tokensOfText('<command line>', options.definitions), ...forced.flat(), ...files].reverse();
    this.enter(sources.tokensOfText('<built-in>', compiler.predefined), -1, 0);
  }

  read(withinFile: boolean): TokenRecord {
    for (;;) {
      const record = this.readAny(withinFile);
      if (record >= 0) return record;
    }
  }

  /** Negative for a token that is passed over. */
  private readAny(withinFile: boolean): TokenRecord {
    while (this.at >= this.stop || (this.offer !== undefined && !withinFile && this.prune())) {
      if (this.at < this.stop) continue;
      const { lexed, cursor } = this.current;
      if (cursor < lexed.directives.length) {
        const directive = lexed.directives[cursor]!;
        this.carryOut(directive);
        // Embedded bytes are plain numbers, so one stands for them all.
        if (directive.kind === 'embed') {
          return this.records.add(this.computed.word('1'), directive.hash, this.context, MADE);
        }
      } else if (withinFile || !this.leave()) {
        return 0;
      }
    }
    const token = this.at++;
    const { syms, flags } = this.sources.tokens;
    if ((flags[token]! & (DIALECT | IN_DIRECTIVE)) !== 0 || this.macrosOnly) return -1;
    return this.records.add((syms[token]! << 2) | (flags[token]! & SPACE), token, this.context, 0);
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

  madeSym(): void {
    this.macros.reserve();
  }

  report(message: string, token: SourceToken, id: DiagnosticId = 'bad-macro'): void {
    this.note(diagnostic(id, message, this.sources.place(token)));
  }

  private note(problem: Diagnostic): void {
    if (this.diagnostics.length < LIMITS.problemsPerUnit) this.diagnostics.push(problem);
  }

  /** Called after each include. */
  private offerCheckpoint(): void {
    const { request, current, records } = this;
    const main = current.lexed;
    if (!request || this.stack.length > 1 || main !== this.files[0] || current.cursor !== request.directives) return;
    this.request = undefined;
    request.take({
      main,
      directives: request.directives,
      position: records.outputCount,
      macros: this.macros.save(),
      entered: new Map([...this.entered].filter(([lexed]) => lexed !== main)),
      taken: new Set(this.taken),
      once: new Set(this.once),
      diagnostics: [...this.diagnostics],
      written: this.written - (main.end - main.first),
      counter: this.computed.counter,
    });
  }

  /** The main file starts with the same directives as the checkpoint's, and takes their place. */
  private resume({ main, directives, macros, entered, taken, once, diagnostics, written, counter }: Checkpoint): void {
    const own = this.current.lexed.directives;
    const hashes = new Map(main.directives.slice(0, directives).map(({ hash }, i) => [hash, own[i]!.hash]));
    this.macros.restore(macros);
    for (const [i, { definition }] of main.directives.slice(0, directives).entries())
      if (definition && this.macros.bindings[definition.sym] === definition.id + 1)
        this.macros.define(own[i]!.definition!);
    for (const [lexed, hash] of entered) this.entered.set(lexed, hashes.get(hash) ?? hash);
    for (const arm of taken) this.taken.add(arm);
    for (const lexed of once) this.once.add(lexed);
    this.diagnostics.push(...diagnostics);
    this.written += written;
    this.computed.counter = counter;
    this.moveTo(own[directives - 1]!.end, directives);
  }

  private prune(): boolean {
    const end = this.offer!(this.at, this.records.contexts[this.context + NAME]!);
    if (end !== undefined) this.skipTo(end);
    return end !== undefined;
  }

  private forcedIncludes(): LexedFile[][] {
    const { options, project } = this;
    return options.forcedIncludes.map((name) => {
      const found = SearchPath.of(options).find(project, { name, angled: false }, join(options.directory, '-'));
      if (found !== undefined) return [this.sources.tokensOf(found.file)];
      this.note(
        diagnostic('missing-header', `cannot find header '${name}', which the flags include`, {
          file: this.files.at(-1)!.file,
          offset: 0,
        }),
      );
      return [];
    });
  }

  private moveTo(token: SourceToken, cursor: number): void {
    const { current } = this;
    const { directives, end } = current.lexed;
    this.at = token;
    current.cursor = cursor;
    this.stop = cursor < directives.length ? directives[cursor]!.hash : end;
  }

  private enter(lexed: LexedFile, folder: number, hash: SourceToken): void {
    if (this.stack.length >= LIMITS.includeDepth) {
      throw new LimitExceeded(`includes nest more than ${LIMITS.includeDepth} deep`, hash);
    }
    if (++this.inclusions > LIMITS.inclusionsPerUnit) {
      throw new LimitExceeded(`more than ${LIMITS.inclusionsPerUnit} files are included`, hash);
    }
    if (!this.entered.has(lexed)) {
      this.entered.set(lexed, hash);
      this.written += lexed.end - lexed.first;
      if (this.written > LIMITS.unitSize)
        throw new LimitExceeded(`the unit has more than ${LIMITS.unitSize} tokens`, hash || lexed.first);
      const problem = problemOf(lexed, this.sources);
      if (problem !== undefined) this.note(problem);
    }
    this.macros.reserve();
    if (this.stack.length > 0) this.current.resumeAt = this.at;
    this.context = this.records.addContext(INCLUSION, hash, lexed.first, 0, ++this.sources.instances);
    this.current = {
      lexed,
      context: this.context,
      folder,
      resumeAt: 0,
      cursor: 0,
      renumbered: undefined,
      name: undefined,
    };
    this.stack.push(this.current);
    this.moveTo(lexed.first, 0);
  }

  /** False at the end of the unit. */
  private leave(): boolean {
    if (this.stack.length > 1) {
      this.stack.pop();
      this.current = this.stack.at(-1)!;
      this.context = this.current.context;
      this.moveTo(this.current.resumeAt, this.current.cursor);
      this.offerCheckpoint();
      return true;
    }
    const next = this.pending.pop();
    if (next === undefined) return false;
    this.macrosOnly = this.macroFiles-- > 0;
    if (this.once.has(next)) return true;
    this.stack.pop();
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
        this.include(directive);
        return this.offerCheckpoint();
      case 'line':
        return this.computed.noteLine(directive);
      case 'pragma':
        return this.computed.pragma(this.textOf(directive.operand, directive.end));
      case 'error':
        return this.report(
          `#error ${this.textOf(directive.operand, directive.end)}`,
          directive.hash,
          'error-directive',
        );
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

  private textOf(first: SourceToken, end: SourceToken): string {
    const { sources } = this;
    let text = '';
    for (let token = first; token < end; token++) {
      text += (token > first && (sources.tokens.flags[token]! & SPACE) !== 0 ? ' ' : '') + sources.text(token);
    }
    return text;
  }

  private define({ definition, hash, parent }: Directive): void {
    if (definition === undefined) return this.report('malformed #define', hash, 'bad-directive');
    if (this.configuration?.ignores?.(definition)) return;
    this.macros.define(definition);
    this.conditionals.noteDefinition(definition.sym, parent);
  }

  private chooseArm(opener: Directive): void {
    const { owned } = this.current.lexed.file;
    const arm = this.conditionals.choose(opener, owned);
    // In another configuration, an arm counts as taken only if its code is read.
    if (owned && !(this.skimming && this.configuration !== undefined)) this.taken.add(arm);
    this.moveTo(arm.end, arm.index + 1);
  }

  /** Runs `use` with the operands of a directive as the expander's input, and then forgets their records. */
  expanding<T>({ operand, end, hash }: Directive, use: () => T): T {
    const { expander, records } = this;
    const { syms, flags } = this.sources.tokens;
    const { top, contextTop } = records;
    const { listTop } = expander;
    expander.spendOnUnit(end - operand, hash);
    for (let token = operand; token < end; token++) {
      expander.append(records.add((syms[token]! << 2) | (flags[token]! & SPACE), token, this.context, 0));
    }
    const depth = expander.openList(listTop, expander.listTop, hash);
    expander.beginDirective();
    const result = use();
    expander.inDirective = false;
    expander.closeList(depth);
    records.flagInvocations(contextTop, records.contextTop, this.sources.tokens.flags, PLAIN);
    expander.listTop = listTop;
    records.top = top;
    records.contextTop = contextTop;
    return result;
  }

  private include(directive: Directive): void {
    const found = directive.resolved?.options === this.options ? directive.resolved.found : this.resolve(directive);
    if (found === undefined) return;
    const lexed = this.sources.tokensOf(found.file);
    this.macros.reserve();
    if (this.once.has(lexed) || (lexed.guard !== 0 && this.entered.has(lexed) && this.macros.isDefined(lexed.guard))) {
      return;
    }
    if (directive.kind === 'import') this.once.add(lexed);
    this.enter(lexed, found.folder, directive.hash);
  }

  private resolve(directive: Directive): Found | undefined {
    const { options, current } = this;
    const literal = directive.operand < directive.end ? literalHeaderName(this.sources, directive.operand) : undefined;
    const header = literal ?? this.expanding(directive, () => this.computed.headerName());
    if (header === undefined) {
      this.report('#include needs the name of a header', directive.hash, 'bad-directive');
      return undefined;
    }
    const next = directive.kind === 'include_next';
    const found = SearchPath.of(options).find(
      this.project,
      header,
      current.lexed.file.path,
      next ? current.folder : -1,
    );
    if (found === undefined) this.report(`cannot find header '${header.name}'`, directive.operand, 'missing-header');
    else if (literal !== undefined && !next) directive.resolved = { options, found };
    return found;
  }
}
