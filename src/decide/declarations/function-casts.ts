/**
 * A function whose address only becomes a number, as in `key = (long)handler`, keeps its strong signature. It must keep
 * its base types if the project may turn a number back into such a function: `((void (*)(int))key)(1)`.
 */
import type { Sources, SourceToken } from '../../c/lex/provenance.js';
import { bare, type CType } from '../../c/types/types.js';
import type { Survey } from '../../read/model.js';

/** If the `*` is that of a cast such as `(int (*)(int, long))`, the number of parameters. */
function parametersAfter(star: SourceToken, sources: Sources): number | undefined {
  if (sources.text(star - 1) !== '(' || sources.text(star + 1) !== ')' || sources.text(star + 2) !== '(')
    return undefined;
  const { end } = sources.tokensOf(sources.file(star));
  let count = /^(void)?\)/.test(sources.text(star + 3) + sources.text(star + 4)) ? 0 : 1;
  for (let token = star + 3, depth = 1; token < end; token++) {
    const text = sources.text(token);
    depth += Number(text === '(') - Number(text === ')');
    if (depth === 1 && text === ',') count++;
    if (depth === 0) return sources.text(token + 1) === ')' ? count : undefined;
  }
  return undefined;
}

/** Tells whether the project's text has a cast to a pointer to a function that takes as many parameters. */
export function castsToFunctions({ sources, typedefs }: Survey): (type: CType) => boolean {
  let counts: Set<number | undefined> | undefined;
  const find = (): Set<number | undefined> => {
    const found = new Set(sources.occurrencesOf('*').map((star) => parametersAfter(star, sources)));
    for (const { typedef } of typedefs) {
      const shape = bare(typedef.type);
      const called = shape.kind === 'pointer' ? bare(shape.to) : shape;
      if (called.kind !== 'function') continue;
      const isCast = (token: SourceToken): boolean => {
        const close = shape === called ? token + 2 : token + 1;
        // A literal, as in `(callback)0`, is not the address of any function of the project.
        const hasOperand = !/^(?:[;,){]|\d.*|NULL)$/.test(sources.text(close + 1));
        return sources.text(token - 1) === '(' && sources.text(close) === ')' && hasOperand;
      };
      if (sources.occurrencesOf(typedef.name).some(isCast)) found.add(called.parameters.length);
    }
    return found;
  };
  return (type) => {
    const shape = bare(type);
    return shape.kind === 'function' && (counts ??= find()).has(shape.parameters.length);
  };
}
