/** Reads statements (C11 6.8). They get no nodes: only the expressions and declarations in them are reported. */
import { atAttribute, NO_ATTRIBUTES, readAttributes } from './attributes.js';
import type { Parser } from './parser.js';
import { readDeclaration, readStaticAssertion } from './declarations.js';
import { readAssignment, readExpression } from './expressions.js';
import type { Declared } from './declarators.js';
import { implied } from '../typing/operators.js';
import { startsDeclaration, startsTypeName } from './lookahead.js';
import { recovering } from './recovery.js';
import { maySkipValue, skipExpression } from './skip.js';
import type { Expression } from '../syntax/syntax.js';

type Role = 'discarded' | 'condition' | 'value' | 'constant' | 'asm-output';

function readFullExpression(p: Parser, role: Role): Expression | undefined {
  if (skipExpression(p, false)) return undefined;
  const { checkpoint } = p.listener;
  const expression = readExpression(p);
  return p.offer(checkpoint, { kind: 'expression', role, expression }) ? expression : undefined;
}

function readParenthesised(p: Parser, role: Role): Expression | undefined {
  p.cursor.expect('(');
  const expression = readFullExpression(p, role);
  p.cursor.expect(')');
  return expression;
}

/** Reports the test that `if (T x = f())` implies. The cursor is at the `)`. */
function offerTested(p: Parser, { word, nameAt, type }: Declared): Expression | undefined {
  const { checkpoint } = p.listener;
  const [first, name, close] = [nameAt!, word!.text, p.cursor.position];
  const variable = { kind: 'name', first, last: first, type, value: undefined, name, refers: 'automatic' } as const;
  const expression = implied('tested', { first: close, last: close }, [], variable);
  p.listener.usesType(type);
  return p.offer(checkpoint, { kind: 'expression', role: 'discarded', expression }) ? variable : undefined;
}

/** The head of an `if` or a `switch`, which since C2y may start with a declaration. The caller ends its scope. */
function readSelectionHead(p: Parser, role: Role): Expression | undefined {
  const { cursor } = p;
  cursor.expect('(');
  const declares = startsTypeName(p, cursor.word) || atAttribute(p);
  if (declares) p.scopes.enter();
  const tested = declares && readDeclaration(p, 'for');
  const expression = tested ? offerTested(p, tested) : readFullExpression(p, role);
  cursor.expect(')');
  return expression;
}

/** A block up to its `}`, in the current scope. */
export function readBlockItems(p: Parser): void {
  const { cursor } = p;
  cursor.expect('{');
  while (!cursor.at('}') && !cursor.at('end')) readStatement(p);
  p.listener.pause(cursor.position);
}

/** The block of a statement expression. Gives its last statement, if that is an expression. */
export function readStatementsForValue(p: Parser): Expression | undefined {
  const { cursor } = p;
  let result: Expression | undefined;
  cursor.expect('{');
  p.scopes.enter();
  while (!cursor.at('}') && !cursor.at('end')) {
    result = recovering(p, 'statement', () => {
      readLabels(p);
      if (readOtherThanExpression(p)) return undefined;
      const { checkpoint } = p.listener;
      const expression = readExpression(p);
      cursor.expect(';');
      if (cursor.at('}')) return expression;
      p.offer(checkpoint, { kind: 'expression', role: 'discarded', expression });
      return undefined;
    });
  }
  p.scopes.leave();
  cursor.expect('}');
  return result;
}

export function readStatement(p: Parser): void {
  p.listener.pause(p.cursor.position);
  recovering(p, 'statement', readLabelled);
  p.listener.pause(p.cursor.position - 1);
}

function readLabelled(p: Parser): void {
  p.cursor.descend();
  readLabels(p);
  if (!readOtherThanExpression(p)) {
    readFullExpression(p, 'discarded');
    p.cursor.expect(';');
  }
  p.cursor.ascend();
}

/** `case RED:` is reported with the operand of its `switch`, if that has a typedef, whatever the type of `RED`. */
function readCase(p: Parser): void {
  const { switched: caseOf, stream, listener } = p;
  const { checkpoint } = listener;
  const expression = readAssignment(p);
  const isNamed = expression.kind === 'name' || stream.origin(expression.first) !== stream.spelledAt(expression.first);
  const item = { kind: 'expression', role: 'constant', expression } as const;
  const wanted = listener.wanted(checkpoint);
  if (isNamed && caseOf?.type.kind === 'named') listener.expression({ ...item, caseOf });
  else if (wanted) listener.expression(item);
}

function readSwitch(p: Parser): void {
  const outer = p.switched;
  const { depth } = p.scopes;
  p.cursor.next();
  p.switched = readSelectionHead(p, 'value');
  readStatement(p);
  p.scopes.unwind(depth);
  p.switched = outer;
}

function readLabels(p: Parser): void {
  const { cursor } = p;
  for (;;) {
    if (cursor.accept('case')) {
      readCase(p);
      if (cursor.accept('...')) readCase(p);
    } else if (cursor.at('default') || (cursor.at('identifier') && cursor.peek().kind === ':')) cursor.next();
    else return;
    cursor.expect(':');
  }
}

/** Reads a declaration or statement, unless it is an expression statement. */
function readOtherThanExpression(p: Parser): boolean {
  const { cursor } = p;
  switch (cursor.word.kind) {
    case '}':
      break;
    case ';':
      cursor.next();
      break;
    case '{':
      p.scopes.enter();
      readBlockItems(p);
      cursor.expect('}');
      p.scopes.leave();
      break;
    case 'if':
      readIf(p);
      break;
    case 'switch':
      readSwitch(p);
      break;
    case 'while':
      cursor.next();
      readParenthesised(p, 'condition');
      readStatement(p);
      break;
    case 'do':
      cursor.next();
      readStatement(p);
      cursor.expect('while');
      readParenthesised(p, 'condition');
      cursor.expect(';');
      break;
    case 'for':
      readFor(p);
      break;
    case 'return':
      readReturn(p);
      break;
    case 'defer':
      cursor.next();
      readStatement(p);
      break;
    case 'goto':
      cursor.next();
      if (cursor.accept('*')) readFullExpression(p, 'value');
      else cursor.name();
      cursor.expect(';');
      break;
    case 'jump':
    case 'label':
      cursor.next();
      while (cursor.accept('identifier') && cursor.accept(','));
      cursor.expect(';');
      break;
    case 'asm':
      readAsm(p);
      break;
    case 'static-assert':
      readStaticAssertion(p);
      break;
    default:
      return readDeclarationOrExtension(p);
  }
  return true;
}

function readDeclarationOrExtension(p: Parser): boolean {
  const { cursor } = p;
  if (atAttribute(p)) {
    const start = cursor.position;
    readAttributes(p);
    const declares = startsDeclaration(p);
    cursor.seek(start);
    if (!declares) {
      readAttributes(p, NO_ATTRIBUTES);
      readStatement(p);
      return true;
    }
  } else if (p.isUndeclared(cursor.word) && /^__(?:try|finally|except)$/.test(cursor.word.text)) {
    cursor.next();
    if (cursor.at('(')) readParenthesised(p, 'value');
    return true;
  } else if (!startsDeclaration(p)) return false;
  readDeclaration(p, 'block');
  return true;
}

/** A chain of `else if` is a loop, so that its length costs no stack. */
function readIf(p: Parser): void {
  const { cursor } = p;
  const { depth } = p.scopes;
  while (cursor.accept('if')) {
    readSelectionHead(p, 'condition');
    readStatement(p);
    if (!cursor.accept('else')) return p.scopes.unwind(depth);
  }
  readStatement(p);
  p.scopes.unwind(depth);
}

function readFor(p: Parser): void {
  const { cursor } = p;
  cursor.next();
  cursor.expect('(');
  p.scopes.enter();
  if (startsDeclaration(p) || atAttribute(p)) readDeclaration(p, 'for');
  else {
    if (!cursor.at(';')) readFullExpression(p, 'discarded');
    cursor.expect(';');
  }
  if (!cursor.at(';')) readFullExpression(p, 'condition');
  cursor.expect(';');
  if (!cursor.at(')')) readFullExpression(p, 'discarded');
  cursor.expect(')');
  readStatement(p);
  p.scopes.leave();
}

/** Whether the `return` at the cursor follows `__attribute__((musttail))`, or a macro that is so in any `#if` arm. */
function mustBeTailCall({ cursor, stream }: Parser): boolean {
  const { sources } = stream;
  const isAttribute = (text: string): boolean => text === 'musttail' || text === '__musttail__';
  if (cursor.position >= 3 && isAttribute(cursor.peek(-3).text)) return true;
  const macros = sources.definitionsOf(sources.text(stream.spelledAt(cursor.position) - 1));
  return macros.some(({ bodyStart, bodyEnd }) => bodyEnd - 3 > bodyStart && isAttribute(sources.text(bodyEnd - 3)));
}

function readReturn(p: Parser): void {
  const { cursor, returns } = p;
  const tailOf = mustBeTailCall(p) ? p.signature : undefined;
  cursor.next();
  if (!cursor.at(';') && (!maySkipValue(p, tailOf ?? returns) || !skipExpression(p, false))) {
    const { checkpoint } = p.listener;
    p.listener.usesType(tailOf ?? returns);
    const expression = readExpression(p);
    p.offer(checkpoint, { kind: 'expression', role: 'return', returns, tailOf, expression });
  }
  cursor.expect(';');
}

/**
 * The role of an `asm` operand. `"i"(n)` is a constant, and `"r"(n)` a value. `"m"(n)` must be an lvalue, like an
 * output.
 */
function operandRole(constraint: string): Role {
  if (/^"[einsI-PZ]+"$/.test(constraint)) return 'constant';
  return /^[^=+]*[\dabcdDfglqrStwx][^=+]*$/.test(constraint) ? 'value' : 'asm-output';
}

export function readAsm(p: Parser): void {
  const { cursor } = p;
  cursor.next();
  if (cursor.at('{')) return cursor.skipBrackets();
  while (cursor.word.specifier || cursor.at('goto') || cursor.word.text === 'inline') cursor.next();
  cursor.expect('(');
  let constraint = '';
  while (!cursor.accept(')')) {
    const { kind, text } = cursor.word;
    if (kind === ';' || kind === 'end') cursor.fail("')'");
    if (kind === '(') readParenthesised(p, operandRole(constraint));
    else cursor.next();
    constraint = kind === 'string' ? constraint + text : '';
  }
  cursor.accept(';');
}
