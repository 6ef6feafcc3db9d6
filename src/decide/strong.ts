/** What a type comes to after the migration. */
import { bare, CONST, qualifiersOf, VOLATILE } from '../c/types/types.js';
import type { Slot } from '../c/types/slot.js';
import type { BareType, CType, Typedef } from '../c/types/types.js';

/** The migrated typedef that a type names, directly or through aliases. */
export function strongOf(type: CType): Typedef | undefined {
  for (;;) {
    if (type.kind === 'inferred') type = type.inference.type;
    else if (type.kind !== 'named' || type.slot?.raw) return undefined;
    else if (type.typedef.tracked) return type.typedef;
    // A block's base is raw, even while it still spells a type that this run migrates.
    else if (type.typedef.generated) return undefined;
    else type = type.typedef.type;
  }
}

/** The nearest declaration that can take the strength away from a type. */
export function slotOf(type: CType): Slot | undefined {
  for (;;) {
    if (type.kind === 'inferred') type = type.inference.type;
    else if (type.kind !== 'named') return undefined;
    else if (type.slot || type.typedef.tracked) return type.slot;
    else type = type.typedef.type;
  }
}

export function isStrong(type: CType, strong: Typedef): boolean {
  return strongOf(type)?.name === strong.name;
}

/** Whether an earlier run made it a struct, so that code which suits a struct is as its author meant it. */
export function isMigrated(strong: Typedef): boolean {
  return strong.member !== undefined;
}

/** Whether it is a strong type that this run makes one. */
export function isFresh(type: CType): boolean {
  const strong = strongOf(type);
  return strong !== undefined && !isMigrated(strong);
}

export function typeOf(strong: Typedef): CType {
  return { kind: 'named', typedef: strong, slot: undefined, qualifiers: 0 };
}

export function unnamed(type: CType): BareType {
  const [shape, qualifiers] = [bare(type), qualifiersOf(type)];
  return shape.qualifiers === qualifiers ? shape : { ...shape, qualifiers };
}

export function rawOf(type: CType): CType {
  return strongOf(type) ? unnamed(type) : type;
}

/** What a value of this type points to, once arrays and functions have decayed. */
export function pointeeOf(type: CType): CType | undefined {
  const shape = bare(type);
  if (shape.kind === 'pointer') return shape.to;
  if (shape.kind === 'array') return shape.of;
  return shape.kind === 'function' ? shape : undefined;
}

/** The element of a possibly nested array, stopping at a strong one. */
export function elementOf(type: CType): CType {
  for (let shape = bare(type); shape.kind === 'array' && !strongOf(type); shape = bare(type)) type = shape.of;
  return type;
}

export function qualifierText(qualifiers: number): string {
  return (qualifiers & CONST ? 'const ' : '') + (qualifiers & VOLATILE ? 'volatile ' : '');
}

/** The pairs of corresponding parts of two types that were alike, and that the migration would set apart. */
export function differences(a: CType, b: CType, found: [CType, CType][] = []): [CType, CType][] {
  if (a === b) return found;
  if (strongOf(a) ?? strongOf(b)) {
    if (strongOf(a)?.name !== strongOf(b)?.name) found.push([a, b]);
    return found;
  }
  const left = bare(a);
  const right = bare(b);
  if (left.kind === 'function' && right.kind === 'function') {
    differences(left.returns, right.returns, found);
    const count = Math.max(left.parameters.length, right.parameters.length);
    for (let i = 0; i < count; i++) {
      const [x, y] = [left.parameters[i], right.parameters[i]];
      // Without a prototype an argument arrives raw, and any pointer will do.
      if (x && y) differences(x, y, found);
      else if (strongOf((x ?? y)!)) found.push([(x ?? y)!, { kind: 'unknown', qualifiers: 0 }]);
    }
    return found;
  }
  const [x, y] = [pointeeOf(left), pointeeOf(right)];
  return x && y && bare(x).kind !== 'void' && bare(y).kind !== 'void' ? differences(x, y, found) : found;
}

/** The strong types that a function takes or returns by value, which its calling convention depends on. */
export function passedByValue(type: CType): CType[] {
  const shape = bare(type);
  return shape.kind === 'function' ? [shape.returns, ...shape.parameters].filter(strongOf) : [];
}

/** The part of a type that its specifiers spell. */
export function specifiedType(type: CType): CType {
  for (;;) {
    if (type.kind === 'pointer') type = type.to;
    else if (type.kind === 'array') type = type.of;
    else if (type.kind === 'function') type = type.returns;
    else return type;
  }
}

/** The strong types that a type is, points to, holds as elements, takes or returns. */
export function strongPartsOf(type: CType): Typedef[] {
  const [strong, shape] = [strongOf(type), bare(type)];
  if (strong) return [strong];
  if (shape.kind === 'function') return [shape.returns, ...shape.parameters].flatMap(strongPartsOf);
  return shape.kind === 'pointer' ? strongPartsOf(shape.to) : shape.kind === 'array' ? strongPartsOf(shape.of) : [];
}
