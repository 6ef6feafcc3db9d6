/**
 * Tells where C++ uses a name of the C code. C++ is not parsed, so any spelling of the name counts, and so does that of
 * a macro or a header's function which leads to it:
 *
 *     static inline int due(void) { return late(now()); }      C++ that calls `due` uses `now`
 */
import { cached, groupBy, reachable } from '../../../base/collections.js';
import type { Place } from '../../../base/diagnostics/index.js';
import type { SourceToken } from '../../../c/lex/provenance.js';
import { SourceStore } from '../../../c/lex/sources.js';
import { argumentsAt } from '../../../c/outline/calls.js';
import { Outline } from '../../../c/outline/index.js';
import { textsOf, tokensFrom } from '../../../c/outline/tree.js';
import { isSource } from '../../../project/files/languages.js';
import type { Project, UnitReach } from '../../../project/model.js';
import type { Survey } from '../../../read/model.js';

export interface Mention {
  readonly place: Place;
  /** False for a call or a prototype. A macro that is given the name may define a mock of the function. */
  readonly mayDefine: boolean;
  /** Whether it follows `.` or `->`. */
  readonly isMember: boolean;
}

const STARTS_BODY = /^(\{|try|noexcept|throw)$/;
const LINKS_TO_C = /\bextern\s*"C"/;

function mentionAt(token: SourceToken, sources: SourceStore): Mention {
  const { next } = argumentsAt(token + 1, sources);
  return {
    place: sources.place(token),
    mayDefine: next === token + 1 || (next < sources.count && STARTS_BODY.test(sources.text(next))),
    isMember: /^(\.|->)$/.test(sources.text(token - 1)),
  };
}

export class CxxMentions {
  /** The C++ files are lexed apart, so that their macros do not count as the project's. */
  private readonly store = new SourceStore();
  private readonly words = new Map<string, Map<string, SourceToken[]>>();
  private readonly ofC: ReadonlySet<string>;

  constructor(
    private readonly project: Project,
    private readonly survey: Survey,
  ) {
    this.ofC = new Set(project.files);
  }

  /** Whether the unit may declare a C function for itself, with no header of ours. */
  declaresC({ files }: UnitReach): boolean {
    return [...files].some((path) => !this.ofC.has(path) && LINKS_TO_C.test(this.project.read(path)?.text ?? ''));
  }

  /** By path, the mentions of a name in these files. A C source counts whole, since C++ compiles all of it. */
  of(name: string, paths: ReadonlySet<string>): Map<string, Mention[]> {
    const { sources } = this.survey;
    const found: Mention[] = [];
    reachable(name, (word) => {
      for (const path of [...paths].filter((each) => !this.ofC.has(each)))
        for (const token of this.wordsOf(path).get(word) ?? []) found.push(mentionAt(token, this.store));
      return sources.occurrencesOf(word).flatMap((token) => {
        const { path } = sources.file(token);
        if (!paths.has(path) || !this.ofC.has(path)) return [];
        if (!isSource(path) && !this.isOnlyForCxx(token)) return this.namesAround(token);
        found.push(mentionAt(token, sources));
        return [];
      });
    });
    return groupBy(found, ({ place }) => place.file.path);
  }

  private wordsOf(path: string): Map<string, SourceToken[]> {
    return cached(this.words, path, () => {
      const file = this.project.read(path);
      const { first, end } = file ? this.store.tokensOf(file) : { first: 0, end: 0 };
      return groupBy(tokensFrom(first, end), (token) => this.store.text(token));
    });
  }

  /** Whether the token lies in an arm of `#ifdef __cplusplus` that was not read as C. */
  private isOnlyForCxx(token: SourceToken): boolean {
    const { sources } = this.survey;
    if (sources.isRead(token) || sources.inDirective(token)) return false;
    for (let arm = sources.armAt(token); arm; arm = arm.previous ?? arm.parent)
      if (textsOf(sources, arm.operand, arm.end).includes('__cplusplus')) return true;
    return false;
  }

  /** The macro, function or variable of a header in whose body or initialiser the token stands. */
  private namesAround(token: SourceToken): string[] {
    const { sources } = this.survey;
    if (sources.inDirective(token)) return [sources.macroAt(token)?.name ?? []].flat();
    const piece = Outline.of(sources).pieceAt(token);
    const start = piece?.body ?? piece?.head.find((each) => sources.text(each) === '=');
    if (start === undefined || token < start) return [];
    const follows = piece!.body ? /^\($/ : /^[=[)]$/;
    return piece!.head
      .filter((each) => each < start && follows.test(sources.text(each + 1)))
      .map((each) => sources.text(each))
      .filter((word) => /^[A-Za-z_]/.test(word) && !word.startsWith('__'));
  }
}
