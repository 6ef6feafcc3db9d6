/**
 * A library's type has its block in a header that is not ours to edit. Its users get only what that block has already:
 *
 *     a % b              T_(value_T(a) % value_T(b))      if it has no `mod_T`
 *     T low : 4;         unsigned low : 4;                if it has no `T_raw`
 */
import type { Operation } from '../../../../codemods/support/spelling.js';
import type { Sources } from '../../../c/lex/provenance.js';
import { generatedRegions } from '../../../project/files/markers.js';
import type { ExistingBlock } from '../blocks/existing.js';
import type { NameKind, Names } from '../blueprints/names.js';
import { STANDING } from '../kinds.js';
import { ALIASING, GENERATOR, readHeader, type SharedHeader } from '../macro-form/header.js';
import type { Invocation } from '../macro-form/invocation.js';

export interface Library {
  /** Whether the function exists in every configuration. */
  has(kind: NameKind): boolean;
  readonly mayAlias: boolean;
  /** What stands in for the names of the base that it lacks. */
  readonly names: Partial<Names>;
  /** The library's own header that defines `new_type`. */
  readonly header: SharedHeader | undefined;
}

function headerOf(sources: Sources): SharedHeader | undefined {
  const files = sources.definitionsOf(GENERATOR).map(({ file }) => file);
  return files.flatMap((file) =>
    generatedRegions(file.text).flatMap((region) =>
      !file.owned && region.subject === GENERATOR ? (readHeader(sources, file, region) ?? []) : [],
    ),
  )[0];
}

/** Where the base differs between `#if` arms, only the member's own type is right in all of them. */
function baseNames(name: string, blocks: readonly ExistingBlock[]): Partial<Names> {
  const [{ base, qualifiers, names }] = blocks as [ExistingBlock];
  const isOne = blocks.every((other) => other.base === base && other.qualifiers === qualifiers);
  const member = `__typeof__(((${name} *)0)->${names.field})`;
  const lacks = (kind: NameKind): boolean => blocks.some((block) => block.names[kind] === undefined);
  return {
    ...(lacks('raw') && { raw: isOne ? `${qualifiers} ${base}`.trimStart() : member }),
    ...(lacks('base') && isOne && qualifiers !== '' && { base }),
  };
}

/** Undefined if the project owns every block of the type. */
export function libraryOf(
  name: string,
  all: { readonly blocks: readonly ExistingBlock[]; readonly invocations: readonly Invocation[] },
  isAlsoWeak: boolean,
  sources: Sources,
): Library | undefined {
  const blocks = all.blocks.filter(({ file }) => !file.owned);
  const invocations = all.invocations.filter(({ file }) => !file.owned);
  if (blocks.length + invocations.length === 0) return undefined;
  const isInvoked = (kind: Operation): boolean =>
    invocations.every(({ operations }) => STANDING.includes(kind) || operations.has(kind));
  return {
    has: (kind) => blocks.every(({ names }) => names[kind] !== undefined) && isInvoked(kind as Operation),
    mayAlias: blocks.every(({ mayAlias }) => mayAlias) && invocations.every(({ macro }) => macro.text === ALIASING),
    // The project's own copy of the typedef gets a block, which declares these names.
    names: blocks.length > 0 && !isAlsoWeak ? baseNames(name, blocks) : {},
    header: invocations.length > 0 ? headerOf(sources) : undefined,
  };
}
