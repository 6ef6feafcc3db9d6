import type { CType } from './types.js';

/** Tells types apart. With `deep`, a typedef name stands for its base; without, for its declaration. */
export function typeKey(type: CType, deep: boolean): string {
  const key = (inner: CType): string => typeKey(inner, deep);
  const qualifiers = type.qualifiers === 0 ? '' : `${type.qualifiers}:`;
  switch (type.kind) {
    case 'void':
    case 'unknown':
      return qualifiers + type.kind;
    case 'integer':
      return `${qualifiers}${type.name}${type.bits}${type.signed ? 's' : 'u'}${type.enumeration ? 'e' : ''}`;
    case 'floating':
      return qualifiers + type.name;
    case 'pointer':
      return `${qualifiers}*${key(type.to)}`;
    case 'array':
      return `[${type.length}]${key(type.of)}`;
    case 'function':
      return `(${type.parameters.map(key).join()}${type.variadic ? '...' : ''})${key(type.returns)}`;
    case 'record':
      return `${qualifiers}${type.structure.keyword} ${type.structure.tag}`;
    case 'named':
      return (
        qualifiers +
        (deep ? key(type.typedef.type) : `${type.typedef.name}${type.typedef.involved ? `@${type.slot?.token}` : ''}`)
      );
    case 'inferred':
      return key(type.inference.original);
  }
}

/** A quick test for types that have the same key without `deep`. It may miss some. */
export function haveSameKey(a: CType, b: CType): boolean {
  if (a === b) return true;
  if (a.qualifiers !== b.qualifiers) return false;
  switch (a.kind) {
    case 'pointer':
      return b.kind === 'pointer' && haveSameKey(a.to, b.to);
    case 'array':
      return b.kind === 'array' && a.length === b.length && haveSameKey(a.of, b.of);
    case 'function':
      if (b.kind !== 'function' || a.variadic !== b.variadic || a.parameters.length !== b.parameters.length)
        return false;
      for (let i = 0; i < a.parameters.length; i++) if (!haveSameKey(a.parameters[i]!, b.parameters[i]!)) return false;
      return haveSameKey(a.returns, b.returns);
    case 'named':
      if (b.kind !== 'named' || a.typedef.name !== b.typedef.name || a.typedef.involved !== b.typedef.involved)
        return false;
      return !a.typedef.involved || a.slot?.token === b.slot?.token;
    default:
      return a.kind === b.kind && typeKey(a, false) === typeKey(b, false);
  }
}
