/** Where a typedef name can be used in every configuration, going by the `#if` and `#include` lines around it. */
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

/** The `#include` lines that some reading has followed. */
export class Includes {
  readonly of = new Map<LexedFile, { hash: SourceToken; included: LexedFile }[]>();
  readonly into = new Map<LexedFile, SourceToken[]>();
  private readonly reached = new Map<LexedFile, Set<LexedFile>>();

  constructor(sources: SourceStore) {
    for (const lexed of sources.files.filter(({ file }) => file.owned)) {
      const lines = lexed.directives.flatMap(({ hash, search }) =>
        search?.found?.file.owned ? { hash, included: sources.tokensOf(search.found.file) } : [],
      );
      this.of.set(lexed, lines);
      for (const { hash, included } of lines) if (!this.into.get(included)?.push(hash)) this.into.set(included, [hash]);
    }
  }

  reaches(from: LexedFile, to: LexedFile): boolean {
    let files = this.reached.get(from);
    if (!files) {
      this.reached.set(from, (files = new Set([from])));
      for (const file of files) for (const { included } of this.of.get(file) ?? []) files.add(included);
    }
    return files.has(to);
  }
}

export class Visibility {
  private readonly starts = new Map<LexedFile, Map<Arm, SourceToken>>();
  private readonly inherited = new Map<LexedFile, boolean>();
  private readonly known = new Map<LexedFile, SourceToken[]>();

  /** The name is known to be declared from each of `points` on. */
  constructor(
    private readonly sources: SourceStore,
    private readonly includes: Includes,
    points: readonly SourceToken[],
  ) {
    for (const point of points) {
      const lexed = sources.lexedAt(point);
      if (!this.known.get(lexed)?.push(point)) this.known.set(lexed, [point]);
    }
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

  /** A header that relies on its includers already may rely on them for this. One that stands alone must go on so. */
  private isInherited(lexed: LexedFile): boolean {
    if (!this.inherited.has(lexed)) {
      this.inherited.set(lexed, false);
      const relies = this.known.has(lexed) || !lexed.directives.some(({ includes }) => includes);
      this.inherited.set(lexed, relies && (this.includes.into.get(lexed)?.every((hash) => this.isAt(hash)) ?? false));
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
    for (const { hash, included } of includes.of.get(lexed) ?? [])
      if (!includes.reaches(included, lexed) && this.startsIn(included).has(undefined)) add(sources.armAt(hash), hash);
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
