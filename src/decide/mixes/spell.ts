/** Writes a type as C would, without a name. */
import { ATOMIC, CONST, type CType, VOLATILE } from '../../c/types/types.js';

const QUALIFIERS = [
  [CONST, 'const'],
  [VOLATILE, 'volatile'],
  [ATOMIC, '_Atomic'],
] as const;

function join(...words: string[]): string {
  return words.filter((word) => word !== '').join(' ');
}

/** `inner` is the part of the declarator written so far. */
export function spellType(type: CType, inner = ''): string {
  const own = type.kind === 'named' ? type.qualifiers & ~type.typedef.type.qualifiers : type.qualifiers;
  const qualifiers = join(...QUALIFIERS.map(([bit, word]) => (own & bit ? word : '')));
  const enclosed = inner.startsWith('*') ? `(${inner})` : inner;
  switch (type.kind) {
    case 'pointer':
      return spellType(type.to, `*${join(qualifiers, inner)}`);
    case 'array':
      return spellType(type.of, `${enclosed}[${type.length ?? ''}]`);
    case 'function': {
      const parameters = [...type.parameters.map((each) => spellType(each)), ...(type.variadic ? ['...'] : [])];
      return spellType(type.returns, `${enclosed}(${parameters.join(', ') || (type.prototype ? 'void' : '')})`);
    }
    case 'inferred':
      return spellType(type.inference.original, inner);
    case 'named':
      return join(qualifiers, type.typedef.name, inner);
    case 'record':
      return join(qualifiers, type.structure.keyword, type.structure.tag ?? '', inner);
    case 'integer':
      return join(qualifiers, type.enumeration ? join('enum', type.enumeration.tag ?? '') : type.name, inner);
    case 'floating':
      return join(qualifiers, type.name, type.complex ? '_Complex' : '', inner);
    case 'void':
    case 'unknown':
      return join(qualifiers, type.kind, inner);
  }
}
