/**
 * What a type becomes in the migration. A value is *strong* if it has the struct's type, and *raw* if it has the base
 * type. `T x` is strong unless that declaration keeps its base type, in which case it is written `T_raw x`.
 */
import type { Inference, Slot } from '../c/types/slot.js';
import { bare, type BareType, CONST, type CType, qualifiersOf, type Typedef, VOLATILE } from '../c/types/types.js';
import type { RawReason } from './reasons.js';

/** A table of the declarations that keep their base type, with the questions whose answers depend on it. */
export class StrongTypes {
  protected readonly raw = new Map<Slot | Inference, RawReason>();

  /** This table adds to `earlier`, and does not change it. */
  constructor(private readonly earlier?: StrongTypes) {}

  /** Undefined unless the declaration keeps its base type, or the `typeof` must be given a raw operand. */
  rawReason(key: Slot | Inference | undefined): RawReason | undefined {
    return key && (this.earlier?.rawReason(key) ?? this.raw.get(key));
  }

  /** The tracked typedef whose struct the type is, directly or through aliases. Undefined if the type is raw. */
  strongOf(type: CType): Typedef | undefined {
    for (;;) {
      if (type.kind === 'inferred') type = type.inference.type;
      else if (type.kind !== 'named' || this.rawReason(type.slot)) return undefined;
      else if (type.typedef.tracked) return type.typedef;
      // An earlier run's `typedef U T_raw;` is raw, even if this run migrates `U`.
      else if (type.typedef.generated) return undefined;
      else type = type.typedef.type;
    }
  }

  isStrong(type: CType, strong: Typedef): boolean {
    return this.strongOf(type)?.name === strong.name;
  }

  /** Whether the type becomes a struct in this run, as opposed to an earlier one. */
  isFresh(type: CType): boolean {
    const strong = this.strongOf(type);
    return strong !== undefined && !isMigrated(strong);
  }

  rawOf(type: CType): CType {
    return this.strongOf(type) ? unnamed(type) : type;
  }

  /** The element of a possibly nested array. An array type that is itself strong is not entered. */
  elementOf(type: CType): CType {
    for (let shape = bare(type); shape.kind === 'array' && !this.strongOf(type); shape = bare(type)) type = shape.of;
    return type;
  }

  /** Where two compatible types stop being so: for `void (*)(T)` and `void (*)(int)`, the pair of `T` and `int`. */
  differences(a: CType, b: CType): [CType, CType][] {
    if (a === b) return [];
    if (this.strongOf(a) ?? this.strongOf(b)) return this.strongOf(a)?.name === this.strongOf(b)?.name ? [] : [[a, b]];
    const [left, right] = [bare(a), bare(b)];
    if (left.kind === 'function' && right.kind === 'function') {
      const found = this.differences(left.returns, right.returns);
      for (let i = 0; i < Math.max(left.parameters.length, right.parameters.length); i++) {
        const [x, y] = [left.parameters[i], right.parameters[i]];
        if (x && y) found.push(...this.differences(x, y));
        // One side has no prototype, so a struct would arrive raw. A pointer is passed alike whatever it points to.
        else if (this.strongOf((x ?? y)!)) found.push([(x ?? y)!, { kind: 'unknown', qualifiers: 0 }]);
      }
      return found;
    }
    const [x, y] = [pointeeOf(left), pointeeOf(right)];
    return x && y && bare(x).kind !== 'void' && bare(y).kind !== 'void' ? this.differences(x, y) : [];
  }

  /** The strong types that a function takes or returns by value, which its calling convention depends on. */
  passedByValue(type: CType): CType[] {
    const shape = bare(type);
    return shape.kind === 'function' ? [shape.returns, ...shape.parameters].filter((part) => this.strongOf(part)) : [];
  }

  /** The strong types that a type is, points to, holds as elements, takes or returns. */
  strongPartsOf(type: CType): Typedef[] {
    const strong = this.strongOf(type);
    return strong ? [strong] : innerTypesOf(type).flatMap((part) => this.strongPartsOf(part));
  }
}

/** The nearest declaration that would make the type raw by keeping its base. */
export function slotOf(type: CType): Slot | undefined {
  for (;;) {
    if (type.kind === 'inferred') type = type.inference.type;
    else if (type.kind !== 'named') return undefined;
    else if (type.slot || type.typedef.tracked) return type.slot;
    else type = type.typedef.type;
  }
}

/** Whether an earlier run made it a struct, so that code which suits a struct is as its author meant it. */
export function isMigrated(strong: Typedef): boolean {
  return strong.member !== undefined;
}

export function typeOf(strong: Typedef): CType {
  return { kind: 'named', typedef: strong, slot: undefined, qualifiers: 0 };
}

/** The type without its typedef names, but with the qualifiers that they brought. */
export function unnamed(type: CType): BareType {
  const [shape, qualifiers] = [bare(type), qualifiersOf(type)];
  return shape.qualifiers === qualifiers ? shape : { ...shape, qualifiers };
}

/** What a value of this type points to, once arrays and functions have decayed. */
export function pointeeOf(type: CType): CType | undefined {
  const shape = bare(type);
  if (shape.kind === 'pointer') return shape.to;
  if (shape.kind === 'array') return shape.of;
  return shape.kind === 'function' ? shape : undefined;
}

/** A function's result and parameters, a pointer's pointee, or an array's element. */
export function innerTypesOf(type: CType): CType[] {
  const shape = bare(type);
  if (shape.kind === 'function') return [shape.returns, ...shape.parameters];
  return shape.kind === 'pointer' ? [shape.to] : shape.kind === 'array' ? [shape.of] : [];
}

/** The part of a type that its specifiers spell: the `T` of `T *f(void)`. */
export function specifiedType(type: CType): CType {
  while (type.kind === 'pointer' || type.kind === 'array' || type.kind === 'function')
    type = type.kind === 'pointer' ? type.to : type.kind === 'array' ? type.of : type.returns;
  return type;
}

export function qualifierText(qualifiers: number): string {
  return (qualifiers & CONST ? 'const ' : '') + (qualifiers & VOLATILE ? 'volatile ' : '');
}
