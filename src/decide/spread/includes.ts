/** Which files may include which, in any `#if` arm and with any include folders. */
import { cached, groupBy, reachable } from '../../base/collections.js';
import type { Directive, LexedFile } from '../../c/lex/directives.js';
import type { SourceToken } from '../../c/lex/provenance.js';
import type { SourceStore } from '../../c/lex/sources.js';
import { enclosingCalls } from '../../c/outline/calls.js';
import { Outline } from '../../c/outline/index.js';
import { literalHeaderName } from '../../c/preprocess/includes.js';
import { isSourceOrHeader } from '../../project/files/languages.js';
import { generatedRegions } from '../../project/files/markers.js';
import type { Project } from '../../project/model.js';
import { headerFinder, isAssembly } from './outsiders.js';

interface Line {
  readonly directive: Directive;
  /** The files of which it includes one. */
  readonly headers: readonly LexedFile[];
}

export class Includes {
  private readonly lines = new Map<LexedFile, Line[]>();
  private readonly linesByHeader = new Map<LexedFile, Directive[]>();
  private readonly reached = new Map<LexedFile, Set<LexedFile>>();
  private readonly outsiders: readonly LexedFile[];
  private cxx: { readonly aware: readonly LexedFile[]; readonly seen: ReadonlySet<LexedFile> } | undefined;

  /** `outsiders` include the project's files and are never edited. Assembly sees no declaration, so it is left out. */
  constructor(
    private readonly project: Project,
    private readonly sources: SourceStore,
    outsiders: readonly LexedFile[],
  ) {
    this.outsiders = outsiders.filter(({ file }) => !isAssembly(file.path));
    const files = [...sources.files.filter(({ file }) => file.owned && !isAssembly(file.path)), ...this.outsiders];
    const byPath = groupBy(new Set(files), ({ file }) => file.path);
    const find = headerFinder([...byPath.keys()]);
    for (const lexed of new Set(files)) {
      const lines = lexed.directives.flatMap((directive): Line[] => {
        const { includes, operand, definition, included } = directive;
        // `#define PORT "port.h"` counts too, as an `#include PORT` most likely follows.
        const at = includes ? operand : definition?.bodyStart;
        const name = at !== undefined && at < directive.end ? literalHeaderName(sources, at)?.name : undefined;
        const found = name === undefined ? [] : find(name, lexed.file.path).flatMap((path) => byPath.get(path)!);
        const headers = [...new Set(included ? [included, ...found] : found)];
        for (const header of headers) cached(this.linesByHeader, header, () => []).push(directive);
        return headers.length > 0 ? [{ directive, headers }] : [];
      });
      this.lines.set(lexed, lines);
    }
  }

  linesIn(lexed: LexedFile): readonly Line[] {
    return this.lines.get(lexed) ?? [];
  }

  linesTo(header: LexedFile): readonly Directive[] {
    return this.linesByHeader.get(header) ?? [];
  }

  isIncludedFromOutside(header: LexedFile): boolean {
    return this.linesTo(header).some(({ hash }) => this.outsiders.includes(this.sources.lexedAt(hash)));
  }

  /** Whether a file that is never edited comes to two lines that include the header. */
  isMetTwiceOutside(header: LexedFile): boolean {
    const includers = this.linesTo(header).map(({ hash }) => this.sources.lexedAt(hash));
    return this.outsiders.some((from) => includers.filter((to) => this.reaches(from, to)).length > 1);
  }

  reaches(from: LexedFile, to: LexedFile): boolean {
    return cached(this.reached, from, () => this.reachedFrom([from])).has(to);
  }

  /** The files, and all that they include. */
  reachedFrom(files: readonly LexedFile[]): Set<LexedFile> {
    const found = new Set(files);
    for (const lexed of found)
      for (const { headers } of this.linesIn(lexed)) for (const each of headers) found.add(each);
    return found;
  }

  /** Whether C++ includes the file, or the project has provided for that with `__cplusplus`. */
  isSeenByCxx(lexed: LexedFile): boolean {
    const { project, sources } = this;
    if (!this.cxx) {
      const isHandWritten = (token: SourceToken): boolean => {
        const { file, offset } = sources.place(token);
        return !generatedRegions(file.text).some(({ start, end }) => start <= offset && offset < end);
      };
      const aware = new Set(
        sources
          .occurrencesOf('__cplusplus')
          .filter(isHandWritten)
          .map((at) => sources.lexedAt(at)),
      );
      const units = project.units.filter(({ options }) => options.language === 'c++');
      const compiled = units.flatMap(({ path }) => project.read(path) ?? []).map((file) => sources.tokensOf(file));
      const others = this.outsiders.filter(({ file }) => file.owned || !isSourceOrHeader(file.path));
      this.cxx = { aware: [...aware], seen: this.reachedFrom([...aware, ...compiled, ...others]) };
    }
    const { aware, seen } = this.cxx;
    return seen.has(lexed) || (this.linesTo(lexed).length > 0 && aware.some((each) => this.reaches(lexed, each)));
  }

  /** Whether some file includes it in the middle of a declaration, as is done with a shared list of members. */
  isFragment(lexed: LexedFile): boolean {
    const includersOf = (header: LexedFile): LexedFile[] =>
      this.linesTo(header).map(({ hash }) => this.sources.lexedAt(hash));
    const files = [...reachable(lexed, includersOf)];
    return files.some((each) => this.linesTo(each).some(({ hash }) => this.declarationAround(hash) !== undefined));
  }

  /** The first token of the declaration or function in whose braces or parentheses a directive stands. */
  declarationAround(hash: SourceToken): SourceToken | undefined {
    const { sources } = this;
    const piece = Outline.of(sources).pieceAt(hash);
    if (!piece || piece.first > hash || !sources.directiveBefore(hash)!.includes) return undefined;
    const isInBraces = piece.head.some((token) => token < hash && sources.text(token) === '{');
    return isInBraces || !enclosingCalls(hash, sources).next().done ? piece.first : undefined;
  }
}
