import type { Place } from '../../src/base/diagnostics/index.js';
import type { Options } from '../../src/project/model.js';
import { read } from '../../src/read/index.js';
import { memoryProject } from '../c/preprocess/support.js';

const lineOf = ({ file, offset }: Place) => `${file.display}:${file.text.slice(0, offset).split('\n').length}`;

/** Surveys the type `T`. */
export function surveyed(
  texts: string | Record<string, string>,
  settings: Partial<Options> = {},
  { configurations = true, build = 'presumed' } = {},
) {
  const project = memoryProject(typeof texts === 'string' ? { 'main.c': texts } : texts, settings);
  const units = project.units.map((unit) => ({ ...unit, build }));
  const found = read({ ...project, units }, { tracks: (name) => name === 'T', configurations });
  const { sources } = found;
  const items = (other: boolean) =>
    found.sites
      .filter((site) => (site.reading.flags !== '' || site.reading.uncompiled === true) === other)
      .flatMap(({ items: all, excerpt: { syms, offset } }) =>
        all.map((item) => {
          const { first, last } = item.kind === 'declaration' ? item : item.expression;
          return Array.from(syms.subarray(first - offset, last - offset + 1), (sym) => sources.spelling(sym)).join(' ');
        }),
      );
  return {
    ...found,
    /** The expanded text of the items that the flags select, and of those that only other configurations have. */
    primary: items(false),
    others: [...new Set(items(true))].filter((item) => !items(false).includes(item)).sort(),
    listed: found.unanalysed.map(({ kind, place }) => `${lineOf(place)} ${kind}`),
    reported: found.diagnostics.map(({ id, severity, place }) => `${lineOf(place)} ${severity} ${id}`),
    isPlainName: (name: string) => sources.occurrencesOf(name).map((token) => found.plainRank(token) > 0),
  };
}
