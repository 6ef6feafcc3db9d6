/**
 * Tells whether a cast that the migration may have dropped makes a difference. `value_T(x) / 2` was `(x) / 2` or
 * `(T)(x) / 2`. For an `unsigned` base the two agree if `x` is an `unsigned short`, but not if it is an `int`.
 *
 * An item is worked out in both readings at once. For each value this keeps its two types, and how far the two values
 * are known to agree.
 */
import type { Expression, Item } from '../../c/syntax/syntax.js';
import { childrenOf } from '../../c/syntax/walk.js';
import { compatible, isArithmetic } from '../../c/types/derive.js';
import type { Platform } from '../../c/types/platform.js';
import { bare, type BareType, type CType } from '../../c/types/types.js';
import { type Bounds, boundsOf, combine, holds } from './bounds.js';
import { restorations } from './restoration.js';
import { forEachValue, strongTypeOf } from './strong-uses.js';

interface Both {
  /** Its type without the casts, and with them. */
  readonly plain: BareType;
  readonly cast: BareType;
  /** The two values differ by a multiple of 2 to this power. */
  readonly bits: number;
  /** Only for whole numbers that are equal. */
  readonly bounds?: Bounds | undefined;
}

const EQUAL = Infinity;
const COMPARISONS = new Set(['<', '<=', '>', '>=', '==', '!=']);
/** The low bits of the result depend only on the low bits of the operands. */
const MODULAR = new Set(['+', '-', '*', '&', '|', '^', '<<']);

const isSame = (a: BareType, b: BareType): boolean =>
  a.kind === 'integer' && b.kind === 'integer'
    ? a.bits === b.bits && a.signed === b.signed
    : compatible(a, b) !== false;
const widthOf = (type: BareType): number => (type.kind === 'integer' && type.bits > 1 ? type.bits : 0);
const any = (type: BareType): Both => ({ plain: type, cast: type, bits: EQUAL, bounds: boundsOf(type) });

/** A conversion to a type that holds every value changes nothing. Any other keeps the low bits. */
function bitsKept(from: BareType, to: BareType): number {
  const bounds = boundsOf(from);
  return bounds && to.kind === 'integer' && holds(to, bounds) ? EQUAL : widthOf(to);
}

function converted(value: Both, plain: BareType, cast: BareType): Both {
  const { bounds } = value;
  if (bounds && holds(plain, bounds) && holds(cast, bounds)) return { plain, cast, bits: EQUAL, bounds };
  const known = Math.min(value.bits, widthOf(value.plain) && widthOf(value.cast) && EQUAL);
  if (isSame(plain, cast) && (value.bits === EQUAL || known >= (widthOf(plain) || EQUAL))) return any(plain);
  return { plain, cast, bits: Math.min(known, bitsKept(value.plain, plain), bitsKept(value.cast, cast)) };
}

const castTo = (value: Both, strong: CType): Both => converted(value, value.plain, bare(strong));

class Comparer {
  differs = false;

  constructor(private readonly platform: Platform) {}

  /** The value is used as it is, or else as a `target`. */
  use(node: Expression, target?: CType): void {
    const value = this.both(node);
    const final = target && isArithmetic(bare(target)) ? converted(value, bare(target), bare(target)) : value;
    this.differs ||= final.bits !== EQUAL;
  }

  /** The type shows too, as it does to `sizeof` and `printf`. */
  measure(node: Expression, promotes = false): void {
    const value = this.both(node);
    const [plain, cast] = [value.plain, value.cast].map((type) => (promotes ? this.platform.promoted(type) : type));
    const sizeOf = (type: BareType): string => `${type.kind} ${this.platform.sizeOf(type)}`;
    this.differs ||= sizeOf(plain!) !== sizeOf(cast!) || (promotes && value.bits !== EQUAL);
  }

  both(node: Expression): Both {
    const restoration = restorations.get(node);
    if (restoration?.kind === 'operation') {
      const { operator, operands, strong } = restoration;
      const [left, right] = operands.map((each) => (strong ? castTo(this.both(each), strong) : this.both(each)));
      if (!operator) return left!;
      const result = this.apply(operator, right ? left! : this.constantFor(operator), right ?? left!);
      return strong && !COMPARISONS.has(operator) ? castTo(result, strong) : result;
    }
    const value = this.ordinary(node);
    const isUnsure = restoration?.kind === 'name' && !restoration.isKnown && !restoration.staysStrong;
    return isUnsure ? castTo(value, restoration.strong!) : value;
  }

  private ordinary(node: Expression): Both {
    const type = bare(node.type);
    switch (node.kind) {
      case 'group':
        return this.both(node.operand);
      case 'cast':
        if (type.kind === 'void') return (this.both(node.operand), any(type));
        return converted(this.both(node.operand), type, type);
      case 'unary':
        if (!'+-~'.includes(node.operator)) break;
        return this.apply(node.operator, this.constantFor(node.operator), this.both(node.operand));
      case 'binary':
        if (node.operator === ',') return (this.both(node.left), this.both(node.right));
        if (node.operator === '&&' || node.operator === '||' || !isArithmetic(type)) break;
        return this.apply(node.operator, this.both(node.left), this.both(node.right));
      case 'conditional': {
        if (!node.then || !isArithmetic(type)) break;
        this.use(node.condition);
        return this.apply('?', this.arm(node.then, node.otherwise), this.arm(node.otherwise, node.then));
      }
      case 'assignment': {
        const [left, right] = [this.both(node.left), this.both(node.right)];
        const stored = node.operator && isArithmetic(type) ? this.apply(node.operator, left, right) : right;
        this.differs ||= converted(stored, type, type).bits !== EQUAL;
        return any(type);
      }
      case 'call':
        this.use(node.callee);
        for (const [i, argument] of node.arguments.entries()) {
          const parameter = node.signature?.parameters[i];
          if (parameter) this.use(argument, parameter);
          else this.measure(argument, true);
        }
        return this.leaf(node);
      case 'query':
        if (node.operand) this.measure(node.operand);
        return this.leaf(node);
      case 'selection': {
        const { plain, cast } = this.both(node.control);
        this.differs ||= compatible(plain, cast) === false;
        break;
      }
      case 'compound-literal':
        forEachValue(node.initialiser, (value, target) => this.use(value, target));
        return any(type);
      case 'statements':
        return node.result ? this.both(node.result) : any(type);
    }
    for (const child of childrenOf(node)) this.use(child);
    return this.leaf(node);
  }

  /** In `c ? (x) : T_(0)` the wrap is there only because `x` had the type. */
  private arm(node: Expression, other: Expression): Both {
    const restoration = restorations.get(node);
    if (restoration?.kind !== 'conversion' || node.kind !== 'call' || strongTypeOf(other) === restoration.type)
      return this.both(node);
    Object.assign(restoration, { isKnown: false });
    return castTo(this.both(node.arguments[0]!), node.type);
  }

  private leaf({ type, value }: Expression): Both {
    const bounds = typeof value === 'bigint' ? { low: value, high: value } : boundsOf(bare(type));
    return { ...any(bare(type)), bounds };
  }

  /** `-x` is `0 - x`, and `~x` is `-1 ^ x`. */
  private constantFor(operator: string): Both {
    const value = operator === '~' ? -1n : 0n;
    return { ...any(this.platform.int), bounds: { low: value, high: value } };
  }

  private apply(given: string, left: Both, right: Both): Both {
    const { platform } = this;
    const operator = given === '~' ? '^' : given;
    const isShift = operator === '<<' || operator === '>>';
    const common = (a: BareType, b: BareType) => (isShift ? platform.promoted(a) : platform.common(a, b));
    const [plain, cast] = [common(left.plain, right.plain), common(left.cast, right.cast)];
    const [a, b] = [converted(left, plain, cast), isShift ? right : converted(right, plain, cast)];
    const bits = isShift && b.bits !== EQUAL ? 0 : Math.min(a.bits, b.bits);
    if (COMPARISONS.has(operator)) {
      const isEquality = (operator === '==' || operator === '!=') && widthOf(plain) === widthOf(cast);
      this.differs ||= bits < ((isEquality && widthOf(plain)) || EQUAL);
      return { ...any(platform.int), bounds: { low: 0n, high: 1n } };
    }
    const isWhole = (plain.kind === 'integer' && cast.kind === 'integer') || operator !== '/';
    const bounds = isWhole ? combine(operator, a.bounds, b.bounds, bits) : undefined;
    if (bounds && holds(plain, bounds) && holds(cast, bounds)) return { plain, cast, bits: EQUAL, bounds };
    if (bits === EQUAL && (isSame(plain, cast) || operator === '?')) return { plain, cast, bits };
    const isModular = MODULAR.has(operator) || operator === '?';
    return { plain, cast, bits: isModular ? Math.min(bits, widthOf(plain), widthOf(cast)) : 0 };
  }
}

export function computesAlike(item: Item, platform: Platform): boolean {
  const comparer = new Comparer(platform);
  if (item.kind === 'declaration')
    for (const { initialiser, inference } of item.declarators)
      forEachValue(initialiser, (value, target) => (inference ? comparer.measure(value) : comparer.use(value, target)));
  else if (item.role === 'typeof') comparer.measure(item.expression);
  else if (item.role === 'discarded' || item.role === 'macro-body') comparer.both(item.expression);
  else comparer.use(item.expression, item.role === 'return' ? item.returns : undefined);
  return !comparer.differs;
}
