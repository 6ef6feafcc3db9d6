/** Tells where a typedef name is declared in every configuration, going by the `#if` and `#include` lines around it. */
import { groupBy, reachable } from '../../base/collections.js';
import type { Directive, LexedFile } from '../../c/lex/directives.js';
import type { SourceToken } from '../../c/lex/provenance.js';
import type { SourceStore } from '../../c/lex/sources.js';
import { Outline } from '../../c/outline/index.js';
import { textsOf } from '../../c/outline/tree.js';
import { isHeader } from '../../project/files/languages.js';
import type { SourceFile } from '../../project/model.js';
import type { Includes } from './includes.js';

/** Undefined stands for a whole file. */
type Arm = Directive | undefined;

const FOR_C = /^(ifndef|if!defined)\(?__ASSEMBL(ER|Y)__\)?$/;
const FOR_ASSEMBLY = /^(ifdef|ifdefined)\(?__ASSEMBL(ER|Y)__\)?$/;

function isGuard(arm: Directive, sources: SourceStore): boolean {
  if (arm.index !== 0) return false;
  const { guard, directives } = sources.lexedAt(arm.hash);
  // `#ifndef NO_TIMERS` around a whole file is no guard, since the file does not define that macro.
  if (guard) return sources.definitionsOfSym(guard).some(({ file }) => file === sources.file(arm.hash));
  const next = directives[1]!;
  return arm.kind === 'ifndef' && next.kind === 'define' && sources.sym(next.operand) === sources.sym(arm.operand);
}

/** Whether a second `#include` of the file adds nothing. */
export const isGuarded = ({ directives }: LexedFile, sources: SourceStore): boolean =>
  directives.some((each) =>
    each.kind === 'pragma' ? sources.text(each.operand) === 'once' : each.opener === each && isGuard(each, sources),
  );

/** Whether a file that is never edited may read the header's text twice, also by way of another without a guard. */
export function isReadTwiceOutside(header: LexedFile, sources: SourceStore, includes: Includes): boolean {
  if (isGuarded(header, sources)) return false;
  const unguardedIncluders = (lexed: LexedFile): LexedFile[] =>
    includes
      .linesTo(lexed)
      .map(({ hash }) => sources.lexedAt(hash))
      .filter((includer) => !isGuarded(includer, sources));
  return [...reachable(header, unguardedIncluders)].some((lexed) => includes.isMetTwiceOutside(lexed));
}

/** The first arm, from this one outwards, that C may skip. A guard is none, and neither is `#ifndef __ASSEMBLER__`. */
export function conditional(arm: Arm, sources: SourceStore): Arm {
  if (!arm) return undefined;
  const textOf = ({ hash, end }: Directive): string => textsOf(sources, hash + 1, end).join('');
  const isForC = arm.kind === 'else' ? FOR_ASSEMBLY.test(textOf(arm.previous!)) : FOR_C.test(textOf(arm));
  return isForC || isGuard(arm, sources) ? conditional(arm.parent, sources) : arm;
}

/** What is known of the project's files, whichever name is asked about. */
export interface Layout {
  readonly sources: SourceStore;
  readonly includes: Includes;
  /** As in `Holders`. */
  readonly uses: ReadonlyMap<string, ReadonlySet<SourceToken>>;
  readonly borrowers: ReadonlySet<SourceFile>;
}

/** The name in each of the project's typedefs of it at file scope, in any arm. */
export function definitionsOf(name: string, sources: SourceStore): SourceToken[] {
  const outline = Outline.of(sources);
  const names = outline.typedefsOf(name).map(({ last }) => last);
  return [...new Set(names)].filter((token) => outline.pieceAt(token)?.head.includes(token));
}

/** The tokens by which a typedef name is declared: its definitions and its uses. */
export const pointsOf = (name: string, { sources, uses }: Layout): SourceToken[] => [
  ...definitionsOf(name, sources),
  ...(uses.get(name) ?? []),
];

export class Visibility {
  private readonly starts = new Map<LexedFile, Map<Arm, SourceToken>>();
  private readonly inherited = new Map<LexedFile, boolean>();
  private readonly known: ReadonlyMap<LexedFile, SourceToken[]>;

  /** The name is known to be declared from each of `points` on. */
  constructor(
    private readonly layout: Layout,
    points: readonly SourceToken[],
  ) {
    this.known = groupBy(points, (point) => layout.sources.lexedAt(point));
  }

  isAt(token: SourceToken): boolean {
    const { sources } = this.layout;
    const lexed = sources.lexedAt(token);
    const starts = this.startsIn(lexed);
    for (let arm = conditional(sources.armAt(token), sources); ; arm = conditional(arm.parent, sources)) {
      if ((starts.get(arm) ?? Infinity) <= token) return true;
      if (!arm) return this.isInherited(lexed);
    }
  }

  /** Whether a file that includes this one surely gets the name from it. */
  isAtEndOf(lexed: LexedFile): boolean {
    return this.startsIn(lexed).has(undefined);
  }

  /** Whether every file that includes this header declares the name first, and the header may rely on that. */
  private isInherited(lexed: LexedFile): boolean {
    if (!this.inherited.has(lexed)) {
      this.inherited.set(lexed, false);
      const lines = this.known.has(lexed) || !this.standsAlone(lexed) ? this.layout.includes.linesTo(lexed) : [];
      this.inherited.set(lexed, lines.length > 0 && lines.every(({ hash }) => this.isAt(hash)));
    }
    return this.inherited.get(lexed)!;
  }

  /** Whether a header seems meant to compile by itself: it includes what it needs, or needs nothing. */
  private standsAlone(lexed: LexedFile): boolean {
    const { sources, includes, borrowers } = this.layout;
    if (lexed.directives.some((directive) => directive.includes)) return true;
    if (borrowers.has(lexed.file)) return false;
    return isGuarded(lexed, sources) || (isHeader(lexed.file.path) && !includes.isFragment(lexed));
  }

  /** For each arm, the first token from which the name is surely declared. */
  private startsIn(lexed: LexedFile): Map<Arm, SourceToken> {
    const { sources, includes } = this.layout;
    if (this.starts.has(lexed)) return this.starts.get(lexed)!;
    const starts = new Map<Arm, SourceToken>();
    this.starts.set(lexed, starts);
    const add = (around: Arm, token: SourceToken): void => {
      const arm = conditional(around, sources);
      starts.set(arm, Math.min(token, starts.get(arm) ?? token));
    };
    for (const point of this.known.get(lexed) ?? []) add(sources.armAt(point), point);
    // Of two headers that include each other, either may be read first.
    const declares = (header: LexedFile): boolean => !includes.reaches(header, lexed) && this.isAtEndOf(header);
    for (const { directive, headers } of includes.linesIn(lexed))
      if (directive.includes && headers.every(declares)) add(directive.parent, directive.hash);
    // The name is declared after an `#endif` if each arm, `#else` among them, declares it or has an `#error`.
    for (const directive of lexed.directives) {
      if (directive.kind === 'error') add(directive.parent, directive.hash);
      if (directive.kind !== 'endif' || directive.previous!.kind !== 'else') continue;
      let arm = directive.previous;
      while (arm && starts.has(arm)) arm = arm.previous;
      if (!arm) add(directive.parent, directive.end - 1);
    }
    return starts;
  }
}
