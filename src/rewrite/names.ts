/** Gives the codemods and placement the names that the generator has chosen. */
import { type Names, OPERATIONS } from '../../codemods/support/spelling.js';
import { cached } from '../base/collections.js';
import { isMigrated } from '../decide/strong.js';
import type { Survey } from '../read/model.js';
import type { Generator } from './generate/index.js';

export type NameSource = Names & Pick<Generator, 'freshName'>;

export function namesFrom(generator: Generator, survey: Survey): NameSource {
  const typedefs = survey.typedefs.map(({ typedef }) => typedef);
  const generated = new Map<string, string>();
  for (const { name } of typedefs.filter(isMigrated)) {
    const spelling = generator.spelling(name);
    const operations = OPERATIONS.map((each) => spelling.operation(each));
    for (const own of [spelling.wrap, spelling.wrapOfName, spelling.unwrap, ...operations])
      if (own) generated.set(own, name);
  }
  const aliases = new Map<string, string | undefined>();
  return {
    generated,
    spelling: (type) => generator.spelling(type),
    freshName: (wanted) => generator.freshName(wanted),
    rawAlias: (alias, types) =>
      cached(aliases, alias.name, () => {
        const isStrongEverywhere = typedefs.every(({ name, type }) => name !== alias.name || types.strongOf(type));
        return isStrongEverywhere ? generator.rawAlias(alias) : undefined;
      }),
  };
}
