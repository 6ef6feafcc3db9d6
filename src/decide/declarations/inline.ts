/** What limits the text of a function that may not call the generated ones, such as C99's `inline T next(T t) {}`. */
import { visibleToken } from '../../c/lex/provenance.js';
import { NAMED } from '../../c/syntax/reading.js';
import type { Site } from '../../c/syntax/syntax.js';
import { isSource } from '../../project/files/languages.js';
import type { Survey } from '../../read/model.js';

const CXX_SOURCE = /\.(cc|cpp|cxx|c\+\+|C|ino|cu|mm)$/;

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

/** A project that has C++ files or tests `__cplusplus` expects C++ to include its headers, and may not tell which. */
export function readByCxx(survey: Survey, otherFiles: readonly string[]): (site: Site) => boolean {
  const { sources } = survey;
  const expectsCxx =
    otherFiles.some((path) => CXX_SOURCE.test(path)) ||
    sources.occurrencesOf('__cplusplus').some((token) => !survey.isGenerated(token));
  return ({ excerpt, first }) => expectsCxx && !isSource(sources.file(visibleToken(excerpt, first)).path);
}
