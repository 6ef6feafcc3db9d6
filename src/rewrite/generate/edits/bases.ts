/**
 * Respells the strong types that a base is built on, since a member's type must be a scalar. With `U` and `T` both
 * migrated, `typedef U T;` gets the member `U_raw value`. That goes for a block which `T` got in an earlier run too.
 */
import { groupBy } from '../../../base/collections.js';
import { type Diagnostic, diagnostic } from '../../../base/diagnostics/index.js';
import type { Edit } from '../../../base/edit/apply.js';
import type { Sources } from '../../../c/lex/provenance.js';
import { Speller } from '../../../c/outline/spelling.js';
import { enclosing } from '../../../c/outline/tree.js';
import { trackedTypedef } from '../../../c/types/derive.js';
import { type CType, type NamedType, qualifiersOf, type Typedef } from '../../../c/types/types.js';
import { innerTypesOf } from '../../../decide/strong.js';
import type { SourceFile, TextEdit } from '../../../project/model.js';
import type { Blueprint } from '../blueprints/blueprint.js';
import type { ExistingBlock } from '../blocks/existing.js';
import type { Needs } from '../model.js';
import { isIdentifier, type Range, sourceTokensIn } from '../text.js';
import { type Base, baseOf, type RawName, unqualifiedName } from '../typedefs/base.js';
import type { Weak } from '../typedefs/examine.js';
import type { Declaring } from './needed.js';

/** A weak declarator, with its base as its block will spell it. */
export interface Respelled extends Weak {
  readonly blueprint: Blueprint;
  /** What the codemods changed inside its declaration. */
  readonly useSiteEdits: readonly TextEdit[];
}

interface Resolver extends Pick<Needs, 'isRaw'> {
  readonly sources: Sources;
  readonly rawName: RawName;
  tracked(name: string): Typedef | undefined;
}

/** `edits` are those to existing blocks. `rawNames` are the names of bases that have come to be used. */
export function respellBases({ survey: { sources }, blueprints: { byName }, needs }: Declaring) {
  const rawNames = new Set<string>();
  const rawName: RawName = (typedef, qualified) => {
    const { names, blocks, weak } = byName.get(typedef.name)!;
    const hasQualifiers = [...blocks, ...weak.map(({ base }) => base)].some(({ qualifiers }) => qualifiers);
    const name = hasQualifiers && qualifiersOf(typedef.type) !== 0 && !qualified ? names.base : names.raw;
    rawNames.add(name);
    return name;
  };
  const resolver: Resolver = { sources, rawName, isRaw: needs.isRaw, tracked: (name) => byName.get(name)?.typedefs[0] };
  const editsByFile = groupBy(needs.edits ?? [], ({ file }) => file);
  const ofWeak: Respelled[] = [];
  const edits: TextEdit[] = [];
  const diagnostics: Diagnostic[] = [];
  for (const blueprint of byName.values()) {
    for (const weak of blueprint.weak) {
      const { file, start, end } = weak.declaration;
      const useSiteEdits = (editsByFile.get(file) ?? []).filter((edit) => edit.end > start && edit.start < end);
      ofWeak.push({ ...weak, blueprint, useSiteEdits, base: respelledBase(resolver, weak, useSiteEdits) });
    }
    const migrated = blueprint.typedefs.filter(({ member, owned }) => owned && member !== undefined);
    for (const [token, variants] of groupBy(migrated, ({ nameToken }) => nameToken)) {
      const results = variants.map((typedef) => rebase(resolver, blueprint, typedef));
      const found = results.find((result) => !Array.isArray(result) || result.length > 0) ?? [];
      if (Array.isArray(found)) edits.push(...found.map((edit) => ({ ...edit, file: sources.file(token) })));
      else diagnostics.push(found);
    }
  }
  return { ofWeak, edits, rawNames, diagnostics };
}

/** Declarators share their specifiers, so each of them may ask for the same edit. */
export const distinct = (edits: readonly Edit[]): Edit[] => [
  ...new Map(edits.map((edit) => [`${edit.start} ${edit.end} ${edit.text}`, edit])).values(),
];

/** The edits of `first`, and those of `second` that are not to a token which `first` replaces. */
function preferring(first: readonly Edit[], second: readonly Edit[]): Edit[] {
  const starts = new Set(first.filter(({ start, end }) => start < end).map(({ start }) => start));
  return [...first, ...second.filter(({ start, end }) => start === end || !starts.has(start))];
}

function respelledBase(resolver: Resolver, { declaration, variants }: Weak, useSiteEdits: readonly Edit[]): Base {
  const { file } = declaration;
  const typedef = variants[0]!;
  const base = baseOf(resolver.sources, declaration, typedef, resolver.rawName)!;
  const casts = rawCasts(resolver, file, declaration);
  const uses = typedef.type.kind === 'named' ? [] : rawUses(resolver, typedef.type, file, declaration);
  // The name of the base is spelled here, as in `typedef T_raw U_raw;`. For any other name, the codemods' edit wins.
  return { ...base, edits: preferring(preferring(base.edits, useSiteEdits), distinct([...casts, ...uses])) };
}

/** Every named type that is spelled in the declaration of this one. */
function namedParts(type: CType, withMembers: boolean): NamedType[] {
  if (type.kind === 'named' || type.kind === 'inferred') return type.kind === 'named' ? [type] : [];
  if (type.kind !== 'record') return innerTypesOf(type).flatMap((part) => namedParts(part, withMembers));
  return withMembers ? (type.structure.members ?? []).flatMap((member) => namedParts(member.type, false)) : [];
}

/** The uses of tracked types inside a base that must stay raw, such as a bit-field or a foreign parameter. */
function rawUses({ sources, rawName, isRaw }: Resolver, type: CType, file: SourceFile, within: Range): Edit[] {
  return namedParts(type, true).flatMap((named) => {
    const ancestor = trackedTypedef(named);
    const token = named.slot && isRaw?.(named.slot) ? named.slot.token : undefined;
    if (!ancestor || token === undefined || sources.file(token) !== file) return [];
    const start = sources.start(token);
    return start >= within.start && start < within.end
      ? [{ start, end: sources.end(token), text: rawName(ancestor, true) }]
      : [];
  });
}

/** A cast in a constant expression must be to a scalar, as in `enum { A = (T)1 }` and `char a[(T)2]`. */
function rawCasts({ sources, tracked, rawName }: Resolver, file: SourceFile, range: Range): Edit[] {
  const tokens = sourceTokensIn(sources, file, range).filter((token) => !sources.inDirective(token));
  if (!tokens.some((token) => /^(\[|enum)$/.test(sources.text(token)))) return [];
  const speller = new Speller(sources, (name) => tracked(sources.spelling(name)) !== undefined);
  return speller.parse(tokens, 'declarations').flatMap(({ type, first, last, parent }) => {
    const typedef = type === 'type_descriptor' && first === last ? tracked(sources.text(first)) : undefined;
    const isConstant = parent?.type === 'cast_expression' && enclosing(parent, /array_declarator$|^enumerator$/);
    return typedef && isConstant
      ? { start: sources.start(first), end: sources.end(first), text: rawName(typedef, true) }
      : [];
  });
}

/** The word by which a block names its base, for when that is a macro and not the typedef's own name. */
function spelledBase({ names }: Blueprint, { base, parts }: ExistingBlock): string | undefined {
  if (base !== names.raw && base !== names.base) return isIdentifier(base) ? base : undefined;
  const tokens = parts.get(base === names.raw ? 'raw' : 'base')?.tokens;
  return tokens?.length === 4 ? tokens[1]!.text : undefined;
}

/** The edits to the block or `new_type` line of `typedef`, which is already migrated. */
function rebase(resolver: Resolver, blueprint: Blueprint, typedef: Typedef): Edit[] | Diagnostic {
  const { sources, rawName } = resolver;
  const file = sources.file(typedef.nameToken);
  const at = sources.start(typedef.nameToken);
  const holds = ({ start, end }: Range): boolean => start <= at && at < end;
  const block = blueprint.blocks.find((other) => other.file === file && holds(other.region));
  const invocation = blueprint.invocations.find((other) => other.file === file && holds(other));
  const tokens = block?.statements.flatMap((statement) => statement.tokens) ?? (invocation ? [invocation.base] : []);
  const casts = block ? rawCasts(resolver, file, block.region) : [];

  let base: CType = typedef.type;
  while (base.kind === 'named' && [blueprint.names.raw, blueprint.names.base].includes(base.typedef.name))
    base = base.typedef.type;
  if (base.kind !== 'named') return block ? [...casts, ...rawUses(resolver, base, file, block.region)] : casts;
  const ancestor = trackedTypedef(base);
  if (!ancestor) return casts;

  const { name } = base.typedef;
  const isSpelled = tokens.some(({ text }) => text === name);
  const old = isSpelled ? name : block ? spelledBase(blueprint, block) : invocation?.base.text;
  const text = unqualifiedName(base, rawName)!;
  const uses = tokens.filter((token) => token.text === old).map((token) => ({ ...token, text }));
  if (uses.length > 0) return uses;
  const message = `${blueprint.name} is built on ${name}, which its block does not name`;
  return diagnostic('unreadable-block', message, { file, offset: at }, { types: [ancestor.name] });
}
