/** The type and value that each operator gives (C11 6.5). Operands that make no sense give an unknown type. */
import type { Word } from '../grammar/words.js';
import type { Parser } from '../parse/parser.js';
import {
  converted,
  decayed,
  involves,
  isArithmetic,
  memberPath,
  migratedTypedef,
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
  Increment,
  Query,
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
export function promotedType(platform: Platform, expression: Expression): BareType {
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

export function unary(c: Parser, operator: Unary['operator'], first: number, operand: Expression): Unary {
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
      type = c.platform.int;
      if (given !== undefined) value = truth(isZero(given));
      break;
    case '__real__':
    case '__imag__': {
      const shape = bare(operand.type);
      type = shape.kind === 'floating' ? { ...shape, complex: false } : shape;
      break;
    }
    default:
      type = promotedType(c.platform, operand);
      if (given !== undefined) value = convert(operator === '+' ? given : operator === '-' ? -given : ~given, type);
  }
  return { kind: 'unary', first, last: operand.last, type, value, operator, operand };
}

export function increment(operator: Increment['operator'], at: number, operand: Expression): Increment {
  const prefix = at < operand.first;
  const first = prefix ? at : operand.first;
  const last = prefix ? operand.last : at;
  return {
    kind: 'increment',
    first,
    last,
    type: unqualified(operand.type),
    value: undefined,
    operator,
    prefix,
    operand,
  };
}

export function cast(first: number, typeName: TypeName, operand: Expression): Cast {
  const type = unqualified(typeName.type);
  return { kind: 'cast', first, last: operand.last, type, value: convert(operand.value, type), typeName, operand };
}

/** `sizeof` or `_Alignof`, of a type name or an expression. */
export function measure(
  c: Parser,
  operator: 'sizeof' | 'alignof',
  first: number,
  last: number,
  of: TypeName | Expression,
): Query {
  const size = operator === 'sizeof' ? c.platform.sizeOf(of.type) : undefined;
  const value = size === undefined ? undefined : BigInt(size);
  const [typeNames, operand] = 'kind' in of ? [[], of] : [[of], undefined];
  return { kind: 'query', first, last, type: c.platform.size, value, operator, typeNames, operand };
}

function additiveType(platform: Platform, operator: '+' | '-', left: Expression, right: Expression): CType {
  const a = referenced(left.type);
  const b = referenced(right.type);
  if (a && b) return operator === '-' ? platform.pointerDifference : UNKNOWN;
  if (a && operator === '-' && bare(right.type).kind === 'unknown') return UNKNOWN;
  const to = a ?? b;
  return to ? pointerTo(to) : commonType(platform, left, right);
}

export function binary(
  { platform }: Parser,
  operator: Binary['operator'],
  left: Expression,
  right: Expression,
): Binary {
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
  return {
    kind: 'assignment',
    first: left.first,
    last: right.last,
    type: unqualified(left.type),
    value: undefined,
    operator,
    left,
    right,
  };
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
  c: Parser,
  condition: Expression,
  then: Expression | undefined,
  otherwise: Expression,
): Conditional {
  const first = then ?? condition;
  const type = conditionalType(c.platform, first, otherwise);
  const known = condition.value !== undefined && first.value !== undefined && otherwise.value !== undefined;
  const value = known ? convert(isZero(condition.value) ? otherwise.value : first.value, type) : undefined;
  return { kind: 'conditional', first: condition.first, last: otherwise.last, type, value, condition, then, otherwise };
}

export function subscript(left: Expression, right: Expression, last: number): Subscript {
  const type = referenced(left.type) ?? referenced(right.type) ?? UNKNOWN;
  return { kind: 'subscript', first: left.first, last, type, value: undefined, left, right };
}

function selectMember(c: Parser, object: CType, name: string): { member: Access['member']; type: CType } {
  let qualifiers = qualifiersOf(object);
  const migrated = migratedTypedef(object);
  if (migrated?.member === name) return { member: 'wrapped', type: qualified(migrated.type, qualifiers) };
  const shape = bare(object);
  if (shape.kind !== 'record') {
    // The type of `c ? a : b` has no name, but only a migrated type lets a scalar have a member.
    const wrapped = shape.kind !== 'unknown' && c.scopes.wrappedMembers.get(c.stream.sources.intern(name));
    return wrapped ? { member: 'wrapped', type: shape } : { member: undefined, type: UNKNOWN };
  }
  let member: Member | undefined;
  for (const index of memberPath(shape.structure, name) ?? []) {
    if (member) qualifiers |= qualifiersOf(member.type);
    member = (member ? structureOf(member.type)! : shape.structure).members![index];
  }
  return { member, type: member ? qualified(member.type, qualifiers) : UNKNOWN };
}

/** Whether a struct's members are all known, so that one that is not found is surely wrong. */
function isFullyKnown(type: CType): boolean {
  const shape = bare(type);
  if (shape.kind !== 'record') return false;
  return (
    shape.structure.members?.every(
      (member) => member.name !== undefined || member.bitWidth !== undefined || isFullyKnown(member.type),
    ) === true
  );
}

export function access(c: Parser, operand: Expression, arrow: boolean, name: Word, last: number): Access {
  const object = arrow ? (referenced(operand.type) ?? UNKNOWN) : operand.type;
  let { member, type } = selectMember(c, object, name.text);
  const lent = member === undefined && c.top.editable ? c.options.lender?.member(structureOf(object), name) : undefined;
  if (member === undefined) c.doubt();
  if (typeof lent === 'object') [member, type] = [lent, qualified(lent.type, qualifiersOf(object))];
  c.see(type);
  if (typeof member === 'object') c.seeValue(member.bitWidth);
  else if (lent === 'unclear') {
    c.touches++;
    c.unknowns.push({ message: `the member '${name.text}' may or may not have the type`, position: last });
  } else if (member === undefined && isFullyKnown(object)) {
    const matters = c.scopes.involvedMembers.get(name.sym) ?? involves(object);
    const missing = { message: `the ${structureOf(object)!.keyword} has no member '${name.text}'`, position: last };
    if (matters) c.touches++;
    c.unknowns.push(missing);
  }
  return { kind: 'access', first: operand.first, last, type, value: undefined, operand, arrow, member };
}
