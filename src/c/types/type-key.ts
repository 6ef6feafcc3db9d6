/** Spells a type as a string, for use as a key. */
import type { CType } from './types.js';

/** With `deep`, a typedef name stands for its base. Without, it stands for itself, and for its slot if it has one. */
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
