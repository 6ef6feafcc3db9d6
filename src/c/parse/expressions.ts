/**
 * Reads expressions. Each level of brackets is cut into operands and operators, whose shape tree-sitter
 * parses; the operators are then applied in the order that it gives.
 */
import { NESTING_LIMIT, SyntaxProblem, tooDeep } from '../grammar/cursor.js';
import { postfixOrder } from '../grammar/shapes.js';
import { call, isBuiltin } from '../typing/calls.js';
import type { Parser } from './parser.js';
import { readTypeName } from './declarators.js';
import { assignment, binary, cast, conditional, increment, measure, subscript, unary } from '../typing/operators.js';
import { declareImplicitly } from './linkage.js';
import { access, readCompoundLiteral, readPrimary } from './primaries.js';
import { opensTypeName } from './lookahead.js';
import type { ArithmeticOperator, Binary, Expression, Increment, Unary } from '../syntax/syntax.js';

type UnaryStep = (operand: Expression) => Expression;
type InfixStep = (left: Expression, right: Expression) => Expression;

/** One level of an expression. `steps` has an entry for each letter of `shape`. */
interface Level {
  shape: string;
  readonly steps: (Expression | UnaryStep | InfixStep)[];
}

export function readExpression(p: Parser): Expression {
  let expression = readAssignment(p);
  while (p.cursor.accept(',')) expression = binary(p.platform, ',', expression, readAssignment(p));
  return expression;
}

/** An assignment-expression: one without a comma operator at its top. */
export function readAssignment(p: Parser): Expression {
  const { cursor } = p;
  const first = cursor.position;
  const level: Level = { shape: '', steps: [] };
  cursor.descend();
  for (;;) {
    const operand = readPrefixesAndOperand(p, level);
    level.shape += 'x';
    level.steps.push(operand);
    for (let step = readPostfix(p); step; step = readPostfix(p)) {
      level.shape += '.';
      level.steps.push(step);
    }
    const { infix } = cursor.word;
    if (infix === undefined) break;
    level.shape += infix;
    level.steps.push(readInfix(p));
  }
  cursor.ascend();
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

function readPrefixesAndOperand(p: Parser, level: Level): Expression {
  const { cursor } = p;
  for (let depth = cursor.nesting; ; depth++) {
    const { position: first, word } = cursor;
    if (depth > NESTING_LIMIT) throw tooDeep(first);
    let step: UnaryStep;
    switch (word.kind) {
      case '(': {
        if (!opensTypeName(p, first)) return readPrimary(p);
        cursor.next();
        const typeName = readTypeName(p);
        cursor.expect(')');
        if (cursor.at('{')) return readCompoundLiteral(p, first, typeName);
        level.shape += 'c';
        level.steps.push((operand: Expression) => cast(first, typeName, operand));
        continue;
      }
      case 'sizeof':
      case 'countof':
      case 'limit':
      case 'alignof': {
        const operator = word.kind;
        cursor.next();
        const hasTypeName = cursor.at('(') && opensTypeName(p, first + 1, true);
        if (hasTypeName && cursor.kindAt(cursor.closing(first + 1) + 1) !== '{') {
          cursor.next();
          const typeName = readTypeName(p);
          return measure(p.platform, operator, first, cursor.expect(')'), typeName);
        }
        level.shape += 'p';
        level.steps.push((operand: Expression) => measure(p.platform, operator, first, operand.last, operand));
        continue;
      }
      case '*':
      case 'sign':
      case 'not':
      case 'complex-part':
        step = (operand) => unary(p.platform, word.text as Unary['operator'], first, operand);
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
        return readPrimary(p);
    }
    cursor.next();
    level.shape += 'p';
    level.steps.push(step);
  }
}

function readPostfix(p: Parser): UnaryStep | undefined {
  const { cursor } = p;
  const { kind, text } = cursor.word;
  switch (kind) {
    case '.':
    case '->': {
      const last = cursor.next() + 1;
      const name = cursor.name();
      return (operand) => access(p, operand, kind === '->', name, last);
    }
    case '[': {
      cursor.next();
      const index = readExpression(p);
      const last = cursor.expect(']');
      return (operand) => subscript(operand, index, last);
    }
    case '(': {
      cursor.next();
      const values: Expression[] = [];
      if (!cursor.at(')')) {
        do values.push(readAssignment(p));
        while (cursor.accept(','));
      }
      const last = cursor.expect(')');
      return (callee) => {
        const isImplicit = callee.kind === 'name' && callee.refers === 'undeclared' && !isBuiltin(callee.name);
        if (isImplicit) declareImplicitly(p, callee.first);
        const made = call(p.platform, callee, values, last);
        return p.listener.called?.(made) ?? made;
      };
    }
    case 'step': {
      const at = cursor.next();
      return (operand) => increment(text as Increment['operator'], at, operand);
    }
    default:
      return undefined;
  }
}

function readInfix(p: Parser): InfixStep {
  const { cursor } = p;
  const { kind, text } = cursor.word;
  cursor.next();
  switch (kind) {
    case '=':
      return (left, right) => assignment(undefined, left, right);
    case 'compound-assignment':
      return (left, right) => assignment(text.slice(0, -1) as ArithmeticOperator, left, right);
    case '?': {
      const then = cursor.at(':') ? undefined : readExpression(p);
      cursor.expect(':');
      return (condition, otherwise) => conditional(p.platform, condition, then, otherwise);
    }
    default:
      return (left, right) => binary(p.platform, text as Binary['operator'], left, right);
  }
}

/** A constant expression is never skipped, since the parser needs its value. */
export function readConstant(p: Parser): Expression {
  const { checkpoint } = p.listener;
  const expression = readAssignment(p);
  p.offer(checkpoint, { kind: 'expression', role: 'constant', expression });
  return expression;
}
