/**
 * Writes, reads back and extends the lines that declare a type under `--emit macro`:
 *
 *     new_type(T, int);
 *     new_operation(T, mod_T, %);
 */
import { type Operation, isUnary, operationOf, OPERATIONS, OPERATORS } from '../../../../codemods/support/spelling.js';
import type { Edit } from '../../../base/edit/apply.js';
import type { Sources, SourceToken } from '../../../c/lex/provenance.js';
import type { SourceFile } from '../../../project/model.js';
import type { Block } from '../blocks/parts.js';
import { STANDING } from '../kinds.js';
import { afterTrailingComments, layoutAt, type Range } from '../text.js';
import { ALIASING, BINARY, GENERATOR, UNARY } from './header.js';

/** A `new_type(…);` line, and the operations that follow it. */
export interface Invocation extends Range {
  readonly file: SourceFile;
  readonly macro: Edit;
  readonly base: Edit;
  /** Each is the range of its line, with the function's name as the text. */
  readonly operations: ReadonlyMap<Operation, Edit>;
}

const operationLine = ({ names }: Pick<Block, 'names'>, operation: Operation): string =>
  `${isUnary(operation) ? UNARY : BINARY}(${names.type}, ${names[operation]}, ${OPERATORS[operation]});`;

const extrasOf = (operations: ReadonlySet<Operation>): Operation[] =>
  OPERATIONS.filter((operation) => operations.has(operation) && !STANDING.includes(operation));

export function invocationLines(block: Block, comment: string): string[] {
  const line = `${block.mayAlias ? ALIASING : GENERATOR}(${block.names.type}, ${block.base});${comment}`;
  return [line, ...extrasOf(block.operations).map((operation) => operationLine(block, operation))];
}

/** Undefined unless this occurrence of the type's name is the one that `new_type` declares. */
export function readInvocation(sources: Sources, name: string, nameToken: SourceToken): Invocation | undefined {
  const file = sources.file(nameToken);
  const { first, end } = sources.tokensOf(file);
  const at = (token: SourceToken): string => (token >= first && token < end ? sources.text(token) : ';');
  const span = (from: SourceToken, to: SourceToken): Edit => {
    const range = { start: sources.start(from), end: sources.end(Math.min(to, end - 1)) };
    return { ...range, text: file.text.slice(range.start, range.end) };
  };
  if (![GENERATOR, ALIASING].includes(at(nameToken - 2)) || at(nameToken - 1) !== '(') return undefined;
  let semicolon = nameToken;
  while (at(semicolon) !== ';') semicolon++;
  const operations = new Map<Operation, Edit>();
  // Further lines count up to the next `new_type` of this name, which is in another `#if` arm.
  for (const token of sources.occurrencesOf(name).filter((other) => other > nameToken && other < end)) {
    const macro = at(token - 2);
    if (macro === GENERATOR || macro === ALIASING) break;
    if (macro !== BINARY && macro !== UNARY) continue;
    const operation = operationOf(at(token + 4), macro === UNARY);
    if (operation) operations.set(operation, { ...span(token - 2, token + 6), text: at(token + 2) });
  }
  const [macro, base] = [span(nameToken - 2, nameToken - 2), span(nameToken + 2, semicolon - 2)];
  return { file, start: macro.start, end: span(nameToken, semicolon).end, macro, base, operations };
}

export function extendInvocation(
  invocation: Invocation,
  wanted: Pick<Block, 'names' | 'operations' | 'mayAlias'>,
): Edit[] {
  const { text } = invocation.file;
  const { indent, newline } = layoutAt(text, invocation.start);
  const edits = wanted.mayAlias && invocation.macro.text !== ALIASING ? [{ ...invocation.macro, text: ALIASING }] : [];
  let anchor = afterTrailingComments(text, invocation.end);
  for (const operation of extrasOf(new Set([...wanted.operations, ...invocation.operations.keys()]))) {
    const present = invocation.operations.get(operation);
    if (present) anchor = afterTrailingComments(text, present.end);
    else edits.push({ start: anchor, end: anchor, text: newline + indent + operationLine(wanted, operation) });
  }
  return edits;
}
