/**
 * Gives every declarator of numbers an identity. In `long a, *b;` the parser is told to read `long` as two typedefs
 * that nobody wrote, so the type of `b[1]` says which declaration it comes from, as that of a call or a member does.
 */
import { cached } from '../../base/collections.js';
import type { UnitStream } from '../../c/preprocess/index.js';
import type { Collector } from '../../read/sites/collector.js';
import type { Declared as Declarator } from '../../c/parse/declarators.js';
import { isArithmetic } from '../../c/types/derive.js';
import type { Specifiers } from '../../c/parse/specifiers.js';
import { bare, type CType, type Typedef } from '../../c/types/types.js';
import type { Site } from '../../c/syntax/syntax.js';
import type { SourceFile } from '../../project/model.js';
import { innerTypesOf } from '../strong.js';
import { spellUnqualified } from './bases.js';
import { type Sources, type SourceToken, visibleToken } from '../../c/lex/provenance.js';
import { textsOf } from '../../c/outline/tree.js';
import { type DeclaredHolder, Holder, type Text } from './model.js';

const isInFile = (stream: UnitStream, at: number): boolean => stream.origin(at) === stream.spelledAt(at);

/** This reading tracks every typedef of file scope but the helpers in a generated block. */
const isOfFileScope = (type: CType): boolean =>
  type.kind === 'named' && (type.typedef.tracked || type.typedef.generated);

function textOf(
  { stream, construct, parser }: Collector,
  specifiers: Specifiers,
  declarator: Declarator,
): Text | undefined {
  const { typeFirst, typeLast } = specifiers;
  const { first, nameAt = first } = declarator;
  if (!isInFile(stream, nameAt) || typeFirst < 0 || specifiers.scattered || specifiers.body) return undefined;
  const start = stream.origin(typeFirst);
  for (let at = typeFirst; at <= typeLast; at++) {
    const isWord = stream.sources.text(stream.origin(at)) !== '(';
    if (!isWord || !isInFile(stream, at) || stream.origin(at) !== start + at - typeFirst) return undefined;
  }
  // In `long a, GUARD b, c;` the macro may be an attribute of `b`, even if it is empty here.
  const isBare = first === nameAt || ['*', '('].includes(parser.cursor.kindAt(first));
  const follows =
    isInFile(stream, first - 1) && isInFile(stream, first) && stream.origin(first - 1) + 1 === stream.origin(first);
  const comma = first - 1 > specifiers.last && isBare && follows ? stream.origin(first - 1) : undefined;
  return {
    start: stream.origin(specifiers.first),
    type: [start, stream.origin(typeLast)],
    declarator: stream.origin(first),
    comma,
    top: stream.origin(construct.first),
  };
}

export class Holders {
  readonly declared: DeclaredHolder[] = [];
  /** The names of spreading types that already mean something other than a typedef at file scope. */
  readonly taken = new Set<string>();
  /** For each typedef of file scope, the tokens that were parsed as its name. It is declared by each of them. */
  readonly uses = new Map<string, Set<SourceToken>>();
  /** The files that use a typedef of another file. */
  readonly borrowers = new Set<SourceFile>();
  /** The types whose declaration has a declarator that is unread, no holder or not respellable, by their first token. */
  readonly shared = new Set<SourceToken>();
  private readonly members = new Map<string, CType[]>();
  private readonly types = new Map<string, CType[]>();
  private readonly aliases = new Map<SourceToken | string, Typedef>();
  private readonly byAlias = new Map<Typedef, DeclaredHolder>();
  private readonly outside = new Map<string, Holder>();

  constructor(private readonly spreading: readonly string[]) {}

  /** See `Tracking.identify`. */
  readonly identify = (collector: Collector, specifiers: Specifiers, declarator: Declarator): CType => {
    const { stream, construct } = collector;
    const { scopes } = collector.parser;
    const { type, keywordAt, inferred } = specifiers;
    // `typedef long count` is a type in its own right, but the result in `typedef long (*read)(void)` is a holder.
    const isAlias = keywordAt !== undefined && !declarator.derivations.some(({ kind }) => kind === 'function');
    if (!construct.detailed) return type;
    this.noteUse(stream, specifiers);
    if (isAlias && specifiers.typeFirst >= 0) this.shared.add(stream.origin(specifiers.typeFirst));
    if (isAlias || inferred || type.kind === 'inferred' || !isArithmetic(bare(type))) return type;
    const at = declarator.nameAt ?? declarator.first;
    const key = isInFile(stream, at) ? stream.origin(at) : stream.identity(at);
    const typedef = cached(this.aliases, key, () => this.add(collector, specifiers, declarator));
    const holder = this.byAlias.get(typedef)!;
    for (const name of this.spreading) {
      const binding = scopes.lookUp(stream.sources.intern(name));
      if (!binding || (binding.kind === 'typedef' && isOfFileScope(binding.type))) continue;
      if (scopes.depth === 0) this.taken.add(name);
      else (holder.hidden ??= new Set()).add(name);
    }
    return { kind: 'named', qualifiers: type.qualifiers, typedef, slot: undefined };
  };

  /** The holder of a value of this type, if it is a number. */
  of(type: CType): Holder | undefined {
    if (type.kind === 'inferred') return this.of(type.inference.original);
    const known = type.kind === 'named' ? this.byAlias.get(type.typedef) : undefined;
    if (known || !isArithmetic(bare(type))) return known;
    const name = type.kind === 'named' ? type.typedef.name : spellUnqualified(type);
    return cached(this.outside, name, () => new Holder(name, type));
  }

  /** The holders that a type is, points to, holds as elements, takes or returns. */
  partsOf(type: CType): Holder[] {
    const holder = this.of(type);
    return holder
      ? [holder].filter(({ token }) => token !== undefined)
      : innerTypesOf(type).flatMap((part) => this.partsOf(part));
  }

  /** Notes what the names of members and of file scope stand for, once all is read. */
  index(sites: readonly Site[]): void {
    for (const item of sites.flatMap(({ items }) => items)) {
      if (item.kind !== 'declaration' || (item.context !== 'file' && item.context !== 'member')) continue;
      for (const { name, type } of item.declarators) {
        if (name !== undefined) cached(this.types, name, () => []).push(type);
        if (item.structure?.tag !== undefined) cached(this.members, item.structure.tag, () => []).push(type);
      }
    }
  }

  /** An arm that was skipped may add a declarator, as `#ifdef X` around `, spare` does. Nothing is known of its uses. */
  noteSkippedDeclarators(sites: readonly Site[], sources: Sources): void {
    for (const { items, excerpt } of sites) {
      const skipsComma = (at: number): boolean => {
        const [from, to] = [visibleToken(excerpt, at - 1), visibleToken(excerpt, at)];
        const hasDirective = (sources.directiveBefore(to)?.hash ?? 0) > from;
        return (
          hasDirective && (sources.file(from) !== sources.file(to) || textsOf(sources, from + 1, to).includes(','))
        );
      };
      for (const item of items) {
        if (item.kind !== 'declaration' || item.context === 'parameter') continue;
        const text = this.of(item.declarators[0]!.specified)?.text;
        const edges = [...item.declarators.slice(1).flatMap(({ first }) => [first - 1, first]), item.last];
        const isEnded = sources.spelling(excerpt.syms[item.last - excerpt.offset]!) === ';';
        if (text && isEnded && edges.some(skipsComma)) this.shared.add(text.type[0]);
      }
    }
  }

  /** The parts of every function, variable, typedef and member of this name. */
  named(name: string): Holder[] {
    return (this.types.get(name) ?? []).flatMap((type) => this.partsOf(type));
  }

  /** Those that an initialiser fills, for a struct with this tag, or for one of these types or its parameters. */
  membersOf(tag: string, types: readonly CType[]): Holder[] {
    const filled = (type: CType): Holder[] => {
      const shape = bare(type);
      if (shape.kind === 'record') return (shape.structure.members ?? []).flatMap((member) => filled(member.type));
      if (shape.kind === 'function') return shape.parameters.flatMap(filled);
      return shape.kind === 'array' ? filled(shape.of) : this.partsOf(type);
    };
    return [...(this.members.get(tag) ?? []), ...types].flatMap(filled);
  }

  private noteUse(stream: UnitStream, { type, typedefAt }: Specifiers): void {
    if (type.kind !== 'named' || typedefAt === undefined || !isInFile(stream, typedefAt) || !isOfFileScope(type))
      return;
    const { sources } = stream;
    const token = stream.origin(typedefAt);
    cached(this.uses, sources.text(token), () => new Set()).add(token);
    if (sources.file(token) !== sources.file(type.typedef.nameToken)) this.borrowers.add(sources.file(token));
  }

  private add(collector: Collector, specifiers: Specifiers, declarator: Declarator): Typedef {
    const { type } = specifiers;
    const token = collector.stream.origin(declarator.nameAt ?? specifiers.first);
    const holder = Object.assign(new Holder(declarator.word?.text, type), { token, type });
    holder.text = textOf(collector, specifiers, declarator);
    if (!holder.text && specifiers.typeFirst >= 0) this.shared.add(collector.stream.origin(specifiers.typeFirst));
    if (!holder.text) holder.obstacle = 'its type is not written out in one piece';
    else if (collector.parser.cursor.at(':')) holder.obstacle = 'a bit-field cannot be a struct';
    const typedef: Typedef = {
      name: `#${this.declared.length}`,
      type,
      nameToken: token,
      owned: true,
      generated: false,
      tracked: false,
      member: undefined,
      involved: true,
      attributes: [],
    };
    this.declared.push(holder);
    this.byAlias.set(typedef, holder);
    return typedef;
  }
}
