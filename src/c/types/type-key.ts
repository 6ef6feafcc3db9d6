/** Spells a type as a string, for use as a key. */
import type { CType, NamedType } from './types.js';

/** `keyOfName` spells a typedef name. By default that stands for its base. */
export function typeKey(type: CType, keyOfName?: (type: NamedType) => string): string {
  const key = (inner: CType): string => typeKey(inner, keyOfName);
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
      return qualifiers + (keyOfName ? keyOfName(type) : key(type.typedef.type));
    case 'inferred':
      return key(type.inference.original);
  }
}
