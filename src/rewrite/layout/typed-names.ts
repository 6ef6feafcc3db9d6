/** Writes the definitions of the names that get the type. */
import type { Macro, SourceToken } from '../../c/lex/provenance.js';
import { argumentsAt } from '../../c/outline/calls.js';
import type { TextEdit } from '../../project/model.js';
import type { Decisions } from '../decisions.js';
import { amended, type TokenEdit } from '../votes/edits.js';
import { copyDirective, definitionEdits, type EditAt, replacing, rewritten } from './render.js';

/** Wraps a constant's body, or else moves the body to its twin and wraps that. */
export function constantEdits(macro: Macro, editAt: EditAt, decisions: Decisions): TextEdit[] {
  const { sources } = decisions.survey;
  const type = decisions.constants.typed.get(macro.name)!;
  const spelling = decisions.names.spelling(type);
  const { twin } = decisions.twins.typed.get(macro.name)!;
  const { file, bodyStart, bodyEnd, nameToken } = macro;
  // A definition in an `#if` arm that was never read has no edits, but its casts must still be respelled.
  const plain = (token: SourceToken): TokenEdit | undefined =>
    editAt(token) ?? (sources.text(token) === type ? amended(undefined, { text: spelling.raw }) : undefined);
  const edits = definitionEdits(macro, plain, sources);
  const [start, end] = [sources.start(bodyStart), sources.end(bodyEnd - 1)];
  const wrapped = (value: string): TextEdit => ({ file, start, end, text: `${spelling.wrap}(${value})` });
  if (twin) {
    const renamed = [replacing(nameToken, twin, sources), ...edits];
    return [wrapped(twin), copyDirective(nameToken - 2, bodyEnd - 1, renamed, sources)];
  }
  const body = rewritten(file, start, end, edits);
  const { list, next } = argumentsAt(bodyStart, sources);
  const inner = list.length === 1 && next === bodyEnd && body.startsWith('(') ? body.slice(1, -1) : body;
  const [, cast, small] = /^\s*\(\s*(\w+)\s*\)\s*([01]|0[uUlL]+)\s*$/.exec(inner) ?? [];
  return [wrapped(cast === spelling.raw ? small! : inner)];
}
