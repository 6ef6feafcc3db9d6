/**
 * Finds the arguments that another definition of their macro would stringify. A site is read with only one port's
 * header, but must suit them all:
 *
 *     #define TRACE(x) log(x)             in a/port.h
 *     #define TRACE(x) log_named(#x, x)   in b/port.h
 */
import { cached, groupBy } from '../../base/collections.js';
import type { ArgumentFrame, Frame, Macro } from '../../c/lex/provenance.js';
import { EXPLORED, SALVAGED } from '../../c/syntax/reading.js';
import type { Site } from '../../c/syntax/syntax.js';
import { isSource } from '../../project/files/languages.js';
import { Assertions } from '../../read/macros/assertions.js';
import type { Quotation, Survey } from '../../read/model.js';
import { edgeIn } from '../votes/ranges.js';

/** The `instance` of no expansion. Nothing can be passed as a string through macros that were never expanded. */
const NO_EXPANSION = -1;

function argumentsOf({ excerpt }: Site): ArgumentFrame[] {
  const frames = new Set<Frame>(excerpt.frames);
  for (const frame of frames) if (frame.kind !== 'file') frames.add(frame.parent);
  return [...frames].filter((frame) => frame.kind === 'argument');
}

export function inUnreadDefinitions({ sources, sites }: Survey): Quotation[] {
  const assertions = Assertions.of(sources);
  const inHeaders = sources.definitions.filter(
    ({ file, parameters }) => parameters && file.owned && !isSource(file.path),
  );
  const quotes = (macro: Macro): boolean => macro.parameterSyms.some((_, i) => assertions.outputOf(macro, i));
  const rivals = inHeaders.filter((macro) => sources.definitionsOfSym(macro.sym).length > 1 && quotes(macro));
  const byName = groupBy(rivals, ({ name }) => name);
  const known = new Map<Macro, Macro[]>();
  /** A definition in another arm of the same file has been explored, if it was ever expanded. */
  const rivalsOf = (read: Macro): Macro[] =>
    cached(known, read, () =>
      (byName.get(read.name) ?? []).filter(
        ({ file, used, parameterSyms }) =>
          (file !== read.file || !used) && parameterSyms.length === read.parameterSyms.length,
      ),
    );
  const quotationsOf = (frame: ArgumentFrame, { excerpt, reading }: Site): Quotation[] =>
    rivalsOf(frame.expansion.macro).flatMap((macro) => {
      const { expansion, parameter } = frame;
      const output = assertions.outputOf(macro, parameter);
      const first = edgeIn(excerpt, frame, frame.first, 'siteFirst');
      const last = edgeIn(excerpt, frame, frame.last, 'siteLast');
      if (!output || first === undefined || last === undefined) return [];
      const instance = output === 'own' ? expansion.instance : NO_EXPANSION;
      const rank = reading.rank === SALVAGED ? SALVAGED : EXPLORED;
      return { operator: '#', macro, instance, parameter, rank, text: [{ first, last }] };
    });
  return rivals.length > 0 ? sites.flatMap((site) => argumentsOf(site).flatMap((it) => quotationsOf(it, site))) : [];
}
