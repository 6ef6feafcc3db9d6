/** Reads statements (C11 6.8). They leave no syntax: only their expressions and declarations become items. */
import { atAttribute, NO_ATTRIBUTES, readAttributes } from './attributes.js';
import type { Parser } from './parser.js';
import { readDeclaration, readStaticAssertion } from './declarations.js';
import { involves } from '../types/derive.js';
import { readAssignment, readExpression } from './expressions.js';
import { startsDeclaration } from './lookahead.js';
import { recovering } from './recovery.js';
import { skipPlainExpression } from './relevance.js';
import type { Expression } from '../syntax/syntax.js';

type Role = 'discarded' | 'condition' | 'value' | 'constant' | 'asm-output';

function readFullExpression(c: Parser, role: Role): Expression | undefined {
  if (skipPlainExpression(c, false)) return undefined;
  const before = c.touches;
  const expression = readExpression(c);
  if (!c.conclude(before)) return undefined;
  c.emit({ kind: 'expression', role, expression });
  return expression;
}

function readParenthesised(c: Parser, role: Role): Expression | undefined {
  c.reader.expect('(');
  const expression = readFullExpression(c, role);
  c.reader.expect(')');
  return expression;
}

/** A block up to its `}`, in the current scope. */
export function readBlockItems(c: Parser): void {
  const { reader } = c;
  reader.expect('{');
  while (!reader.at('}') && !reader.at('end')) readStatement(c);
  c.options.pause?.(c, reader.position);
}

/** The block of a statement expression. Gives its last statement, if that is an expression. */
export function readStatementsForValue(c: Parser): Expression | undefined {
  const { reader } = c;
  let result: Expression | undefined;
  reader.expect('{');
  c.scopes.enter();
  while (!reader.at('}') && !reader.at('end')) {
    result = recovering(c, 'statement', () => {
      readLabels(c);
      if (readOtherThanExpression(c)) return undefined;
      const before = c.touches;
      const expression = readExpression(c);
      reader.expect(';');
      if (reader.at('}')) return expression;
      if (c.conclude(before)) c.emit({ kind: 'expression', role: 'discarded', expression });
      return undefined;
    });
  }
  c.scopes.leave();
  reader.expect('}');
  return result;
}

export function readStatement(c: Parser): void {
  c.options.pause?.(c, c.reader.position);
  recovering(c, 'statement', readLabelled);
  c.options.pause?.(c, c.reader.position - 1);
}

function readLabelled(c: Parser): void {
  c.reader.descend();
  readLabels(c);
  if (!readOtherThanExpression(c)) {
    readFullExpression(c, 'discarded');
    c.reader.expect(';');
  }
  c.reader.ascend();
}

function readCase(c: Parser): void {
  const { touches, switched: caseOf, stream } = c;
  const expression = readAssignment(c);
  const isNamed = expression.kind === 'name' || stream.origin(expression.first) !== stream.spelledAt(expression.first);
  const touched = c.conclude(touches);
  if (isNamed && caseOf?.type.kind === 'named') c.emit({ kind: 'expression', role: 'constant', expression, caseOf });
  else if (touched) c.emit({ kind: 'expression', role: 'constant', expression });
}

function readSwitch(c: Parser): void {
  const outer = c.switched;
  c.reader.next();
  c.switched = readParenthesised(c, 'value');
  readStatement(c);
  c.switched = outer;
}

function readLabels(c: Parser): void {
  const { reader } = c;
  for (;;) {
    if (reader.accept('case')) {
      readCase(c);
      if (reader.accept('...')) readCase(c);
    } else if (reader.at('default') || (reader.at('identifier') && reader.peek().kind === ':')) reader.next();
    else return;
    reader.expect(':');
  }
}

/** Reads a declaration or statement, unless it is an expression statement. */
function readOtherThanExpression(c: Parser): boolean {
  const { reader } = c;
  switch (reader.word.kind) {
    case '}':
      break;
    case ';':
      reader.next();
      break;
    case '{':
      c.scopes.enter();
      readBlockItems(c);
      reader.expect('}');
      c.scopes.leave();
      break;
    case 'if':
      readIf(c);
      break;
    case 'switch':
      readSwitch(c);
      break;
    case 'while':
      reader.next();
      readParenthesised(c, 'condition');
      readStatement(c);
      break;
    case 'do':
      reader.next();
      readStatement(c);
      reader.expect('while');
      readParenthesised(c, 'condition');
      reader.expect(';');
      break;
    case 'for':
      readFor(c);
      break;
    case 'return':
      readReturn(c);
      break;
    case 'goto':
      reader.next();
      if (reader.accept('*')) readFullExpression(c, 'value');
      else reader.name();
      reader.expect(';');
      break;
    case 'jump':
    case 'label':
      reader.next();
      while (reader.accept('identifier') && reader.accept(','));
      reader.expect(';');
      break;
    case 'asm':
      readAsm(c);
      break;
    case 'static-assert':
      readStaticAssertion(c);
      break;
    default:
      return readDeclarationOrExtension(c);
  }
  return true;
}

function readDeclarationOrExtension(c: Parser): boolean {
  const { reader } = c;
  if (atAttribute(c)) {
    const start = reader.position;
    readAttributes(c);
    const declares = startsDeclaration(c);
    reader.seek(start);
    if (!declares) {
      readAttributes(c, NO_ATTRIBUTES);
      readStatement(c);
      return true;
    }
  } else if (c.isUndeclared(reader.word) && /^__(?:try|finally|except)$/.test(reader.word.text)) {
    reader.next();
    if (reader.at('(')) readParenthesised(c, 'value');
    return true;
  } else if (!startsDeclaration(c)) return false;
  readDeclaration(c, 'block');
  return true;
}

/** A chain of `else if` is a loop, so that its length costs no stack. */
function readIf(c: Parser): void {
  const { reader } = c;
  while (reader.accept('if')) {
    readParenthesised(c, 'condition');
    readStatement(c);
    if (!reader.accept('else')) return;
  }
  readStatement(c);
}

function readFor(c: Parser): void {
  const { reader } = c;
  reader.next();
  reader.expect('(');
  c.scopes.enter();
  if (startsDeclaration(c)) readDeclaration(c, 'for');
  else {
    readFullExpression(c, 'discarded');
    reader.expect(';');
  }
  readFullExpression(c, 'condition');
  reader.expect(';');
  readFullExpression(c, 'discarded');
  reader.expect(')');
  readStatement(c);
  c.scopes.leave();
}

/** Whether the attribute stands before the `return` at the cursor, or a macro that may give it to another compiler. */
function mustBeTailCall({ reader, stream }: Parser): boolean {
  const { sources } = stream;
  const isAttribute = (text: string): boolean => text === 'musttail' || text === '__musttail__';
  if (reader.position >= 3 && isAttribute(reader.peek(-3).text)) return true;
  const macros = sources.definitionsOf(sources.text(stream.spelledAt(reader.position) - 1));
  return macros.some(({ bodyStart, bodyEnd }) => bodyEnd - 3 > bodyStart && isAttribute(sources.text(bodyEnd - 3)));
}

function readReturn(c: Parser): void {
  const { reader, returns } = c;
  const tailOf = mustBeTailCall(c) ? c.signature : undefined;
  reader.next();
  if (!reader.at(';') && (involves(tailOf ?? returns) || !skipPlainExpression(c, false))) {
    const before = c.touches;
    c.see(tailOf ?? returns);
    const expression = readExpression(c);
    if (c.conclude(before)) c.emit({ kind: 'expression', role: 'return', returns, tailOf, expression });
  }
  reader.expect(';');
}

/** An immediate is a constant. Any other input that cannot be in a register may have to be an lvalue, like an output. */
function operandRole(constraint: string): Role {
  if (/^"[einsI-PZ]+"$/.test(constraint)) return 'constant';
  return /^[^=+]*[\dabcdDfglqrStwx][^=+]*$/.test(constraint) ? 'value' : 'asm-output';
}

export function readAsm(c: Parser): void {
  const { reader } = c;
  reader.next();
  if (reader.at('{')) return reader.skipBrackets();
  while (reader.word.specifier || reader.at('goto') || reader.word.text === 'inline') reader.next();
  reader.expect('(');
  let constraint = '';
  while (!reader.accept(')')) {
    const { kind, text } = reader.word;
    if (kind === ';' || kind === 'end') reader.fail("')'");
    if (kind === '(') readParenthesised(c, operandRole(constraint));
    else reader.next();
    constraint = kind === 'string' ? constraint + text : '';
  }
  reader.accept(';');
}
