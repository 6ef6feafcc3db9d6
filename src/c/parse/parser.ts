/** What the checker knows while it reads one unit. */
import type { Severity } from '../../base/diagnostics/entry.js';
import { type Diagnostic, diagnostic, type DiagnosticId } from '../../base/diagnostics/index.js';
import { Cursor } from './cursor.js';
import type { Word } from '../grammar/words.js';
import type { SourceToken, Sym, TokenStream } from '../lex/provenance.js';
import type { Options } from '../../project/model.js';
import type { Declared } from './declarators.js';
import { involves, UNKNOWN } from '../types/derive.js';
import { ForwardStructures } from './forward.js';
import type { Value } from '../typing/fold.js';
import { Platform } from '../types/platform.js';
import type { Reading } from '../syntax/reading.js';
import type { Specifiers } from './specifiers.js';
import { type Binding, Scopes } from './scopes.js';
import type { Expression, Item, Linked, Span } from '../syntax/syntax.js';
import type { Slot } from '../types/slot.js';
import type { CType, Enumeration, IntegerType, Member, Structure, Typedef } from '../types/types.js';

/** Supplies what other readings have declared, where this one lacks a declaration. */
export interface Lender {
  name(word: Word): Binding | undefined;
  tag(word: Word): CType | undefined;
  /** `structure` is undefined if the object's type is not known; `unclear` if the member may or may not be strong. */
  member(structure: Structure | undefined, word: Word): Member | 'unclear' | undefined;
  /** Whether something of this name has a tracked type, anywhere. */
  suspects(sym: Sym): boolean;
}

/** Code that could not be read. */
export interface Fault extends Span {
  readonly diagnostic: Diagnostic;
  readonly reading: Reading;
}

export interface CheckOptions {
  /** Memory to use again, which ends the unit that had it before. */
  readonly scopes?: Scopes | undefined;
  /** Called before the first token is made. */
  readonly begin?: ((c: Parser) => void) | undefined;
  readonly options: Options;
  readonly mainFile: string;
  readonly reading: Reading;
  /** For a top-level declaration that has an error, or a name that the unit does not declare. */
  readonly inDoubt: Reading;
  readonly lender?: Lender | undefined;
  /** The tracked type that another declaration of this name may give its result (0), or a parameter (from 1). */
  alignment?(name: Sym, part: number): Sym | undefined;
  /** Called between the statements of a function, and at the end of the unit, with the position reached. */
  pause?: ((c: Parser, position: number) => void) | undefined;
  tracks(name: string): boolean;
  /** Whether the project's enumerators count as touching a tracked type. */
  readonly enumerators?: boolean | undefined;
  /** Gives the type to read a declarator's specifiers as, in place of a slot. */
  readonly identify?: ((c: Parser, specifiers: Specifiers, declared: Declared) => CType) | undefined;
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
  defines: string | undefined = undefined;
  externalInline = false;
  readonly faults: Fault[] = [];
  /** As in `CheckOptions.inDoubt`. */
  doubtful = false;

  /** `editable` is owned text outside generated regions; only that gives items. */
  constructor(
    readonly owned: boolean,
    readonly editable: boolean,
    readonly first = 0,
  ) {}
}

export class Parser {
  readonly scopes: Scopes;
  readonly reader: Cursor;
  readonly platform: Platform;
  readonly standard: number;

  readonly linked: Linked[] = [];
  readonly typedefs: { typedef: Typedef; fileScope: boolean }[] = [];
  /** The project's own structs and unions. */
  readonly structures: Structure[] = [];
  /** The first name in the project's code that nothing declares. Calling one declares it. */
  undeclared: string | undefined;

  /** The declarations with internal linkage of the headers that were replayed. */
  readonly inherited: Linked[] = [];
  /** How often the project's code has been wrong, or has used what the unit does not declare. */
  doubts = 0;
  /** The position of the token that is being made, if nothing is left to do about those before it. */
  boundary = -1;

  readonly forward: ForwardStructures;
  /** The enums that have been named, but not defined. */
  readonly earlyEnums = new Map<Sym, IntegerType>();
  readonly implicitlyDeclared = new Set<Sym>();

  top = new TopLevel(false, false);
  /** The type of the function being read, and its return type. */
  signature: CType = UNKNOWN;
  returns: CType = UNKNOWN;
  /** What the innermost `switch` is on, if that is an item. */
  switched: Expression | undefined;
  /** Grows whenever a construct touches a tracked type; compare it before and after reading one. */
  touches = 0;
  /** Held back until it is known whether the expression touches a tracked type. */
  readonly unknowns: { message: string; position: number }[] = [];

  constructor(
    readonly stream: TokenStream,
    readonly options: CheckOptions,
    /** The unit in whose scope a piece of text is read. */
    around?: Parser,
  ) {
    if (!around) options.scopes?.clear();
    this.scopes = around?.scopes ?? options.scopes ?? new Scopes();
    this.forward = around?.forward ?? new ForwardStructures();
    this.platform = Platform.of(options.options);
    this.standard = options.options.compiler.standard;
    this.reader = new Cursor(stream, (sym) => this.scopes.lookUp(sym) !== undefined);
  }

  /** Reads the first token of the next top-level construct. */
  advance(): void {
    this.boundary = this.reader.position;
    this.reader.seek(this.boundary);
    this.boundary = -1;
  }

  get reading(): Reading {
    return this.top.doubtful ? this.options.inDoubt : this.options.reading;
  }

  /** What a name means here, or failing that elsewhere in the project. */
  lookUp(word: Word): Binding | undefined {
    return this.scopes.lookUp(word.sym) ?? (this.top.editable ? this.options.lender?.name(word) : undefined);
  }

  /** Whether a name that is not declared here may have to do with a tracked type. */
  suspects({ sym, text }: Word): boolean {
    return this.options.lender?.suspects(sym) ?? this.options.tracks(text);
  }

  /** Notes a use of something that the unit does not declare. */
  doubt(name?: string): void {
    this.top.doubtful = true;
    if (!this.top.editable) return;
    this.undeclared ??= name;
    this.doubts++;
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
    if (this.unknowns.length === 0) return touched;
    for (const { message, position } of this.unknowns.splice(0)) {
      if (touched) this.report('unknown-member', message, position, 'error');
    }
    return touched;
  }

  declare(name: Word, kind: Binding['kind'], type: CType, linkage?: Binding['linkage'], value?: Value): void {
    const involved = involves(type);
    this.scopes.bind(name.sym, { kind, type, involved, value, linkage, enumeration: undefined, shared: false });
    if (involved && this.scopes.depth === 0) this.options.taint(name.sym);
  }

  declareEnumerator(name: Word, type: CType, value: Value, enumeration: Enumeration): void {
    const involved = this.options.enumerators === true && enumeration.owned;
    this.scopes.bind(name.sym, {
      kind: 'enumerator',
      type,
      involved,
      value,
      linkage: undefined,
      enumeration,
      shared: false,
    });
  }

  taintHolder(sym: Sym): void {
    if (this.options.taintHolder) this.options.taintHolder(sym);
    else this.options.taint(sym);
  }

  /** The type that a word names, if it is a typedef name here. */
  typeNamed(word: Word): CType | undefined {
    if (word.kind !== 'identifier') return undefined;
    const binding = this.lookUp(word);
    if (!binding) return this.platform.predeclaredType(word.text);
    return binding.kind === 'typedef' ? binding.type : undefined;
  }

  isUndeclared(word: Word): boolean {
    return word.kind === 'identifier' && !this.lookUp(word) && !this.platform.predeclaredType(word.text);
  }

  /** Only problems in the project's own code are reported. `unread` is what the problem keeps from being read. */
  report(id: DiagnosticId, message: string, position: number, severity: Severity, unread?: Span): void {
    if (!this.top.editable) return;
    while (position > 0 && this.reader.kindAt(position) === 'end') position--;
    const place = this.stream.sources.place(this.stream.origin(position));
    this.doubt();
    this.top.faults.push({
      ...(unread ?? { first: position, last: position }),
      diagnostic: diagnostic(id, message, place, { severity }),
      reading: this.reading,
    });
  }
}
