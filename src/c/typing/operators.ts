/** The type and value that each operator gives (C11 6.5). Operands that make no sense give an unknown type. */
import {
  converted,
  decayed,
  isArithmetic,
  memberPath,
  pointerTo,
  qualified,
  referenced,
  structureOf,
  UNKNOWN,
  unqualified,
  VOID,
} from '../types/derive.js';
import { convert, foldArithmetic, foldComparison, isZero, truth, type Value } from './fold.js';
import type { Platform } from '../types/platform.js';
import type {
  Access,
  ArithmeticOperator,
  Assignment,
  Binary,
  Cast,
  Conditional,
  Expression,
  Implied,
  Increment,
  Query,
  Span,
  Subscript,
  TypeName,
  Unary,
} from '../syntax/syntax.js';
import { bare, type BareType, type CType, type Member, qualifiersOf } from '../types/types.js';

function bitWidth(expression: Expression): number | undefined {
  switch (expression.kind) {
    case 'access':
      return typeof expression.member === 'object' ? expression.member.bitWidth : undefined;
    case 'group':
    case 'increment':
      return bitWidth(expression.operand);
    case 'assignment':
      return bitWidth(expression.left);
    case 'binary':
      return expression.operator === ',' ? bitWidth(expression.right) : undefined;
    default:
      return undefined;
  }
}

/** The integer promotions, which for a bit-field go by its width. */
function promotedType(platform: Platform, expression: Expression): BareType {
  const type = platform.promoted(expression.type);
  const width = bitWidth(expression);
  if (width === undefined || type.kind !== 'integer' || width > platform.int.bits) return type;
  const declared = bare(expression.type);
  const signed = declared.kind === 'integer' && declared.signed;
  return width < platform.int.bits || signed ? platform.int : platform.integer('unsigned int');
}

function commonType(platform: Platform, left: Expression, right: Expression): BareType {
  const type = platform.common(promotedType(platform, left), promotedType(platform, right));
  return isArithmetic(type) ? type : UNKNOWN;
}

export function unary(platform: Platform, operator: Unary['operator'], first: number, operand: Expression): Unary {
  let type: CType;
  let value: Value;
  const given = operand.value;
  switch (operator) {
    case '&':
      type = pointerTo(operand.type);
      break;
    case '*':
      type = referenced(operand.type) ?? UNKNOWN;
      break;
    case '!':
      type = platform.int;
      if (given !== undefined) value = truth(isZero(given));
      break;
    case '__real__':
    case '__imag__': {
      const shape = bare(operand.type);
      type = shape.kind === 'floating' ? { ...shape, complex: false } : shape;
      break;
    }
    default:
      type = promotedType(platform, operand);
      if (given !== undefined) value = convert(operator === '+' ? given : operator === '-' ? -given : ~given, type);
  }
  return { kind: 'unary', first, last: operand.last, type, value, operator, operand };
}

export function increment(operator: Increment['operator'], at: number, operand: Expression): Increment {
  const prefix = at < operand.first;
  const first = prefix ? at : operand.first;
  const last = prefix ? operand.last : at;
  const type = unqualified(operand.type);
  return { kind: 'increment', first, last, type, value: undefined, operator, prefix, operand };
}

export function cast(first: number, typeName: TypeName, operand: Expression): Cast {
  const type = unqualified(typeName.type);
  return { kind: 'cast', first, last: operand.last, type, value: convert(operand.value, type), typeName, operand };
}

/** `sizeof` or one of its kin, of a type name or an expression. */
export function measure(
  platform: Platform,
  operator: 'sizeof' | 'alignof' | 'countof' | 'limit',
  first: number,
  last: number,
  of: TypeName | Expression,
): Query {
  const shape = bare(of.type);
  const length = operator === 'countof' && shape.kind === 'array' ? shape.length : undefined;
  const size = operator === 'sizeof' ? platform.sizeOf(shape) : length;
  const value = size === undefined ? undefined : BigInt(size);
  const [typeNames, operand] = 'kind' in of ? [[], of] : [[of], undefined];
  const type = operator === 'limit' ? unqualified(shape) : platform.size;
  return { kind: 'query', first, last, type, value, operator, typeNames, operand };
}

export function implied(operator: Implied, { first, last }: Span, typeNames: TypeName[], operand?: Expression): Query {
  return { kind: 'query', first, last, type: VOID, value: undefined, operator, typeNames, operand };
}

function additiveType(platform: Platform, operator: '+' | '-', left: Expression, right: Expression): CType {
  const a = referenced(left.type);
  const b = referenced(right.type);
  if (a && b) return operator === '-' ? platform.pointerDifference : UNKNOWN;
  if (a && operator === '-' && bare(right.type).kind === 'unknown') return UNKNOWN;
  const to = a ?? b;
  return to ? pointerTo(to) : commonType(platform, left, right);
}

export function binary(platform: Platform, operator: Binary['operator'], left: Expression, right: Expression): Binary {
  let type: CType = platform.int;
  let value: Value;
  const known = left.value !== undefined && right.value !== undefined;
  switch (operator) {
    case ',':
      type = converted(right.type);
      break;
    case '&&':
      if (known) value = truth(!isZero(left.value) && !isZero(right.value));
      break;
    case '||':
      if (known) value = truth(!isZero(left.value) || !isZero(right.value));
      break;
    case '<':
    case '<=':
    case '>':
    case '>=':
    case '==':
    case '!=':
      if (known) value = foldComparison(operator, left.value, right.value, commonType(platform, left, right));
      break;
    default:
      if (operator === '<<' || operator === '>>') type = promotedType(platform, left);
      else if (operator === '+' || operator === '-') type = additiveType(platform, operator, left, right);
      else type = commonType(platform, left, right);
      value = foldArithmetic(operator, left.value, right.value, type);
  }
  return { kind: 'binary', first: left.first, last: right.last, type, value, operator, left, right };
}

export function assignment(operator: ArithmeticOperator | undefined, left: Expression, right: Expression): Assignment {
  const type = unqualified(left.type);
  return { kind: 'assignment', first: left.first, last: right.last, type, value: undefined, operator, left, right };
}

function isNullPointer(expression: Expression): boolean {
  if (expression.kind === 'group') return isNullPointer(expression.operand);
  if (expression.kind !== 'cast' || expression.value !== undefined) return expression.value === 0n;
  const type = bare(expression.type);
  return type.kind === 'pointer' && bare(type.to).kind === 'void' && expression.operand.value === 0n;
}

/** C11 6.5.15p5 and p6. */
function conditionalType(platform: Platform, then: Expression, otherwise: Expression): CType {
  const a = bare(decayed(then.type));
  const b = bare(decayed(otherwise.type));
  if (isArithmetic(a) && isArithmetic(b)) return commonType(platform, then, otherwise);
  if (a.kind === 'void' || b.kind === 'void') return VOID;
  if (a.kind === 'pointer' && b.kind === 'pointer') {
    if (isNullPointer(then)) return unqualified(b);
    if (isNullPointer(otherwise)) return unqualified(a);
    return pointerTo(qualified(bare(b.to).kind === 'void' ? b.to : a.to, qualifiersOf(a.to) | qualifiersOf(b.to)));
  }
  if (a.kind === 'pointer' || b.kind === 'pointer') return unqualified(a.kind === 'pointer' ? a : b);
  return a.kind === 'record' ? unqualified(then.type) : UNKNOWN;
}

export function conditional(
  platform: Platform,
  condition: Expression,
  then: Expression | undefined,
  otherwise: Expression,
): Conditional {
  const first = then ?? condition;
  const type = conditionalType(platform, first, otherwise);
  const known = condition.value !== undefined && first.value !== undefined && otherwise.value !== undefined;
  const value = known ? convert(isZero(condition.value) ? otherwise.value : first.value, type) : undefined;
  return { kind: 'conditional', first: condition.first, last: otherwise.last, type, value, condition, then, otherwise };
}

export function subscript(left: Expression, right: Expression, last: number): Subscript {
  const type = referenced(left.type) ?? referenced(right.type) ?? UNKNOWN;
  return { kind: 'subscript', first: left.first, last, type, value: undefined, left, right };
}

export type Selected = Pick<Access, 'member' | 'type'>;

/** The member of a struct or union, which may lie in an anonymous member. It takes on its object's qualifiers. */
export function selectMember(object: CType, name: string): Selected {
  const shape = bare(object);
  if (shape.kind !== 'record') return { member: undefined, type: UNKNOWN };
  let qualifiers = qualifiersOf(object);
  let member: Member | undefined;
  for (const index of memberPath(shape.structure, name) ?? []) {
    if (member) qualifiers |= qualifiersOf(member.type);
    member = (member ? structureOf(member.type)! : shape.structure).members![index];
  }
  return { member, type: member ? qualified(member.type, qualifiers) : UNKNOWN };
}
