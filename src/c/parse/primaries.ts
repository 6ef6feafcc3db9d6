/** Reads the operands of expressions: names, literals, brackets, and the builtins that have syntax of their own. */
import { isBuiltin } from '../typing/calls.js';
import type { Parser } from './parser.js';
import { readTypeName } from './declarators.js';
import {
  compatible,
  converted,
  holdsTracked,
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
import { access, measure, subscript } from '../typing/operators.js';
import { readStatementsForValue } from './statements.js';
import type { CompoundLiteral, Expression, Literal, Query, Selection, TypeName } from '../syntax/syntax.js';
import { CONST, type CType, qualifiersOf } from '../types/types.js';

/** Each reads what lies between the parentheses, and the closing one. */
const SPECIAL_FORMS = new Map<string, (c: Parser, first: number) => Expression>([
  ['__builtin_va_arg', readVaArg],
  ['__builtin_offsetof', readOffsetOf],
  ['__builtin_types_compatible_p', readCompatible],
  ['__builtin_choose_expr', readChoice],
  ['__builtin_convertvector', readVaArg],
  ['__builtin_bit_cast', readBitCast],
  ['__builtin_has_attribute', readHasAttribute],
  // These are left unexpanded when the system headers are missing.
  ['va_arg', readVaArg],
  ['offsetof', readOffsetOf],
]);

function literal(first: number, last: number, { type, value }: Constant, string = false): Literal {
  return { kind: 'literal', first, last, type, value, string };
}

export function readPrimary(c: Parser): Expression {
  const { reader } = c;
  const { position: first, word } = reader;
  switch (word.kind) {
    case 'identifier':
      return readName(c);
    case 'number':
      return literal(first, reader.next(), numberConstant(word.text, c.platform, c.standard));
    case 'character':
      return literal(first, reader.next(), characterConstant(word.text, c.platform));
    case 'string':
      return readStrings(c);
    case '&&':
      reader.next();
      return literal(first, reader.expect('identifier'), { type: pointerTo(VOID), value: undefined });
    case 'generic':
      return readGeneric(c);
    case '(': {
      reader.next();
      if (reader.at('{')) {
        const result = readStatementsForValue(c);
        const type = result ? converted(result.type) : VOID;
        return { kind: 'statements', first, last: reader.expect(')'), type, value: undefined, result };
      }
      const operand = readExpression(c);
      return {
        kind: 'group',
        first,
        last: reader.expect(')'),
        type: operand.type,
        value: operand.value,
        parenthesised: true,
        operand,
      };
    }
    default:
      return reader.fail('an expression');
  }
}

function readStrings(c: Parser): Literal {
  const { reader } = c;
  const first = reader.position;
  const spellings: string[] = [];
  let complete = true;
  // An undeclared name among strings is a macro from a missing header, such as `PRIu32`.
  for (; reader.at('string') || c.isUndeclared(reader.word); reader.next()) {
    if (reader.at('string')) spellings.push(reader.word.text);
    else complete = false;
  }
  const type = stringType(spellings, c.platform);
  return literal(
    first,
    reader.position - 1,
    { type: complete ? type : { ...type, length: undefined }, value: undefined },
    true,
  );
}

function predefinedConstant(c: Parser, name: string): Constant | undefined {
  if (name === 'true' || name === 'false') return { type: c.platform.integer('_Bool'), value: truth(name === 'true') };
  return name === 'nullptr' ? { type: pointerTo(VOID), value: undefined } : undefined;
}

function readName(c: Parser): Expression {
  const { reader } = c;
  const { position: first, word } = reader;
  const name = word.text;
  const binding = c.lookUp(word);
  if (binding) {
    if (binding.lent) c.doubt(name);
    const { kind: refers, type, value, enumeration } = binding;
    if (refers === 'typedef') return reader.fail('an expression');
    c.see(type);
    c.seeValue(value);
    if (enumeration && binding.involved) c.touches++;
    return { kind: 'name', first, last: reader.next(), type, value, name, refers, enumeration };
  }
  if (reader.peek().kind === 'string') return readStrings(c);
  reader.next();
  const readSpecial = SPECIAL_FORMS.get(name);
  if (readSpecial && reader.accept('(')) return readSpecial(c, first);
  const constant = predefinedConstant(c, name);
  if (constant) return literal(first, first, constant);
  if (name === '__func__' || name === '__FUNCTION__' || name === '__PRETTY_FUNCTION__') {
    const type: CType = {
      kind: 'array',
      qualifiers: 0,
      of: qualified(c.platform.integer('char'), CONST),
      length: undefined,
    };
    return { kind: 'name', first, last: first, type, value: undefined, name, refers: 'static' };
  }
  if (!isBuiltin(name)) c.doubt(reader.at('(') ? undefined : name);
  if (!reader.at('(') && c.options.lender?.suspects(word.sym)) {
    c.touches++;
    c.unknowns.push({ message: `'${name}' is not declared here, and may have the type`, position: first });
  }
  return { kind: 'name', first, last: first, type: UNKNOWN, value: undefined, name, refers: 'undeclared' };
}

export function readCompoundLiteral(c: Parser, first: number, typeName: TypeName): CompoundLiteral {
  if (holdsTracked(typeName.type)) c.touches++;
  const { list: initialiser, type } = readInitialiserList(c, typeName.type);
  return { kind: 'compound-literal', first, last: initialiser.last, type, value: undefined, typeName, initialiser };
}

function readVaArg(c: Parser, first: number): Expression {
  const list = readAssignment(c);
  c.reader.expect(',');
  const typeName = readTypeName(c);
  return {
    kind: 'va-arg',
    first,
    last: c.reader.expect(')'),
    type: unqualified(typeName.type),
    value: undefined,
    list,
    typeName,
  };
}

/** As `va_arg`, it has an operand of any type, and gives a value of the type that it names. */
function readBitCast(c: Parser, first: number): Expression {
  const typeName = readTypeName(c);
  c.reader.expect(',');
  const list = readAssignment(c);
  const last = c.reader.expect(')');
  return { kind: 'va-arg', first, last, type: unqualified(typeName.type), value: undefined, list, typeName };
}

/** Its second operand is no expression. */
function readHasAttribute(c: Parser, first: number): Query {
  const { reader } = c;
  const close = reader.closing(reader.position - 1);
  const of = startsTypeName(c, reader.word) ? readTypeName(c) : readAssignment(c);
  reader.seek(close);
  return { ...measure(c, 'alignof', first, reader.expect(')'), of), type: c.platform.int };
}

function readOffsetOf(c: Parser, first: number): Query {
  const { reader } = c;
  const typeName = readTypeName(c);
  const comma = reader.expect(',');
  let operand: Expression = literal(comma, comma, { type: typeName.type, value: undefined });
  do {
    const at = reader.position;
    operand = access(c, operand, false, reader.name(), at);
    while (reader.accept('[')) operand = subscript(operand, readExpression(c), reader.expect(']'));
  } while (reader.accept('.'));
  const last = reader.expect(')');
  return {
    kind: 'query',
    first,
    last,
    type: c.platform.size,
    value: undefined,
    operator: 'offsetof',
    typeNames: [typeName],
    operand,
  };
}

function readCompatible(c: Parser, first: number): Query {
  const left = readTypeName(c);
  c.reader.expect(',');
  const right = readTypeName(c);
  const same = compatible(left.type, right.type);
  const value = same === undefined ? undefined : truth(same);
  const last = c.reader.expect(')');
  return {
    kind: 'query',
    first,
    last,
    type: c.platform.int,
    value,
    operator: 'compatible',
    typeNames: [left, right],
    operand: undefined,
  };
}

function selection(
  first: number,
  last: number,
  control: Expression,
  arms: Selection['arms'],
  chosen: number | undefined,
): Selection {
  const result = chosen === undefined ? undefined : arms[chosen]!.value;
  return { kind: 'selection', first, last, type: result?.type ?? UNKNOWN, value: result?.value, control, arms, chosen };
}

function readChoice(c: Parser, first: number): Selection {
  const control = readAssignment(c);
  const arms = [0, 1].map(() => {
    c.reader.expect(',');
    return { typeName: undefined, value: readAssignment(c) };
  });
  return selection(
    first,
    c.reader.expect(')'),
    control,
    arms,
    control.value === undefined ? undefined : Number(isZero(control.value)),
  );
}

function readGeneric(c: Parser): Selection {
  const { reader } = c;
  const first = reader.next();
  reader.expect('(');
  let control: Expression;
  if (startsTypeName(c, reader.word)) {
    const typeName = readTypeName(c);
    control = literal(typeName.first, typeName.last, { type: typeName.type, value: undefined });
  } else control = readAssignment(c);
  const arms: Selection['arms'][number][] = [];
  while (reader.accept(',')) {
    const typeName = reader.accept('default') ? undefined : readTypeName(c);
    reader.expect(':');
    arms.push({ typeName, value: readAssignment(c) });
  }
  const type = converted(control.type);
  const matches = arms.map(
    ({ typeName }) => typeName !== undefined && qualifiersOf(typeName.type) === 0 && compatible(typeName.type, type),
  );
  let chosen = matches.indexOf(true);
  if (chosen < 0 && !matches.includes(undefined)) chosen = arms.findIndex((arm) => !arm.typeName);
  return selection(first, reader.expect(')'), control, arms, chosen < 0 ? undefined : chosen);
}
