/**
 * Tells whether a header can count on a type. One that cannot must not be made to need it, since a file may include
 * that header alone:
 *
 *     #define BAD_SLOT 0xfff7U       in format.h, which includes nothing
 *     typedef unsigned slot_t;       in table.h, which includes format.h
 *
 * A header can if its code names the type in every build, or it always includes a header that does.
 */
import { groupBy } from '../../base/collections.js';
import type { Directive, LexedFile } from '../../c/lex/directives.js';
import type { Sources, SourceToken } from '../../c/lex/provenance.js';
import { holds, type Settings } from './settings.js';

/** Whether every build takes one of these arms, if it comes to the `#if` of `arm`. */
function coverGroup(arm: Directive, arms: ReadonlySet<Directive | undefined>): boolean {
  let first = arm;
  while (first.previous) first = first.previous;
  for (let each: Directive | undefined = first; each && arms.has(each); each = each.next)
    if (each.kind === 'else') return true;
  return false;
}

export class Sight {
  private readonly inCode: Map<LexedFile, SourceToken[]>;
  private readonly always = new Map<LexedFile, boolean>();

  constructor(
    type: string,
    private readonly sources: Sources,
    private readonly settings: Settings,
  ) {
    const tokens = sources.occurrencesOf(type).filter((token) => !sources.inDirective(token));
    this.inCode = groupBy(tokens, (token) => sources.lexedAt(token));
  }

  /** Whether a build that compiles the token has the type by the end of the token's file. */
  reaches(token: SourceToken): boolean {
    return this.names(this.sources.lexedAt(token), (arm) => holds(arm, token));
  }

  private alwaysNames(lexed: LexedFile): boolean {
    // The first entry ends the recursion for headers that include each other.
    if (!this.always.has(lexed))
      this.always.set(lexed, false).set(
        lexed,
        this.names(lexed, () => false),
      );
    return this.always.get(lexed)!;
  }

  private names(lexed: LexedFile, isTaken: (arm: Directive) => boolean): boolean {
    const { sources, settings } = this;
    const isCovered = (tokens: readonly SourceToken[]): boolean => {
      const arms = new Set(tokens.map((token) => sources.armAt(token)));
      for (const arm of arms) if (arm && coverGroup(arm, arms)) arms.add(arm.parent);
      return [...arms].some((arm) => settings.isTaken(arm, isTaken));
    };
    const own = this.inCode.get(lexed) ?? [];
    const includes = (): SourceToken[] =>
      lexed.directives.flatMap(({ included, hash }) =>
        included?.file.owned && this.alwaysNames(included) ? hash : [],
      );
    return isCovered(own) || isCovered([...own, ...includes()]);
  }
}
