/** Tells where a typedef name is declared in every configuration, going by the `#if` and `#include` lines around it. */
import { cached, groupBy, reachable } from '../../base/collections.js';
import type { Directive, LexedFile } from '../../c/lex/directives.js';
import type { SourceToken } from '../../c/lex/provenance.js';
import type { SourceStore } from '../../c/lex/sources.js';

/** Undefined stands for a whole file. */
type Arm = Directive | undefined;

/** The arm itself, unless it is an include guard. */
function conditional(arm: Arm, sources: SourceStore): Arm {
  if (arm?.index !== 0) return arm;
  const { guard, directives } = sources.lexedAt(arm.hash);
  const next = directives[1]!;
  const definesItself = arm.kind === 'ifndef' && next.kind === 'define';
  return guard || (definesItself && sources.sym(next.operand) === sources.sym(arm.operand)) ? undefined : arm;
}

/** The outermost arm around a token, guards aside. */
export function outermostArm(token: SourceToken, sources: SourceStore): Arm {
  let arm = conditional(sources.armAt(token), sources);
  while (arm && conditional(arm.parent, sources)) arm = arm.parent;
  return arm;
}

/** The `#include` lines from an owned file to others that some pass has followed. */
const linesIn = ({ file, directives }: LexedFile): Directive[] =>
  file.owned ? directives.filter(({ included }) => included?.file.owned) : [];

export class Includes {
  readonly linesTo: ReadonlyMap<LexedFile, Directive[]>;
  private readonly reached = new Map<LexedFile, Set<LexedFile>>();

  constructor(sources: SourceStore) {
    this.linesTo = groupBy(sources.files.flatMap(linesIn), ({ included }) => included!);
  }

  reaches(from: LexedFile, to: LexedFile): boolean {
    const headersOf = (file: LexedFile): LexedFile[] => linesIn(file).map(({ included }) => included!);
    return cached(this.reached, from, () => reachable(from, headersOf)).has(to);
  }
}

export class Visibility {
  private readonly starts = new Map<LexedFile, Map<Arm, SourceToken>>();
  private readonly inherited = new Map<LexedFile, boolean>();
  private readonly known: ReadonlyMap<LexedFile, SourceToken[]>;

  /** The name is known to be declared from each of `points` on. */
  constructor(
    private readonly sources: SourceStore,
    private readonly includes: Includes,
    points: readonly SourceToken[],
  ) {
    this.known = groupBy(points, (point) => sources.lexedAt(point));
  }

  isAt(token: SourceToken): boolean {
    const { sources } = this;
    const lexed = sources.lexedAt(token);
    const starts = this.startsIn(lexed);
    for (let arm = conditional(sources.armAt(token), sources); ; arm = conditional(arm.parent, sources)) {
      if ((starts.get(arm) ?? Infinity) <= token) return true;
      if (!arm) return this.isInherited(lexed);
    }
  }

  /**
   * Whether every file that includes this header declares the name first. That counts only for a header that uses the
   * name already, or includes nothing. Any other may be meant to compile by itself, and must still do so.
   */
  private isInherited(lexed: LexedFile): boolean {
    if (!this.inherited.has(lexed)) {
      this.inherited.set(lexed, false);
      const relies = this.known.has(lexed) || !lexed.directives.some(({ includes }) => includes);
      const lines = relies ? this.includes.linesTo.get(lexed) : undefined;
      this.inherited.set(lexed, lines?.every(({ hash }) => this.isAt(hash)) ?? false);
    }
    return this.inherited.get(lexed)!;
  }

  /** For each arm, the first token from which the name is surely declared. */
  private startsIn(lexed: LexedFile): Map<Arm, SourceToken> {
    const { sources, includes } = this;
    if (this.starts.has(lexed)) return this.starts.get(lexed)!;
    const starts = new Map<Arm, SourceToken>();
    this.starts.set(lexed, starts);
    const add = (around: Arm, token: SourceToken): void => {
      const arm = conditional(around, sources);
      starts.set(arm, Math.min(token, starts.get(arm) ?? token));
    };
    for (const point of this.known.get(lexed) ?? []) add(sources.armAt(point), point);
    // Of two headers that include each other, either may be read first.
    for (const { hash, included } of linesIn(lexed))
      if (!includes.reaches(included!, lexed) && this.startsIn(included!).has(undefined))
        add(sources.armAt(hash), hash);
    // The name is declared after an `#endif` if each arm, `#else` among them, declares it or has an `#error`.
    for (const directive of lexed.directives) {
      if (directive.kind === 'error') add(directive.parent, directive.hash);
      if (directive.kind !== 'endif' || directive.previous!.kind !== 'else') continue;
      let arm = directive.previous;
      while (arm && starts.has(arm)) arm = arm.previous;
      if (!arm) add(directive.parent, directive.end);
    }
    return starts;
  }
}
