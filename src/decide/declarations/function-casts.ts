/**
 * A function whose address only becomes a number, as in `key = (long)handler`, keeps its strong signature. It must keep
 * its base types if the project may turn a number back into such a function: `((void (*)(int))key)(1)`.
 */
import { cached } from '../../base/collections.js';
import { Vocabulary } from '../../c/grammar/words.js';
import type { Sources, SourceToken } from '../../c/lex/provenance.js';
import { argumentsAt } from '../../c/outline/calls.js';
import { Outline } from '../../c/outline/index.js';
import { enclosing, hasFault, type Node } from '../../c/outline/tree.js';
import { bare, type CType } from '../../c/types/types.js';
import type { Survey } from '../../read/model.js';

/** False if the type that `token` is part of is known to be that of a declaration, a `sizeof` or a cast literal. */
function mayBeCast(leaf: Node, token: SourceToken, { sources }: Survey): boolean {
  const statement = enclosing(leaf, /_statement$|^(field_)?declaration$|definition$/);
  if (leaf.first !== token || !statement || hasFault(statement)) return true;
  const user = enclosing(leaf, /_(expression|statement)$|declaration$|definition$|^macro_type/)!;
  if (user.type !== 'cast_expression') return !/declaration$|definition$|^(sizeof|alignof)_/.test(user.type);
  const operand = user.children.at(-1)!;
  return operand.type !== 'number_literal' && sources.text(operand.first) !== 'NULL';
}

/** A qualifier, a calling convention, or a macro that in some arm is one of these, an attribute or nothing. */
function isDecoration(token: SourceToken, sources: Sources): boolean {
  const decorates = (at: SourceToken): boolean => {
    const word = Vocabulary.of(sources).word(sources.sym(at));
    return ['qualifier', 'ignored', 'attribute'].includes((word.keyword ?? word).kind);
  };
  const macros = sources.definitionsOfSym(sources.sym(token));
  return decorates(token) || macros.some(({ bodyStart, bodyEnd }) => bodyStart === bodyEnd || decorates(bodyStart));
}

/** Tells whether the project's text may have a cast to a pointer to a function that takes as many parameters. */
export function castsToFunctions(survey: Survey): (type: CType) => boolean {
  const { sources, typedefs } = survey;
  /** Steps over what may stand beside a `*` or a type's name in a cast, as in `(WINAPI *const)`. */
  const beyond = (token: SourceToken, step: 1 | -1): SourceToken => {
    do token += step;
    while (isDecoration(token, sources));
    return token;
  };
  /**
   * The `*` of each `(*)(int)`, and each `callback` of `(callback)` or `CAST(callback, key)`. This only chooses what to
   * parse: a declaration has a name where these have none.
   */
  const spellings = (count: number): SourceToken[] => [
    ...sources.occurrencesOf('*').filter((star) => {
      const close = beyond(star, 1);
      const isAlone = sources.text(close) === ')' && sources.text(beyond(star, -1)) === '(';
      const { list } = isAlone ? argumentsAt(close + 1, sources) : { list: [] };
      return list.length > 0 && list.filter((words) => !/^(void)?$/.test(words.join(' '))).length === count;
    }),
    ...typedefs.flatMap(({ typedef: { name, type, nameToken } }) => {
      const shape = bare(type);
      const called = shape.kind === 'pointer' ? bare(shape.to) : shape;
      const endsType = (token: SourceToken): boolean =>
        /^[),]$/.test(sources.text(beyond(shape === called ? beyond(token, 1) : token, 1)));
      const isFitting = called.kind === 'function' && called.parameters.length === count;
      return isFitting ? sources.occurrencesOf(name).filter((token) => token !== nameToken && endsType(token)) : [];
    }),
  ];
  const outline = Outline.of(sources);
  const isCast = (token: SourceToken) => outline.leavesAt(token).some((leaf) => mayBeCast(leaf, token, survey));
  const known = new Map<number, boolean>();
  return (type) => {
    const shape = bare(type);
    if (shape.kind !== 'function') return false;
    return cached(known, shape.parameters.length, () => spellings(shape.parameters.length).some(isCast));
  };
}
