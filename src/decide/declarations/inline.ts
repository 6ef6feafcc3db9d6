/** What limits the text of a function that may not call the generated ones, such as C99's `inline T next(T t) {}`. */
import { visibleToken } from '../../c/lex/provenance.js';
import { NAMED } from '../../c/syntax/reading.js';
import type { Site } from '../../c/syntax/syntax.js';
import { isSource } from '../../project/files/languages.js';
import { generatedRegions } from '../../project/files/markers.js';
import type { Survey } from '../../read/model.js';
import { isMigrated } from '../strong.js';

/** A key for a function's definition, alike in every configuration whatever its specifiers are. */
const keyOf = ({ defines, excerpt, last }: Site): string => `${defines} ${visibleToken(excerpt, last)}`;

/**
 * Adds the other readings of the same functions. `INLINE` may be `inline` in one build and `static inline` in the next,
 * and a text without calls suits both. Another platform does not get to make the usual text less plain.
 */
export function inEveryReading(sites: readonly Site[], some: readonly Site[]): Set<Site> {
  const trusted = some.filter(({ defines, reading }) => defines && (reading.rank === NAMED || reading.variant));
  const keys = new Set(trusted.map(keyOf));
  return new Set([...some, ...(keys.size > 0 ? sites.filter((site) => keys.has(keyOf(site))) : [])]);
}

/**
 * Gives a test of whether C++ may read a site in the struct form. The project's own C++, which includes the files
 * `reached`, has the scalar form unless the block is older than that. A project that has no such C++, and yet tests
 * `__cplusplus`, expects it of its users.
 */
export function readByCxx(survey: Survey, reached: readonly string[]): (site: Site) => boolean {
  const { sources, typedefs } = survey;
  const included = new Set(reached);
  const expectsCxx = sources.occurrencesOf('__cplusplus').some((token) => !survey.isGenerated(token));
  const hasOldBlock = typedefs.some(
    ({ typedef }) =>
      isMigrated(typedef) && generatedRegions(sources.file(typedef.nameToken).text).some(({ format }) => format === 1),
  );
  return ({ excerpt, first }) => {
    const { path } = sources.file(visibleToken(excerpt, first));
    return !isSource(path) && (included.has(path) ? hasOldBlock : expectsCxx);
  };
}
