/** Types made from other types, and the relations between them. */
import {
  bare,
  type BareType,
  type CType,
  type FloatingType,
  type IntegerType,
  type Member,
  type PointerType,
  qualifiersOf,
  type Structure,
  type Typedef,
  type UnknownType,
  type VoidType,
} from './types.js';

export const VOID: VoidType = { kind: 'void', qualifiers: 0 };
export const UNKNOWN: UnknownType = { kind: 'unknown', qualifiers: 0 };

export function pointerTo(to: CType, qualifiers = 0): PointerType {
  return { kind: 'pointer', qualifiers, to };
}

export function qualified(type: CType, qualifiers: number): CType {
  if ((type.qualifiers | qualifiers) === type.qualifiers) return type;
  if (type.kind === 'array') return { ...type, of: qualified(type.of, qualifiers) };
  return { ...type, qualifiers: type.qualifiers | qualifiers };
}

export function unqualified<Type extends CType>(type: Type): Type {
  return type.qualifiers === 0 ? type : { ...type, qualifiers: 0 };
}

export function isArithmetic(type: BareType): type is IntegerType | FloatingType {
  return type.kind === 'integer' || type.kind === 'floating';
}

export function isAggregate(type: CType): boolean {
  const { kind } = bare(type);
  return kind === 'array' || kind === 'record';
}

/** What a pointer points to or an array holds; a function stands for itself. */
export function referenced(type: CType): CType | undefined {
  const shape = bare(type);
  if (shape.kind === 'pointer') return shape.to;
  if (shape.kind === 'array') return qualified(shape.of, qualifiersOf(type));
  return shape.kind === 'function' ? type : undefined;
}

/** C11 6.3.2.1p3 and p4, and the adjustment of parameters. */
export function decayed(type: CType): CType {
  const { kind } = bare(type);
  return kind === 'array' || kind === 'function' ? pointerTo(referenced(type)!) : type;
}

/** The type of an expression's value. */
export function converted(type: CType): CType {
  return unqualified(decayed(type));
}

/** Whether a tracked type is reached through aliases, pointers, arrays and signatures. */
export function involves(type: CType): boolean {
  switch (type.kind) {
    case 'named':
      return type.typedef.involved;
    case 'inferred':
      return true;
    case 'pointer':
      return involves(type.to);
    case 'array':
      return involves(type.of);
    case 'function':
      return involves(type.returns) || type.parameters.some(involves);
    case 'record':
      return type.structure.convertible === true;
    default:
      return false;
  }
}

/** The struct or union that an object of this type is, or is an array of. */
export function structureOf(type: CType): Structure | undefined {
  let shape = bare(type);
  while (shape.kind === 'array') shape = bare(shape.of);
  return shape.kind === 'record' ? shape.structure : undefined;
}

/** Whether an initialiser list for this type can touch a tracked type. */
export function holdsTracked(type: CType): boolean {
  return involves(type) || structureOf(type)?.holdsTracked === true;
}

/** The tracked typedef that a type is, directly or through aliases. */
export function trackedTypedef(type: CType): Typedef | undefined {
  for (;;) {
    if (type.kind === 'inferred') type = type.inference.original;
    else if (type.kind !== 'named') return undefined;
    else if (type.typedef.tracked) return type.typedef;
    else type = type.typedef.type;
  }
}

/** The migrated typedef that a type is, directly or through aliases. */
export function migratedTypedef(type: CType): Typedef | undefined {
  let typedef = trackedTypedef(type);
  while (typedef && typedef.member === undefined) typedef = trackedTypedef(typedef.type);
  return typedef;
}

const memberPaths = new WeakMap<readonly Member[], Map<string, readonly number[]>>();

function pathsOf(members: readonly Member[]): Map<string, readonly number[]> {
  const known = memberPaths.get(members);
  if (known) return known;
  const paths = new Map<string, readonly number[]>();
  memberPaths.set(members, paths);
  members.forEach((member, index) => {
    if (member.name !== undefined) paths.set(member.name, [index]);
    else if (member.bitWidth === undefined) {
      for (const [name, path] of pathsOf(structureOf(member.type)?.members ?? [])) paths.set(name, [index, ...path]);
    }
  });
  return paths;
}

/** The indices that lead to a member: more than one if it lies in anonymous members. */
export function memberPath(structure: Structure, name: string): readonly number[] | undefined {
  return structure.members && pathsOf(structure.members).get(name);
}

/** C11 6.2.7, without regard to the outermost qualifiers. Undefined if an unknown type decides it. */
export function compatible(left: CType, right: CType): boolean | undefined {
  const a = bare(left);
  const b = bare(right);
  if (a.kind === 'unknown' || b.kind === 'unknown') return undefined;
  if (a === b) return true;
  switch (a.kind) {
    case 'void':
      return b.kind === 'void';
    case 'integer':
      if (b.kind !== 'integer' || a.name !== b.name) return false;
      return !a.enumeration || !b.enumeration || a.enumeration === b.enumeration;
    case 'floating':
      return b.kind === 'floating' && a.name === b.name && a.complex === b.complex;
    case 'pointer':
      return b.kind === 'pointer' && qualifiersOf(a.to) === qualifiersOf(b.to) && compatible(a.to, b.to);
    case 'array':
      return b.kind === 'array' && (a.length ?? b.length) === (b.length ?? a.length) && compatible(a.of, b.of);
    case 'record':
      return b.kind === 'record' && (a.structure.repeats ?? a.structure) === (b.structure.repeats ?? b.structure);
    case 'function':
      if (b.kind !== 'function') return false;
      if (a.prototype && b.prototype) {
        if (a.variadic !== b.variadic || a.parameters.length !== b.parameters.length) return false;
        for (const [index, parameter] of a.parameters.entries()) {
          const same = compatible(decayed(parameter), decayed(b.parameters[index]!));
          if (!same) return same;
        }
      }
      return compatible(a.returns, b.returns);
  }
}
