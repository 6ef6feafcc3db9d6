/** The declarations that cannot hold a struct, whatever is done with them. */
import type { Reading } from '../../c/syntax/reading.js';
import { strongOf, specifiedType } from '../strong.js';
import type { Declaration, Declarator, Site } from '../../c/syntax/syntax.js';
import { ATOMIC, bare, qualifiersOf, RESTRICT } from '../../c/types/types.js';
import type { RawReason } from '../../c/types/slot.js';
import type { CType } from '../../c/types/types.js';
import type { SourceToken } from '../../c/lex/provenance.js';
import type { Survey } from '../../read/model.js';

export type Demote = (type: CType, reason: RawReason) => void;
/** Demotes on the word of a reading, which is about the code at `token`. */
export type Demoter = (reading: Reading, token: SourceToken) => Demote;

function restrictOldStyle(type: CType, demote: Demote): void {
  if (type.kind === 'pointer') restrictOldStyle(type.to, demote);
  else if (type.kind === 'array') restrictOldStyle(type.of, demote);
  // Without a prototype the callers pass promoted raw values, and nothing checks them.
  else if (type.kind === 'function' && !type.prototype)
    for (const parameter of type.parameters) demote(parameter, 'old-style');
}

function restrict({ context }: Declaration, { name, type, specified, bitField }: Declarator, demote: Demote): void {
  const strong = strongOf(specified);
  const added = strong ? qualifiersOf(specified) & ~qualifiersOf(strong.type) : 0;
  if (bitField) demote(type, 'bit-field');
  if (added & ATOMIC) demote(specified, 'atomic');
  // `vector_size` and `mode` make another type of the one that is named.
  if (added & RESTRICT || specifiedType(type) !== specified) demote(specified, 'attribute');
  if (name === 'main' && type.kind === 'function')
    for (const part of [type, ...type.parameters]) demote(specifiedType(part), 'main');
  // An array parameter is a pointer, where the struct around it would be a copy.
  if (context === 'parameter' && bare(type).kind === 'array') demote(type, 'array-parameter');
  restrictOldStyle(type, demote);
}

export function applyRestrictions(site: Site, demote: Demote): void {
  for (const item of site.items) {
    if (item.kind !== 'declaration') continue;
    for (const declarator of item.declarators) if (!declarator.typedef?.tracked) restrict(item, declarator, demote);
  }
}

/** An alias that names the type in one arm of an `#if`, and another type in the next. */
export function restrictVaryingAliases({ typedefs, sources }: Survey, demoter: Demoter): void {
  const aliases = typedefs.filter(
    ({ typedef: { owned, tracked, generated }, fileScope }) => fileScope && owned && !tracked && !generated,
  );
  for (const { typedef: alias } of aliases) {
    const strong = strongOf(specifiedType(alias.type));
    for (const { typedef, reading } of strong ? aliases : []) {
      const { name, nameToken, type } = typedef;
      if (name !== alias.name || sources.file(nameToken) !== sources.file(alias.nameToken)) continue;
      if (strongOf(specifiedType(type))?.name !== strong!.name)
        demoter(reading, nameToken)(specifiedType(alias.type), 'varies');
    }
  }
}
