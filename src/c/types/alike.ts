/** Tells when two types, made in different units, are interchangeable, as those of `size_t` are. */
import type { Slot } from './slot.js';
import type { CType, Enumeration, Structure } from './types.js';

/** What the caller decides about the parts of a type that have an identity. */
export interface Likeness {
  tags(a: Structure | Enumeration, b: Structure | Enumeration): boolean;
  /** Each use of an involved typedef has a slot of its own. Without this, no two such uses are alike. */
  slots?(a: Slot | undefined, b: Slot | undefined): boolean;
}

export function areAlikeTypes(a: CType, b: CType, by: Likeness): boolean {
  if (a.qualifiers !== b.qualifiers) return false;
  switch (a.kind) {
    case 'void':
    case 'unknown':
      return b.kind === a.kind;
    case 'integer':
      if (b.kind !== 'integer' || a.name !== b.name || a.bits !== b.bits || a.signed !== b.signed) return false;
      return a.enumeration && b.enumeration ? by.tags(a.enumeration, b.enumeration) : a.enumeration === b.enumeration;
    case 'floating':
      return b.kind === 'floating' && a.name === b.name && a.complex === b.complex;
    case 'pointer':
      return b.kind === 'pointer' && areAlikeTypes(a.to, b.to, by);
    case 'array':
      return b.kind === 'array' && a.length === b.length && a.counts === b.counts && areAlikeTypes(a.of, b.of, by);
    case 'function':
      if (b.kind !== 'function' || a.variadic !== b.variadic || a.prototype !== b.prototype) return false;
      if (a.parameters.length !== b.parameters.length) return false;
      for (let i = 0; i < a.parameters.length; i++)
        if (!areAlikeTypes(a.parameters[i]!, b.parameters[i]!, by)) return false;
      return areAlikeTypes(a.returns, b.returns, by);
    case 'record':
      return b.kind === 'record' && a.structure.keyword === b.structure.keyword && by.tags(a.structure, b.structure);
    case 'named':
      if (b.kind !== 'named' || a.typedef.involved !== b.typedef.involved) return false;
      if (a.typedef.involved && !by.slots?.(a.slot, b.slot)) return false;
      if (a.typedef.nameToken !== b.typedef.nameToken || a.typedef.name !== b.typedef.name) return false;
      return (
        a.typedef.attributes.length === b.typedef.attributes.length && areAlikeTypes(a.typedef.type, b.typedef.type, by)
      );
    case 'inferred':
      return false;
  }
}
