/** Tells when two declarations of a name, made in different units, are interchangeable, as those of `size_t` are. */
import type { Binding } from './scopes.js';
import type { CType } from '../types/types.js';

type Tagged = { readonly tag: string | undefined };

/** Structs and enums are compared by `same`. An involved typedef has a slot for each use, so no two uses are alike. */
export function areAlikeTypes(a: CType, b: CType, same: (a: Tagged, b: Tagged) => boolean): boolean {
  const alike = (left: CType, right: CType): boolean => areAlikeTypes(left, right, same);
  if (a.qualifiers !== b.qualifiers) return false;
  switch (a.kind) {
    case 'void':
    case 'unknown':
      return b.kind === a.kind;
    case 'integer':
      if (b.kind !== 'integer' || a.name !== b.name || a.bits !== b.bits) return false;
      return a.enumeration && b.enumeration ? same(a.enumeration, b.enumeration) : a.enumeration === b.enumeration;
    case 'floating':
      return b.kind === 'floating' && a.name === b.name && a.complex === b.complex;
    case 'pointer':
      return b.kind === 'pointer' && alike(a.to, b.to);
    case 'array':
      return b.kind === 'array' && a.length === b.length && a.counts === b.counts && alike(a.of, b.of);
    case 'function':
      if (b.kind !== 'function' || a.variadic !== b.variadic || a.prototype !== b.prototype) return false;
      if (a.parameters.length !== b.parameters.length) return false;
      return alike(a.returns, b.returns) && a.parameters.every((each, i) => alike(each, b.parameters[i]!));
    case 'record':
      return b.kind === 'record' && same(a.structure, b.structure);
    case 'named':
      if (b.kind !== 'named' || a.typedef.involved || b.typedef.involved) return false;
      if (a.typedef.nameToken !== b.typedef.nameToken || a.typedef.name !== b.typedef.name) return false;
      return a.typedef.attributes.length === b.typedef.attributes.length && alike(a.typedef.type, b.typedef.type);
    case 'inferred':
      return false;
  }
}

export function areAlike(a: Binding, b: Binding): boolean {
  if (a.kind !== b.kind || a.kind === 'enumerator' || a.linkage !== b.linkage || a.value !== b.value) return false;
  return areAlikeTypes(a.type, b.type, Object.is);
}

/**
 * Whether parsing its declaration again may give an interchangeable binding. A struct or an enum would be a new one.
 */
export const canBeAlike = ({ kind, type }: Binding): boolean =>
  kind !== 'enumerator' && areAlikeTypes(type, type, () => false);
