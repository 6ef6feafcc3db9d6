/** The declarations that cannot hold a struct, whatever is done with them. */
import { specifiedType } from '../../codemods/type-query.js';
import { passedByValue, strongOf } from '../../codemods/support/strong.js';
import type { Declaration, Declarator, Site } from '../check/syntax.js';
import { ATOMIC, bare, qualifiersOf } from '../check/types.js';
import type { CType, RawReason } from '../check/types.js';

export type Demote = (type: CType, reason: RawReason) => void;

function restrictFunctionTypes(type: CType, demote: Demote): void {
  if (type.kind === 'pointer') restrictFunctionTypes(type.to, demote);
  else if (type.kind === 'array') restrictFunctionTypes(type.of, demote);
  // Without a prototype the callers pass promoted raw values, and nothing checks them.
  else if (type.kind === 'function' && !type.prototype) for (const parameter of type.parameters) demote(parameter, 'old-style');
}

function restrict({ context }: Declaration, { name, type, bitField, typedef }: Declarator, demote: Demote): void {
  if (typedef?.tracked) return;
  const specified = specifiedType(type);
  const strong = strongOf(specified);
  if (bitField) demote(type, 'bit-field');
  if (strong && qualifiersOf(specified) & ~qualifiersOf(strong.type) & ATOMIC) demote(specified, 'atomic');
  if (name === 'main' && context === 'file') for (const part of passedByValue(type)) demote(part, 'main');
  // An array parameter is a pointer, where the struct around it would be a copy.
  if (context === 'parameter' && bare(type).kind === 'array') demote(type, 'array-parameter');
  restrictFunctionTypes(type, demote);
}

export function applyRestrictions(site: Site, demote: Demote): void {
  for (const item of site.items) if (item.kind === 'declaration') for (const declarator of item.declarators) restrict(item, declarator, demote);
}
