/**
 * Tells whether a macro has a use that casts no vote, in which case its body must not be edited: in code that no pass
 * expanded, or in an argument that is expanded and then made a string.
 */
import { basename } from 'node:path';
import { cached, groupBy } from '../../base/collections.js';
import type { Definition } from '../../c/lex/definition.js';
import type { LexedFile } from '../../c/lex/directives.js';
import { IN_SITE } from '../../c/lex/lexer.js';
import type { Macro, SourceToken } from '../../c/lex/provenance.js';
import { DEFINED, OPEN, PASTE } from '../../c/lex/symbols.js';
import { Outline } from '../../c/outline/index.js';
import { isSource } from '../../project/files/languages.js';
import type { Arms } from '../configurations/arms.js';
import { stringifiedMacros } from '../macros/assertions.js';
import type { Job } from '../passes/job.js';
import type { Run } from '../passes/run.js';
import { INVOLVED } from '../relevance/marks.js';
import { References } from '../relevance/references.js';

/** A use of a name, and the macro whose body it lies in. */
interface Use {
  readonly seen: boolean;
  readonly inside?: Definition;
  readonly token?: SourceToken;
}

export class UnseenUses {
  private readonly uses = new Map<string, readonly Use[]>();
  private readonly answers = new Map<string, boolean>();
  private readonly ports = new Map<Job['reach']['files'], boolean>();
  private headers: Map<string, LexedFile[]> | undefined;
  private leftOut: References | undefined;
  private stringified: ReadonlySet<string> | undefined;
  private otherWords: ReadonlySet<string> | undefined;

  constructor(
    private readonly run: Pick<Run, 'sources' | 'text' | 'relevance' | 'coverage' | 'findings'>,
    private readonly arms: Arms,
    private readonly jobs: readonly Job[],
  ) {}

  has(name: string): boolean {
    if ((this.stringified ??= stringifiedMacros(this.run.findings.quotations, this.run.sources)).has(name)) return true;
    const isUnseen = ({ seen, inside, token }: Use): boolean =>
      !seen && (!inside || this.isUsed(inside.name)) && (token === undefined || !this.seesNamesake(token, name));
    return cached(this.answers, name, () => !this.isAlwaysRead(name) && this.search(name, isUnseen));
  }

  /** Whether only another program expands this definition, so that the edits to one that is spelled alike would break it. */
  servesOthers({ name, nameToken }: Macro): boolean {
    const { sources } = this.run;
    const home = sources.lexedAt(nameToken);
    const isWithIt = (token: SourceToken): boolean =>
      this.jobs.some(({ reach: { files } }) => files.has(home) && files.has(sources.lexedAt(token)));
    const isOthers = ({ token, inside }: Use): boolean =>
      token !== undefined && !inside && isWithIt(token) && this.seesNamesake(token, name);
    return this.search(name, isOthers);
  }

  /** Code that names an involved macro is read, unless it was left out before a later declaration marked the macro. */
  private isAlwaysRead(name: string): boolean {
    const { sources, text, relevance, coverage } = this.run;
    const sym = sources.symbols.find(name);
    if ((relevance.of(sym) & INVOLVED) === 0) return false;
    if (!this.leftOut) {
      this.leftOut = new References(sources, relevance);
      for (const brace of new Set(this.jobs.flatMap(({ leftOut }) => leftOut)))
        this.leftOut.add(brace, text.bodies.closeOf(brace)!);
      for (const lexed of text.owned) if (!coverage.entered.has(lexed)) this.leftOut.add(lexed.first, lexed.end);
    }
    return !this.leftOut.spells(sym);
  }

  /** Whether the token lies in another program, which has its own macro of this name and none that a site expands. */
  private seesNamesake(token: SourceToken, name: string): boolean {
    const { sources } = this.run;
    const isInSite = ({ bodyStart, bodyEnd }: Definition): boolean =>
      sources.tokens.flags.subarray(bodyStart, bodyEnd).some((flags) => (flags & IN_SITE) !== 0);
    const lexed = sources.lexedAt(token);
    const reaches = this.jobs.map(({ reach }) => reach).filter(({ files }) => files.has(lexed));
    const isAlwaysDefined = ({ nameToken }: Definition): boolean => {
      const [arm, { guard, directives }] = [sources.armAt(nameToken), sources.lexedAt(nameToken)];
      return !arm || (guard !== 0 && arm === directives[0] && sources.spelling(guard) !== name);
    };
    const hasOwn = ({ files, open }: Job['reach']): boolean => {
      const visible = sources.definitionsOf(name).filter(({ nameToken }) => files.has(sources.lexedAt(nameToken)));
      // A default below `#ifndef` may give way to a header that was not found.
      if (open || !visible.some(isAlwaysDefined) || visible.some(isInSite)) return false;
      return visible.every(({ file }) => isSource(file.path)) || !this.mayBePort(files);
    };
    return reaches.length > 0 && reaches.every(hasOwn) && sources.definitionsOf(name).some(isInSite);
  }

  /** Whether one of these headers has the name of another, so that shared code may be built with either. */
  private mayBePort(files: Job['reach']['files']): boolean {
    const nameOf = ({ file }: LexedFile): string => basename(file.path);
    const headers = (this.headers ??= groupBy(
      [...this.run.text.owned].filter(({ file }) => !isSource(file.path)),
      nameOf,
    ));
    return cached(this.ports, files, () =>
      [...files.keys()].some((lexed) => (headers.get(nameOf(lexed))?.length ?? 0) > 1),
    );
  }

  private isUsed(name: string): boolean {
    return this.search(name, ({ seen, inside }) => seen || inside === undefined);
  }

  /** Whether any use fits, of the name or of the macros that use it. */
  private search(start: string, fits: (use: Use) => boolean): boolean {
    const names = new Set([start]);
    for (const name of names) {
      for (const use of cached(this.uses, name, () => this.usesOf(name))) {
        if (fits(use)) return true;
        if (use.inside !== undefined) names.add(use.inside.name);
      }
    }
    return false;
  }

  private usesOf(name: string): readonly Use[] {
    const { sources } = this.run;
    const { project } = this.run.text;
    const uses = sources.occurrencesOf(name).flatMap((token) => this.useAt(token) ?? []);
    this.otherWords ??= new Set(
      project.otherFiles.flatMap((path) => project.read(path)?.text.match(/\w+(?=\s*\()|\b[A-Z_][A-Z\d_]+\b/g) ?? []),
    );
    if (this.otherWords.has(name) || this.run.coverage.isPartlyRead(sources.symbols.find(name)))
      uses.push({ seen: false });
    return uses;
  }

  /** Such a function is usually skipped. A use in it never counts as seen, so that the patch does not depend on that. */
  private isInUnrelatedFunction(token: SourceToken): boolean {
    const { sources, relevance } = this.run;
    if ((sources.tokens.flags[token]! & IN_SITE) !== 0) return false;
    const { body, last } = Outline.of(sources).pieceAt(token) ?? {};
    return body !== undefined && body < token && relevance.isUnrelated(body, last!);
  }

  /** Whether `##` joins the token to other fixed text, as it does the `_` of `op_##type##_##name`. */
  private isPartOfName(token: SourceToken, { parameterSyms }: Definition): boolean {
    const { sources } = this.run;
    return [-1, 1].some((step) => {
      for (let at = token; sources.sym(at + step) === PASTE; at += 2 * step)
        if (!parameterSyms.includes(sources.sym(at + 2 * step))) return true;
      return false;
    });
  }

  private useAt(token: SourceToken): Use | undefined {
    const { sources } = this.run;
    const seen = sources.isRead(token);
    if (!seen && (this.arms.exclusionOf(sources.armAt(token)) === 'never' || this.run.text.isGenerated(token))) {
      return undefined;
    }
    if (!sources.inDirective(token)) return { seen: seen && !this.isInUnrelatedFunction(token), token };
    const { kind, definition } = sources.directiveBefore(token)!;
    if (definition !== undefined) {
      return token >= definition.bodyStart &&
        !definition.parameterSyms.includes(sources.sym(token)) &&
        !this.isPartOfName(token, definition)
        ? { seen, token, inside: definition }
        : undefined;
    }
    const tested =
      sources.sym(token - 1) === DEFINED || (sources.sym(token - 1) === OPEN && sources.sym(token - 2) === DEFINED);
    return (kind === 'if' || kind === 'elif') && !tested ? { seen, token } : undefined;
  }
}
