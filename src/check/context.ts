/** What the checker knows while it reads one unit. */
import type { Severity } from '../diagnostics/entry.js';
import { type Diagnostic, diagnostic, type DiagnosticId } from '../diagnostics/index.js';
import { Reader } from '../parse/reader.js';
import type { Word } from '../parse/words.js';
import type { SourceToken, Sym, TokenStream } from '../preprocess/provenance.js';
import type { Options } from '../project/model.js';
import { involves, UNKNOWN } from './derive.js';
import type { Value } from './fold.js';
import { Platform } from './platform.js';
import { type Binding, Scopes } from './scopes.js';
import type { Item, Linked } from './syntax.js';
import type { CType, IntegerType, Slot, Structure, Typedef } from './types.js';

export interface CheckOptions {
  readonly options: Options;
  readonly mainFile: string;
  readonly speculative: boolean;
  tracks(name: string): boolean;
  isGenerated(token: SourceToken): boolean;
  /** Shared by all units. */
  readonly slots: Map<string, Slot>;
  /** Told of each name that makes a function body worth reading. */
  taint(sym: Sym): void;
  /**
   * Told of each tag and typedef name of a struct that holds a tracked member. These matter only to a body
   * that has an initialiser list. Without it, they go to `taint`.
   */
  taintHolder?(sym: Sym): void;
}

/** The top-level declaration or function being read. */
export class TopLevel {
  readonly items: Item[] = [];
  /** The types and values that its items depend on, beyond its own tokens. */
  readonly seen: (CType | NonNullable<Value>)[] = [];
  externalInline = false;

  /** `editable` is owned text outside generated regions; only that gives items. */
  constructor(
    readonly owned: boolean,
    readonly editable: boolean,
  ) {}
}

export class Context {
  readonly scopes = new Scopes();
  readonly reader: Reader;
  readonly platform: Platform;
  readonly standard: number;

  readonly linked: Linked[] = [];
  readonly typedefs: { typedef: Typedef; fileScope: boolean }[] = [];
  readonly diagnostics: Diagnostic[] = [];

  /** The names of members whose type involves a tracked one. */
  readonly involvedMembers = new Set<Sym>();
  /** The member names of migrated types. */
  readonly wrappedMembers = new Set<string>();
  /** File-scope typedef names of each struct that is not yet complete. */
  readonly earlyNames = new Map<Structure, Sym[]>();
  /** The enums that have been named, but not defined. */
  readonly earlyEnums = new Map<Sym, IntegerType>();
  readonly implicitlyDeclared = new Set<Sym>();
  /** The tracked typedefs so far, and a copy to share until there is another. */
  readonly trackedNames = new Set<string>();
  visible: ReadonlySet<string> | undefined;

  top = new TopLevel(false, false);
  /** The return type of the function being read. */
  returns: CType = UNKNOWN;
  /** Grows whenever a construct touches a tracked type; compare it before and after reading one. */
  touches = 0;
  /** Held back until it is known whether the expression touches a tracked type. */
  readonly missingMembers: { message: string; position: number }[] = [];

  constructor(
    readonly stream: TokenStream,
    readonly options: CheckOptions,
  ) {
    this.platform = Platform.of(options.options);
    this.standard = options.options.compiler.standard;
    this.reader = new Reader(stream, (sym) => this.scopes.lookUp(sym) !== undefined);
  }

  /** Notes that the code being read depends on this type. */
  see(type: CType): void {
    if (!this.top.editable) return;
    this.top.seen.push(type);
    if (involves(type)) this.touches++;
  }

  seeValue(value: Value): void {
    if (this.top.editable && value !== undefined) this.top.seen.push(value);
  }

  emit(item: Item): void {
    if (this.top.editable) this.top.items.push(item);
  }

  /** Ends a full expression or initialiser, begun when `touches` was `before`. Tells whether it touched a tracked type. */
  conclude(before: number): boolean {
    const touched = this.touches !== before;
    if (this.missingMembers.length === 0) return touched;
    for (const { message, position } of this.missingMembers.splice(0)) {
      if (touched) this.report('unknown-member', message, position, 'error');
    }
    return touched;
  }

  declare(name: Word, kind: Binding['kind'], type: CType, linkage?: Binding['linkage'], value?: Value): void {
    const involved = involves(type);
    this.scopes.bind(name.sym, { kind, type, involved, value, linkage });
    if (involved && this.scopes.depth === 0) this.options.taint(name.sym);
  }

  taintHolder(sym: Sym): void {
    if (this.options.taintHolder) this.options.taintHolder(sym);
    else this.options.taint(sym);
  }

  /** The type that a word names, if it is a typedef name here. */
  typeNamed(word: Word): CType | undefined {
    if (word.kind !== 'identifier') return undefined;
    const binding = this.scopes.lookUp(word.sym);
    if (!binding) return this.platform.predeclaredType(word.text);
    return binding.kind === 'typedef' ? binding.type : undefined;
  }

  isUndeclared(word: Word): boolean {
    return word.kind === 'identifier' && !this.scopes.lookUp(word.sym) && !this.platform.predeclaredType(word.text);
  }

  /** Only problems in the project's own code are reported, and only errors in a configuration that is a guess. */
  report(id: DiagnosticId, message: string, position: number, severity: Severity): void {
    if (!this.top.editable || (severity !== 'error' && this.options.speculative)) return;
    while (position > 0 && this.reader.kindAt(position) === 'end') position--;
    this.diagnostics.push(
      diagnostic(id, message, this.stream.sources.place(this.stream.origin(position)), { severity }),
    );
  }
}
