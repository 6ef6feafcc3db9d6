/**
 * Reads expressions. Each level of brackets is cut into operands and operators, whose shape tree-sitter
 * parses; the operators are then applied in the order that it gives.
 */
import { NESTING_LIMIT, SyntaxProblem, TooDeep } from './cursor.js';
import { postfixOrder } from '../grammar/shapes.js';
import { call } from '../typing/calls.js';
import type { Parser } from './parser.js';
import { readTypeName } from './declarators.js';
import {
  access,
  assignment,
  binary,
  cast,
  conditional,
  increment,
  measure,
  subscript,
  unary,
} from '../typing/operators.js';
import { readCompoundLiteral, readPrimary } from './primaries.js';
import { opensTypeName } from './lookahead.js';
import type { ArithmeticOperator, Binary, Expression, Increment, Unary } from '../syntax/syntax.js';

type UnaryStep = (operand: Expression) => Expression;
type InfixStep = (left: Expression, right: Expression) => Expression;

/** One level of an expression. `steps` has an entry for each letter of `shape`. */
interface Level {
  shape: string;
  readonly steps: (Expression | UnaryStep | InfixStep)[];
}

export function readExpression(c: Parser): Expression {
  let expression = readAssignment(c);
  while (c.reader.accept(',')) expression = binary(c, ',', expression, readAssignment(c));
  return expression;
}

/** An assignment-expression: one without a comma operator at its top. */
export function readAssignment(c: Parser): Expression {
  const { reader } = c;
  const first = reader.position;
  const level: Level = { shape: '', steps: [] };
  reader.descend();
  for (;;) {
    const operand = readPrefixesAndOperand(c, level);
    level.shape += 'x';
    level.steps.push(operand);
    for (let step = readPostfix(c); step; step = readPostfix(c)) {
      level.shape += '.';
      level.steps.push(step);
    }
    const { infix } = reader.word;
    if (infix === undefined) break;
    level.shape += infix;
    level.steps.push(readInfix(c));
  }
  reader.ascend();
  return level.steps.length === 1 ? (level.steps[0] as Expression) : assemble(level, first);
}

function assemble({ shape, steps }: Level, first: number): Expression {
  const order = postfixOrder(shape);
  if (!order) throw new SyntaxProblem('this is not a valid expression', first);
  const operands: Expression[] = [];
  for (const index of order) {
    const piece = shape[index];
    if (piece === 'x') operands.push(steps[index] as Expression);
    else if (piece === '.' || piece === 'p' || piece === 'c')
      operands.push((steps[index] as UnaryStep)(operands.pop()!));
    else {
      const right = operands.pop()!;
      operands.push((steps[index] as InfixStep)(operands.pop()!, right));
    }
  }
  return operands[0]!;
}

function readPrefixesAndOperand(c: Parser, level: Level): Expression {
  const { reader } = c;
  for (let depth = reader.nesting; ; depth++) {
    const { position: first, word } = reader;
    if (depth > NESTING_LIMIT) throw new TooDeep(first);
    let step: UnaryStep;
    switch (word.kind) {
      case '(': {
        if (!opensTypeName(c, first)) return readPrimary(c);
        reader.next();
        const typeName = readTypeName(c);
        reader.expect(')');
        if (reader.at('{')) return readCompoundLiteral(c, first, typeName);
        level.shape += 'c';
        level.steps.push((operand: Expression) => cast(first, typeName, operand));
        continue;
      }
      case 'sizeof':
      case 'alignof': {
        const operator = word.kind;
        reader.next();
        if (
          reader.at('(') &&
          opensTypeName(c, first + 1, true) &&
          reader.kindAt(reader.closing(first + 1) + 1) !== '{'
        ) {
          reader.next();
          const typeName = readTypeName(c);
          return measure(c, operator, first, reader.expect(')'), typeName);
        }
        level.shape += 'p';
        level.steps.push((operand: Expression) => measure(c, operator, first, operand.last, operand));
        continue;
      }
      case '*':
      case 'sign':
      case 'not':
      case 'complex-part':
        step = (operand) => unary(c, word.text as Unary['operator'], first, operand);
        break;
      case 'step':
        step = (operand) => increment(word.text as Increment['operator'], first, operand);
        break;
      case 'extension':
        step = (operand) => {
          const { last, type, value } = operand;
          return { kind: 'group', first, last, type, value, parenthesised: false, operand };
        };
        break;
      default:
        return readPrimary(c);
    }
    reader.next();
    level.shape += 'p';
    level.steps.push(step);
  }
}

function readPostfix(c: Parser): UnaryStep | undefined {
  const { reader } = c;
  const { kind, text } = reader.word;
  switch (kind) {
    case '.':
    case '->': {
      const last = reader.next() + 1;
      const name = reader.name();
      return (operand) => access(c, operand, kind === '->', name, last);
    }
    case '[': {
      reader.next();
      const index = readExpression(c);
      const last = reader.expect(']');
      return (operand) => subscript(operand, index, last);
    }
    case '(': {
      reader.next();
      const values: Expression[] = [];
      if (!reader.at(')')) {
        do values.push(readAssignment(c));
        while (reader.accept(','));
      }
      const last = reader.expect(')');
      return (callee) => call(c, callee, values, last);
    }
    case 'step': {
      const at = reader.next();
      return (operand) => increment(text as Increment['operator'], at, operand);
    }
    default:
      return undefined;
  }
}

function readInfix(c: Parser): InfixStep {
  const { reader } = c;
  const { kind, text } = reader.word;
  reader.next();
  switch (kind) {
    case '=':
      return (left, right) => assignment(undefined, left, right);
    case 'compound-assignment':
      return (left, right) => assignment(text.slice(0, -1) as ArithmeticOperator, left, right);
    case '?': {
      const then = reader.at(':') ? undefined : readExpression(c);
      reader.expect(':');
      return (condition, otherwise) => conditional(c, condition, then, otherwise);
    }
    default:
      return (left, right) => binary(c, text as Binary['operator'], left, right);
  }
}

/** Reads an expression whose value is needed. It is an item if it touches a tracked type. */
export function readConstant(c: Parser): Expression {
  const before = c.touches;
  const expression = readAssignment(c);
  if (c.conclude(before)) c.emit({ kind: 'expression', role: 'constant', expression });
  return expression;
}
