/** Reads the operands of expressions: names, literals, brackets, and the builtins that have syntax of their own. */
import type { Word } from '../grammar/words.js';
import type { Parser } from './parser.js';
import { readTypeName } from './declarators.js';
import {
  compatible,
  converted,
  referenced,
  pointerTo,
  qualified,
  UNKNOWN,
  unqualified,
  VOID,
} from '../types/derive.js';
import { readAssignment, readExpression } from './expressions.js';
import { isZero, truth } from '../typing/fold.js';
import { readInitialiserList } from './initialisers.js';
import { characterConstant, type Constant, numberConstant, stringType } from '../typing/literals.js';
import { startsTypeName } from './lookahead.js';
import { measure, selectMember, subscript } from '../typing/operators.js';
import { readStatementsForValue } from './statements.js';
import type { Access, CompoundLiteral, Expression, Literal, Query, Selection, TypeName } from '../syntax/syntax.js';
import { CONST, type CType, qualifiersOf } from '../types/types.js';

/** Each reads what lies between the parentheses, and the closing one. */
const SPECIAL_FORMS = new Map<string, (p: Parser, first: number) => Expression>([
  ['__builtin_va_arg', readVaArg],
  ['__builtin_offsetof', readOffsetOf],
  ['__builtin_types_compatible_p', readCompatible],
  ['__builtin_choose_expr', readChoice],
  ['__builtin_convertvector', readVaArg],
  ['__builtin_bit_cast', readBitCast],
  ['__builtin_has_attribute', readHasAttribute],
  ['__builtin_classify_type', readClassification],
  // These are left unexpanded when the system headers are missing.
  ['va_arg', readVaArg],
  ['offsetof', readOffsetOf],
  ['countof', readCountOf],
  ['_countof', readCountOf],
]);

function literal(first: number, last: number, { type, value }: Constant, string = false): Literal {
  return { kind: 'literal', first, last, type, value, string };
}

export function readPrimary(p: Parser): Expression {
  const { cursor } = p;
  const { position: first, word } = cursor;
  switch (word.kind) {
    case 'identifier':
      return readName(p);
    case 'number':
      return literal(first, cursor.next(), numberConstant(word.text, p.platform, p.standard));
    case 'character':
      return literal(first, cursor.next(), characterConstant(word.text, p.platform));
    case 'string':
      return readStrings(p);
    case '&&':
      cursor.next();
      return literal(first, cursor.expect('identifier'), { type: pointerTo(VOID), value: undefined });
    case 'generic':
      return readGeneric(p);
    case '(': {
      cursor.next();
      if (cursor.at('{')) {
        const result = readStatementsForValue(p);
        const type = result ? converted(result.type) : VOID;
        return { kind: 'statements', first, last: cursor.expect(')'), type, value: undefined, result };
      }
      const operand = readExpression(p);
      const { type, value } = operand;
      return { kind: 'group', first, last: cursor.expect(')'), type, value, parenthesised: true, operand };
    }
    default:
      return cursor.fail('an expression');
  }
}

function readStrings(p: Parser): Literal {
  const { cursor } = p;
  const first = cursor.position;
  const spellings: string[] = [];
  let complete = true;
  // An undeclared name among strings is a macro from a missing header, such as `PRIu32`.
  for (; cursor.at('string') || p.isUndeclared(cursor.word); cursor.next()) {
    if (cursor.at('string')) spellings.push(cursor.word.text);
    else complete = false;
  }
  const known = stringType(spellings, p.platform);
  const type = complete ? known : { ...known, length: undefined };
  return literal(first, cursor.position - 1, { type, value: undefined }, true);
}

function predefinedConstant(p: Parser, name: string): Constant | undefined {
  if (name === 'true' || name === 'false') return { type: p.platform.integer('_Bool'), value: truth(name === 'true') };
  return name === 'nullptr' ? { type: pointerTo(VOID), value: undefined } : undefined;
}

function readName(p: Parser): Expression {
  const { cursor } = p;
  const { position: first, word } = cursor;
  const name = word.text;
  const binding = p.lookUp(word);
  if (binding) {
    if (binding.lent) p.listener.usesUndeclared(word, 'lent');
    const { kind: refers, type, value, enumeration } = binding;
    if (refers === 'typedef') return cursor.fail('an expression');
    p.listener.usesName(binding);
    return { kind: 'name', first, last: cursor.next(), type, value, name, refers, enumeration };
  }
  if (cursor.peek().kind === 'string') return readStrings(p);
  cursor.next();
  const readSpecial = SPECIAL_FORMS.get(name);
  if (readSpecial && cursor.accept('(')) return readSpecial(p, first);
  const constant = predefinedConstant(p, name);
  if (constant) return literal(first, first, constant);
  if (name === '__func__' || name === '__FUNCTION__' || name === '__PRETTY_FUNCTION__') {
    const of = qualified(p.platform.integer('char'), CONST);
    const type: CType = { kind: 'array', qualifiers: 0, of, length: undefined };
    return { kind: 'name', first, last: first, type, value: undefined, name, refers: 'static' };
  }
  p.listener.usesUndeclared(word, cursor.at('(') ? 'callee' : first);
  return { kind: 'name', first, last: first, type: UNKNOWN, value: undefined, name, refers: 'undeclared' };
}

/** `operand.name` or `operand->name`, where the name lies at `last`. */
export function access(p: Parser, operand: Expression, arrow: boolean, name: Word, last: number): Access {
  const object = arrow ? (referenced(operand.type) ?? UNKNOWN) : operand.type;
  const { member, type } = p.listener.usesMember(object, name, selectMember(object, name.text), last);
  return { kind: 'access', first: operand.first, last, type, value: undefined, operand, arrow, member };
}

export function readCompoundLiteral(p: Parser, first: number, typeName: TypeName): CompoundLiteral {
  p.listener.initialises(typeName.type, true);
  const { list: initialiser, type } = readInitialiserList(p, typeName.type);
  return { kind: 'compound-literal', first, last: initialiser.last, type, value: undefined, typeName, initialiser };
}

function readVaArg(p: Parser, first: number): Expression {
  const list = readAssignment(p);
  p.cursor.expect(',');
  const typeName = readTypeName(p);
  const last = p.cursor.expect(')');
  return { kind: 'va-arg', first, last, type: unqualified(typeName.type), value: undefined, list, typeName };
}

/** `__builtin_bit_cast(T, x)` gets the node of `va_arg`: both take any operand, and give the type that they name. */
function readBitCast(p: Parser, first: number): Expression {
  const typeName = readTypeName(p);
  p.cursor.expect(',');
  const list = readAssignment(p);
  const last = p.cursor.expect(')');
  return { kind: 'va-arg', first, last, type: unqualified(typeName.type), value: undefined, list, typeName };
}

/** In `__builtin_has_attribute(x, packed)` the second operand is no expression, and is stepped over. */
function readHasAttribute(p: Parser, first: number): Query {
  const { cursor } = p;
  const close = cursor.closing(cursor.position - 1);
  const of = readTypeOrValue(p);
  cursor.seek(close);
  return { ...measure(p.platform, 'alignof', first, cursor.expect(')'), of), type: p.platform.int };
}

const readTypeOrValue = (p: Parser): TypeName | Expression =>
  startsTypeName(p, p.cursor.word) ? readTypeName(p) : readAssignment(p);

function readCountOf(p: Parser, first: number): Query {
  const of = readTypeOrValue(p);
  return measure(p.platform, 'countof', first, p.cursor.expect(')'), of);
}

/** Tells a struct from a number. Like `_Maxof` it must be given the base, and so gets that node. */
function readClassification(p: Parser, first: number): Query {
  const of = readTypeOrValue(p);
  return { ...measure(p.platform, 'limit', first, p.cursor.expect(')'), of), type: p.platform.int };
}

function readOffsetOf(p: Parser, first: number): Query {
  const { cursor } = p;
  const typeName = readTypeName(p);
  const comma = cursor.expect(',');
  let operand: Expression = literal(comma, comma, { type: typeName.type, value: undefined });
  do {
    const at = cursor.position;
    operand = access(p, operand, false, cursor.name(), at);
    while (cursor.accept('[')) operand = subscript(operand, readExpression(p), cursor.expect(']'));
  } while (cursor.accept('.'));
  const last = cursor.expect(')');
  const type = p.platform.size;
  return { kind: 'query', first, last, type, value: undefined, operator: 'offsetof', typeNames: [typeName], operand };
}

function readCompatible(p: Parser, first: number): Query {
  const left = readTypeName(p);
  p.cursor.expect(',');
  const right = readTypeName(p);
  const same = compatible(left.type, right.type);
  const value = same === undefined ? undefined : truth(same);
  const last = p.cursor.expect(')');
  const [type, typeNames] = [p.platform.int, [left, right]];
  return { kind: 'query', first, last, type, value, operator: 'compatible', typeNames, operand: undefined };
}

function selection(
  first: number,
  last: number,
  parts: Pick<Selection, 'control' | 'controlType' | 'arms' | 'chosen'>,
): Selection {
  const result = parts.chosen === undefined ? undefined : parts.arms[parts.chosen]!.value;
  return { kind: 'selection', first, last, type: result?.type ?? UNKNOWN, value: result?.value, ...parts };
}

function readChoice(p: Parser, first: number): Selection {
  const control = readAssignment(p);
  const arms = [0, 1].map(() => {
    p.cursor.expect(',');
    return { typeName: undefined, value: readAssignment(p) };
  });
  const chosen = control.value === undefined ? undefined : Number(isZero(control.value));
  return selection(first, p.cursor.expect(')'), { control, arms, chosen });
}

function readGeneric(p: Parser): Selection {
  const { cursor } = p;
  const first = cursor.next();
  cursor.expect('(');
  const given = readTypeOrValue(p);
  const controlType = 'kind' in given ? undefined : given;
  const control = 'kind' in given ? given : literal(given.first, given.last, { type: given.type, value: undefined });
  const arms: Selection['arms'][number][] = [];
  while (cursor.accept(',')) {
    const typeName = cursor.accept('default') ? undefined : readTypeName(p);
    cursor.expect(':');
    arms.push({ typeName, value: readAssignment(p) });
  }
  // A type name keeps its qualifiers, and does not decay.
  const type = controlType?.type ?? converted(control.type);
  const qualifiers = controlType ? qualifiersOf(type) : 0;
  const matches = arms.map(
    ({ typeName }) =>
      typeName !== undefined && qualifiersOf(typeName.type) === qualifiers && compatible(typeName.type, type),
  );
  let chosen = matches.indexOf(true);
  if (chosen < 0 && !matches.includes(undefined)) chosen = arms.findIndex((arm) => !arm.typeName);
  return selection(first, cursor.expect(')'), { control, controlType, arms, chosen: chosen < 0 ? undefined : chosen });
}
