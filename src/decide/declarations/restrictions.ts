/** The declarations that cannot hold a struct, whatever is done with them. */
import { type SourceToken, visibleToken } from '../../c/lex/provenance.js';
import type { Reading } from '../../c/syntax/reading.js';
import type { Declaration, Site } from '../../c/syntax/syntax.js';
import { ATOMIC, bare, type CType, qualifiersOf, RESTRICT } from '../../c/types/types.js';
import type { Survey } from '../../read/model.js';
import type { RawReason } from '../reasons.js';
import { pointeeOf, specifiedType, type StrongTypes } from '../strong.js';

/** The code at `token` needs the declaration behind `type` to keep its base. Nothing happens if `type` is not strong. */
export interface Need {
  readonly type: CType;
  readonly reason: RawReason;
  readonly reading: Reading;
  readonly token: SourceToken;
  /** Set if the only cause is that another declaration of the same thing keeps its base. */
  readonly follows?: boolean;
}

const needOf = ({ reading, excerpt, first }: Site, type: CType, reason: RawReason): Need => ({
  type,
  reason,
  reading,
  token: visibleToken(excerpt, first),
});

export function* inEachSite(sites: readonly Site[], reason: RawReason, find: (site: Site) => Iterable<CType>) {
  for (const site of sites) for (const type of find(site)) yield needOf(site, type, reason);
}

export const declarationsOf = ({ items }: Site): Declaration[] => items.filter((item) => item.kind === 'declaration');

/** In `void f(t) T t; {}` the callers pass promoted raw values, and nothing checks them. */
function oldStyleParameters(type: CType): readonly CType[] {
  if (type.kind === 'pointer' || type.kind === 'array') return oldStyleParameters(pointeeOf(type)!);
  return type.kind === 'function' && !type.prototype ? type.parameters : [];
}

export function* declaratorNeeds({ sites }: Survey, types: StrongTypes): Generator<Need> {
  for (const site of sites) {
    for (const { context, declarators } of declarationsOf(site)) {
      for (const { name, type, specified, bitField } of declarators.filter(({ typedef }) => !typedef?.tracked)) {
        const strong = types.strongOf(specified);
        const added = strong ? qualifiersOf(specified) & ~qualifiersOf(strong.type) : 0;
        if (bitField) yield needOf(site, type, 'bit-field');
        if (added & ATOMIC) yield needOf(site, specified, 'atomic');
        // The attributes `vector_size` and `mode` make another type of the one that is named.
        if (added & RESTRICT || specifiedType(type) !== specified) yield needOf(site, specified, 'attribute');
        if (name === 'main' && type.kind === 'function')
          for (const part of [type, ...type.parameters]) yield needOf(site, specifiedType(part), 'main');
        if (context === 'parameter' && bare(type).kind === 'array') yield needOf(site, type, 'array-parameter');
        for (const parameter of oldStyleParameters(type)) yield needOf(site, parameter, 'old-style');
      }
    }
  }
}

/** An alias with `typedef T word;` in one arm of an `#if`, and `typedef long word;` in another. */
export function* varyingAliasNeeds({ typedefs, sources }: Survey, types: StrongTypes): Generator<Need> {
  const aliases = typedefs.filter(
    ({ typedef: { owned, tracked, generated }, fileScope }) => fileScope && owned && !tracked && !generated,
  );
  for (const { typedef: alias } of aliases) {
    const strong = types.strongOf(specifiedType(alias.type));
    for (const { typedef, reading } of strong ? aliases : []) {
      if (typedef.name !== alias.name || sources.file(typedef.nameToken) !== sources.file(alias.nameToken)) continue;
      if (!types.isStrong(specifiedType(typedef.type), strong!))
        yield { type: specifiedType(alias.type), reason: 'varies', reading, token: typedef.nameToken };
    }
  }
}
