/** What goes into the parsing of one unit, and what comes out. */
import type { Diagnostic } from '../../base/diagnostics/index.js';
import type { Word } from '../../c/grammar/words.js';
import type { SourceToken, Sym } from '../../c/lex/provenance.js';
import { Table } from '../../c/lex/table.js';
import type { Declared } from '../../c/parse/declarators.js';
import { type Binding, Scopes } from '../../c/typing/scopes.js';
import type { Specifiers } from '../../c/parse/specifiers.js';
import type { Reading } from '../../c/syntax/reading.js';
import type { Linked, Site, Span } from '../../c/syntax/syntax.js';
import type { Slot } from '../../c/types/slot.js';
import type { CType, Member, Structure, Typedef } from '../../c/types/types.js';
import type { GeneratedFunctions } from '../migrated/functions.js';
import type { Collector } from './collector.js';

/** Supplies what other readings have declared, where this one lacks a declaration. */
export interface Lender {
  name(word: Word): Binding | undefined;
  tag(word: Word): CType | undefined;
  /** `structure` is undefined if the object's type is unknown. `unclear` means that the candidates differ in type. */
  member(structure: Structure | undefined, word: Word): Member | 'unclear' | undefined;
  /** Whether anything of this name has a tracked type, anywhere in the project. */
  suspects(sym: Sym): boolean;
}

/** What a run is about. */
export interface Tracking {
  readonly tracks: (name: string) => boolean;
  /** Whether an expression is also wanted for naming one of the project's enumerators. */
  readonly enumerators?: boolean | undefined;
  /** Gives the type to read a declarator's specifiers as. Such a declarator gets no slot. */
  readonly identify?: ((collector: Collector, specifiers: Specifiers, declared: Declared) => CType) | undefined;
}

export interface SiteSettings extends Tracking {
  readonly mainFile: string;
  readonly reading: Reading;
  /** Takes the place of `reading` for a construct that has an error, or uses a name that the unit does not declare. */
  readonly guessedReading: Reading;
  readonly lender?: Lender | undefined;
  readonly isGenerated: (token: SourceToken) => boolean;
  /** If given, the macros that earlier runs have migrated are read as they were. See `migrated/restoration.ts`. */
  readonly functions?: GeneratedFunctions | undefined;
  /** The tracked type that another declaration of this name may give its result (0), or a parameter (from 1). */
  readonly alignment?: ((name: Sym, part: number) => Sym | undefined) | undefined;
  /** Called between statements, and at the end of the unit. */
  readonly pause?: ((collector: Collector, position: number) => void) | undefined;
  /** Told of each member and file-scope name whose type involves a tracked one. */
  readonly onInvolved?: ((sym: Sym) => void) | undefined;
  /** Told of the tag and typedef names of each struct that holds such a member. */
  readonly onHolder?: ((sym: Sym) => void) | undefined;
}

/** The tables that units use one after the other, so that each is allocated once. */
export class UnitTables {
  readonly scopes = new Scopes();
  /** The names of the members whose type involves a tracked one, and those of migrated types' only members. */
  readonly involvedMembers = new Table<true>();
  readonly wrappedMembers = new Table<true>();
  /** These outlast a unit, so that a declarator in a header has one slot. */
  readonly slots = new Map<string, Slot>();

  clear(): void {
    for (const table of [this.scopes, this.involvedMembers, this.wrappedMembers]) table.clear();
  }
}

/** Code that could not be read. */
export interface Fault extends Span {
  readonly diagnostic: Diagnostic;
  readonly reading: Reading;
}

export interface ParsedUnit {
  /** Fingerprints are equal only for sites with the same position, tokens, provenance and types. */
  readonly sites: (Site & { readonly fingerprint: string })[];
  /** The constructs at file scope that have nothing to do with a tracked type. */
  readonly plain: Pick<Site, 'first' | 'last' | 'unread' | 'reading'>[];
  readonly linked: Linked[];
  readonly typedefs: { readonly typedef: Typedef; readonly fileScope: boolean }[];
  /** The project's own structs and unions. */
  readonly structures: Structure[];
  readonly faults: Fault[];
  /** Whether the project's code uses a name that the unit does not declare. Calling a function declares it. */
  usesUndeclared: boolean;
}
