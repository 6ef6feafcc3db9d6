/** Tells, in text that has no parse, where a typed name must be a number. */
import { PRECEDENCE } from '../../c/lex/operators.js';
import type { Macro, Sources, SourceToken } from '../../c/lex/provenance.js';
import { argumentsAt } from '../../c/outline/calls.js';

/** No operator takes a struct, so the words on either side of this use of the macro are enough. */
export function isOperand(token: SourceToken, { parameters }: Macro, sources: Sources): boolean {
  let [before, after] = [token - 1, parameters ? argumentsAt(token + 1, sources).next : token + 1];
  while (sources.text(before) === '(' && sources.text(after) === ')' && !/[\w)]$/.test(sources.text(before - 1)))
    [before, after] = [before - 1, after + 1];
  const isOperator = (at: SourceToken): boolean => {
    const isBeside =
      sources.inDirective(at) === sources.inDirective(token) && sources.macroAt(at) === sources.macroAt(token);
    return isBeside && PRECEDENCE.has(sources.text(at)) && ![',', '?'].includes(sources.text(at));
  };
  const takesNumber = /^(case|\[|!|~|([-+*/%&|^]|<<|>>)=)$/.test(sources.text(before));
  return sources.text(after) !== '.' && (takesNumber || isOperator(before) || isOperator(after));
}
