/** A *mix* is a value of one typedef that is used as another, as in `celsius c = fahrenheit_value`. */
import { bare, type CType } from '../../c/types/types.js';
import type { Survey } from '../../read/model.js';
import { MIGRATING } from './domains.js';

export { candidates, unknownBases } from './candidates.js';

/** The functions that take just a `from` and return a `to`, by name. */
export function converters(survey: Survey, from: string, to: string, policy = MIGRATING): string[] {
  const is = (type: CType, name: string): boolean => policy.domainOf(type)?.name === name;
  const fitting = survey.linked.filter(({ type, reading }) => {
    const shape = bare(type);
    if (reading.flags !== '' || shape.kind !== 'function' || shape.variadic || shape.parameters.length !== 1)
      return false;
    return is(shape.parameters[0]!, from) && is(shape.returns, to);
  });
  return [...new Set(fitting.map(({ name }) => name))].sort();
}
