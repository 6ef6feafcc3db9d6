/** The arithmetic types of one target, and the conversions between them (C11 6.3.1). */
import { cached } from '../../base/collections.js';
import type { Options, Target } from '../../project/model.js';
import { isArithmetic, pointerTo, UNKNOWN, unqualified, VOID } from './derive.js';
import { bare, type BareType, type CType, type FloatingType, type IntegerType } from './types.js';

/** A `_BitInt` has a fractional rank, just below that of the standard type that holds it. */
const RANKS = { _Bool: 0, char: 1, short: 2, int: 3, long: 4, 'long long': 5, __int128: 6 } as const;

/** Among floating types of one precision, the later wins. */
const FLOATING_ORDER = ['_Float32x', '_Float64x', 'float', 'double', 'long double'];

export class Platform {
  private static readonly known = new WeakMap<Options, Platform>();
  readonly target: Target;
  readonly int: IntegerType;
  readonly size: IntegerType;
  readonly pointerDifference: IntegerType;
  readonly wideCharacter: IntegerType;
  private readonly integers = new Map<string, IntegerType>();
  private readonly floatings = new Map<string, FloatingType>();
  /** Types that compilers predeclare, though a program or its library may define the names itself. */
  private readonly predeclared = new Map<string, CType>();

  private constructor(private readonly options: Options) {
    const target = (this.target = options.compiler.target);
    const bytes = {
      char: 1,
      short: target.short,
      int: target.int,
      long: target.long,
      'long long': target.longLong,
      __int128: 16,
    };
    const add = (name: string, rank: number, bits: number, signed: boolean): void => {
      this.integers.set(name, { kind: 'integer', qualifiers: 0, name, rank, bits, signed });
    };
    for (const [name, size] of Object.entries(bytes) as [keyof typeof bytes, number][]) {
      add(name, RANKS[name], size * 8, name !== 'char' || target.charIsSigned);
      add(`unsigned ${name}`, RANKS[name], size * 8, false);
    }
    add('signed char', RANKS.char, 8, true);
    add('_Bool', RANKS._Bool, 1, false);
    this.int = this.integer('int');
    this.size = this.definedType('__SIZE_TYPE__') ?? this.ofWidth(target.pointer * 8, false);
    this.pointerDifference = this.definedType('__PTRDIFF_TYPE__') ?? this.ofWidth(target.pointer * 8, true);
    this.wideCharacter = this.definedType('__WCHAR_TYPE__') ?? this.int;
    this.addFloatingTypes();
    this.predeclared.set('bool', this.integer('_Bool'));
    this.predeclared.set('__int128_t', this.integer('__int128'));
    this.predeclared.set('__uint128_t', this.integer('unsigned __int128'));
    this.predeclared.set('__builtin_va_list', target.abi === 'i386' ? pointerTo(VOID) : UNKNOWN);
  }

  static of(options: Options): Platform {
    return cached(Platform.known, options, () => new Platform(options));
  }

  /** `name` is a usual spelling, such as `unsigned long`. */
  integer(name: string): IntegerType {
    return this.integers.get(name)!;
  }

  floating(name: string): FloatingType | undefined {
    return this.floatings.get(name);
  }

  predeclaredType(name: string): CType | undefined {
    return this.predeclared.get(name);
  }

  /** The standard type of this width, preferring `int`. If there is none, the next wider one. */
  ofWidth(bits: number, signed: boolean): IntegerType {
    const names = ['char', 'short', 'int', 'long', 'long long'];
    const name = bits === this.int.bits ? 'int' : (names.find((each) => this.integer(each).bits >= bits) ?? '__int128');
    return this.integer(signed ? (name === 'char' ? 'signed char' : name) : `unsigned ${name}`);
  }

  bitPrecise(bits: number, signed: boolean): IntegerType {
    const rank = this.ofWidth(bits, signed).rank - 1 / (bits + 1);
    return { kind: 'integer', qualifiers: 0, name: `${signed ? '' : 'unsigned '}_BitInt(${bits})`, rank, bits, signed };
  }

  promoted(type: CType): BareType {
    const shape = bare(type);
    if (shape.kind === 'floating') return unqualified(shape);
    if (shape.kind !== 'integer') return shape;
    if (!Number.isInteger(shape.rank)) return unqualified(shape);
    if (shape.rank >= RANKS.int) return shape.enumeration || shape.qualifiers ? this.integer(shape.name) : shape;
    return shape.signed || shape.bits < this.int.bits ? this.int : this.integer('unsigned int');
  }

  common(left: CType, right: CType): BareType {
    const a = this.promoted(left);
    const b = this.promoted(right);
    if (b.kind === 'unknown' || !isArithmetic(a)) return b.kind === 'unknown' ? b : a;
    if (a === b || !isArithmetic(b)) return b;
    if (a.kind === 'floating') return b.kind === 'floating' ? commonFloating(a, b) : a;
    if (b.kind === 'floating') return b;
    const [low, high] = a.rank < b.rank || (a.rank === b.rank && a.signed) ? [a, b] : [b, a];
    if (!high.signed || low.signed || high.bits > low.bits) return high;
    return this.integers.get(`unsigned ${high.name}`) ?? this.bitPrecise(high.bits, false);
  }

  /** Undefined for a struct or union, whose layout depends on attributes and pragmas. */
  sizeOf(type: CType): number | undefined {
    const shape = bare(type);
    switch (shape.kind) {
      case 'integer':
        return Number.isInteger(shape.rank) ? Math.ceil(shape.bits / 8) : undefined;
      case 'floating': {
        const real =
          shape.name === 'long double' ? this.target.longDouble : { 11: 2, 24: 4, 53: 8, 113: 16 }[shape.precision];
        return real && real * (shape.complex ? 2 : 1);
      }
      case 'pointer':
        return this.target.pointer;
      case 'array': {
        const element = this.sizeOf(shape.of);
        const size = element === undefined || shape.length === undefined ? undefined : element * shape.length;
        return Number.isSafeInteger(size) ? size : undefined;
      }
      default:
        return undefined;
    }
  }

  private addFloatingTypes(): void {
    const extended = Number(this.defined('__LDBL_MANT_DIG__') ?? (this.target.longDouble > 8 ? 64 : 53));
    const standard = { float: 24, double: Number(this.defined('__DBL_MANT_DIG__') ?? 53), 'long double': extended };
    const others = {
      _Float16: 11,
      __fp16: 11,
      __bf16: 8,
      _Float32: 24,
      _Float64: 53,
      _Float128: 113,
      _Float32x: 53,
      _Float64x: Math.max(extended, 64),
      __float80: 64,
      __float128: 113,
    };
    for (const [name, precision] of Object.entries({ ...standard, ...others }))
      this.floatings.set(name, { kind: 'floating', qualifiers: 0, name, precision, complex: false });
    for (const name of Object.keys(others)) this.predeclared.set(name, this.floatings.get(name)!);
  }

  private defined(macro: string): string | undefined {
    return new RegExp(`^#define ${macro} (.*)$`, 'm').exec(this.options.compiler.predefined)?.[1]?.trim();
  }

  private definedType(macro: string): IntegerType | undefined {
    const text = this.defined(macro);
    if (text === undefined) return undefined;
    const name = /long.*long/.test(text) ? 'long long' : (/long|short|char/.exec(text)?.[0] ?? 'int');
    return this.integer(text.includes('unsigned') ? `unsigned ${name}` : name);
  }
}

function commonFloating(a: FloatingType, b: FloatingType): FloatingType {
  const order = (type: FloatingType): number => FLOATING_ORDER.indexOf(type.name) + 1 || FLOATING_ORDER.length + 1;
  const real = (a.precision - b.precision || order(a) - order(b)) >= 0 ? a : b;
  return real.complex || !(a.complex || b.complex) ? real : { ...real, complex: true };
}
