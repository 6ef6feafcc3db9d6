/**
 * What the readings so far have declared, for a reading that lacks a declaration. In
 *
 *     #include <installed/name.h>
 *     int main(void) { T t = next(4); }
 *
 * the header is not found, and `T` and `next` mean what they mean in the rest of the project.
 */
import { cached } from '../../base/collections.js';
import { involves, trackedTypedef } from '../../c/types/derive.js';
import { grown } from '../../c/lex/growth.js';
import { NAMED, type Rank } from '../../c/syntax/reading.js';
import type { Binding } from '../../c/typing/scopes.js';
import type { Linked, Site } from '../../c/syntax/syntax.js';
import {
  bare,
  type CType,
  type FunctionType,
  type Member,
  qualifiersOf,
  type Structure,
  type Typedef,
} from '../../c/types/types.js';
import type { Definition } from '../../c/lex/definition.js';
import { type SourceToken, type Sym, visibleToken } from '../../c/lex/provenance.js';
import type { SourceStore } from '../../c/lex/sources.js';
import { isSource } from '../../project/files/languages.js';
import type { GeneratedFunctions } from '../migrated/functions.js';
import { isTypedEnumerator } from '../migrated/typed-names.js';
import { INVOLVED, LOCAL, type Relevance } from '../relevance/marks.js';
import type { Lender } from '../sites/model.js';

interface Held {
  readonly structure: Structure;
  readonly member: Member;
}

const isSame = (a: Structure, b: Structure): boolean => (a.tag === undefined ? a.brace === b.brace : a.tag === b.tag);

/** Tells `T` from `T *`, and either from a type that has nothing to do with `T`. */
const strengthOf = ({ member: { type, bitWidth } }: Held): string =>
  involves(type) ? `${trackedTypedef(type)?.name} ${bare(type).kind} ${bitWidth === undefined}` : '';

export class KnownNames {
  /** Whether some function that gives a tracked type is elsewhere a macro that expands to nothing. */
  hasEmptyStub = false;
  /** The definitions that a named build has in force, or expands. */
  private readonly namedMacros = new Set<Definition>();
  readonly namedBuildMacros: ReadonlySet<Definition> = this.namedMacros;
  /** By `Definition.id`: the highest rank of a unit that does so under its own flags, or 0. */
  private macroRanks = new Uint8Array(0);
  private readonly typedefs = new Map<string, Typedef>();
  private readonly linked = new Map<string, Linked[]>();
  private readonly foreign = new Set<string>();
  /** By name, the paths of the files in which a local variable of a tracked type has it. */
  private readonly locals = new Map<string, Set<string>>();
  private readonly tags = new Map<string, Structure>();
  private readonly members = new Map<string, Held[]>();
  private readonly structures = new Set<string>();
  /** The names that could not be lent, each with the unit that asked: in the kept passes, and in the present one. */
  private readonly lacked = new Set<string>();
  private readonly lacking = new Set<string>();

  constructor(
    private readonly sources: SourceStore,
    private readonly relevance: Relevance,
    private readonly isGenerated: (token: SourceToken) => boolean,
    private readonly functions: GeneratedFunctions,
  ) {}

  addMacro(id: number, rank: Rank): void {
    if (id >= this.macroRanks.length) this.macroRanks = grown(this.macroRanks, id + 1);
    if (this.macroRanks[id]! >= rank) return;
    this.macroRanks[id] = rank;
    const macro = this.sources.definitions[id]!;
    if (rank === NAMED && macro.file.owned) this.namedMacros.add(macro);
  }

  addTypedef(typedef: Typedef): void {
    if (!this.typedefs.has(typedef.name)) this.typedefs.set(typedef.name, typedef);
  }

  addLinked(record: Linked): void {
    if (record.type.kind === 'function' && involves(record.type.returns))
      this.hasEmptyStub ||= this.sources.definitionsOf(record.name).some((each) => each.bodyStart === each.bodyEnd);
    if (!record.implicit) cached(this.linked, record.name, () => []).push(record);
  }

  addForeign({ name, implicit }: Linked): void {
    if (!implicit) this.foreign.add(name);
  }

  addLocals(sites: readonly Site[]): void {
    for (const { items, excerpt, first } of sites) {
      const { path } = this.sources.file(visibleToken(excerpt, first));
      for (const item of items)
        for (const { name } of item.kind === 'declaration' && item.context !== 'file' && item.context !== 'member'
          ? item.declarators
          : [])
          if (name !== undefined) cached(this.locals, name, () => new Set()).add(path);
    }
  }

  /** Whether any reading has a function or variable of this name. */
  isDeclared(name: string): boolean {
    return this.linked.has(name) || this.foreign.has(name);
  }

  addStructures(structures: readonly Structure[]): void {
    for (const structure of structures) {
      const { brace, tag, members = [] } = structure;
      const key = `${brace} ${members.length}`;
      if (this.structures.has(key)) continue;
      this.structures.add(key);
      if (tag !== undefined && !this.tags.has(tag)) this.tags.set(tag, structure);
      for (const member of members)
        if (member.name !== undefined) cached(this.members, member.name, () => []).push({ structure, member });
    }
  }

  involvedNamed(name: string): Linked[] {
    return (this.linked.get(name) ?? []).filter(({ type }) => involves(type));
  }

  /**
   * The function that a macro stands in for, as `#define journal_end(j) 0` does in a build without a journal.
   * Its invocations are read as calls, and its body is made to fit.
   */
  stubbedBy(macro: Definition): FunctionType | undefined {
    const rank = this.macroRanks[macro.id];
    if (rank === NAMED || macro.parameters === undefined || !macro.file.owned) return undefined;
    const outweighs = ({ reading }: Linked): boolean => reading.rank === NAMED || (reading.flags === '' && !rank);
    const declared = this.linked.get(macro.name)?.find(outweighs);
    const type = declared && involves(declared.type) ? bare(declared.type) : undefined;
    const fits =
      type?.kind === 'function' && type.parameters.length + Number(type.variadic) === macro.parameters.length;
    return fits ? type : undefined;
  }

  keepLacks(): void {
    for (const key of this.lacking) this.lacked.add(key);
  }

  /** `macro` is given for the body of an unused one. There the `p` of `p->due` may point at any struct with a `due`. */
  lenderFor(mainFile: string, macro?: Definition): Lender {
    this.lacking.clear();
    return {
      name: ({ text, sym }) => this.typeNamed(text) ?? this.objectNamed(text, sym, mainFile),
      tag: ({ text }) => {
        const structure = this.tags.get(text);
        return structure && { kind: 'record', qualifiers: 0, structure };
      },
      member: (structure, { text }) => {
        const all = this.members.get(text) ?? [];
        const fitting = structure ? all.filter((held) => isSame(held.structure, structure)) : macro ? all : [];
        if (new Set(fitting.map(strengthOf)).size > 1) return 'unclear';
        if (fitting.length > 0 || !structure) return fitting[0]?.member;
        return structure.members && all.some(strengthOf) ? 'unclear' : undefined;
      },
      suspects: (sym) =>
        (this.relevance.of(sym) & (INVOLVED | LOCAL)) !== 0 &&
        (!macro || this.mayMean(macro, sym)) &&
        !this.isLentEnumerator(sym),
    };
  }

  /** If `#define OK T_(OK)` is lent, the `OK` that is left is the enumerator, and is plain though its enum is not read. */
  private isLentEnumerator(sym: Sym): boolean {
    const { sources, functions, namedMacros } = this;
    return (
      sources.definitionsOfSym(sym).some((macro) => namedMacros.has(macro)) &&
      isTypedEnumerator(sources.spelling(sym), functions, sources)
    );
  }

  /**
   * Whether an undeclared name in an unused macro may be the one that has the type. It is no member, and a source's own
   * macro cannot meet the local variables of another file.
   */
  private mayMean({ file }: Definition, sym: Sym): boolean {
    const name = this.sources.spelling(sym);
    const homes = this.locals.get(name);
    if (homes && (!isSource(file.path) || homes.has(file.path))) return true;
    if (this.sources.definitionsOfSym(sym).length > 0 || this.linked.has(name)) return true;
    return (this.relevance.of(sym) & INVOLVED) !== 0 && !this.members.has(name);
  }

  private typeNamed(name: string): Binding | undefined {
    const typedef = this.typedefs.get(name);
    if (typedef === undefined) return undefined;
    return lent('typedef', { kind: 'named', qualifiers: qualifiersOf(typedef.type), typedef, slot: undefined });
  }

  private objectNamed(name: string, sym: number, mainFile: string): Binding | undefined {
    const { sources } = this;
    const all = this.linked.get(name) ?? [];
    const isVisible = ({ privateTo = mainFile, nameToken }: Linked): boolean =>
      privateTo === mainFile || !isSource(sources.file(nameToken).path) || this.isGenerated(nameToken);
    // A header that is read alone may be meant for any source, and use what that keeps to itself.
    const declared = all.find(isVisible) ?? (isSource(mainFile) ? undefined : all[0]);
    if (declared === undefined) this.lacking.add(`${name} ${mainFile}`);
    // Two passes over a unit must not read `start(&t)` differently just because a plain prototype turned up in between.
    if (declared === undefined || (!involves(declared.type) && this.lacked.has(`${name} ${mainFile}`)))
      return undefined;
    if (bare(declared.type).kind !== 'function') return lent('static', declared.type);
    const isStubbed = sources.definitionsOfSym(sym).some((macro) => this.stubbedBy(macro));
    return { ...lent('function', declared.type), lent: !isStubbed };
  }
}

function lent(kind: Binding['kind'], type: CType): Binding {
  return { kind, type, value: undefined, linkage: undefined, lent: true };
}
