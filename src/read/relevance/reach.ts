/** The files that a unit can include, in any arm, found without preprocessing it. The compiler's own are left out. */
import { cached } from '../../base/collections.js';
import type { LexedFile } from '../../c/lex/directives.js';
import { SearchPath, literalHeaderName } from '../../c/preprocess/includes.js';
import type { SourceToken } from '../../c/lex/provenance.js';
import type { SourceStore } from '../../c/lex/sources.js';
import type { Options, Project } from '../../project/model.js';

export interface Reach {
  /** Each with the `#` of a directive that includes it, or 0. */
  readonly files: Map<LexedFile, SourceToken>;
  /** Whether some `#include` names its header through a macro. */
  readonly open: boolean;
}

export class IncludeGraph {
  private readonly edges = new Map<Options, Map<LexedFile, Reach>>();

  constructor(
    private readonly project: Project,
    private readonly sources: SourceStore,
  ) {}

  from(main: LexedFile, options: Options): Reach {
    const files = new Map([[main, 0]]);
    for (const name of options.forcedIncludes) {
      const file = SearchPath.of(options).findForced(this.project, name);
      if (file) files.set(this.sources.tokensOf(file), 0);
    }
    const edges = cached(this.edges, options, () => new Map<LexedFile, Reach>());
    let open = false;
    for (const lexed of files.keys()) {
      const direct = cached(edges, lexed, () => this.scan(lexed, options));
      open ||= direct.open;
      for (const [included, hash] of direct.files) if (!files.has(included)) files.set(included, hash);
    }
    return { files, open };
  }

  private scan(lexed: LexedFile, options: Options): Reach {
    const path = SearchPath.of(options);
    const files = new Map<LexedFile, SourceToken>();
    let open = false;
    for (const directive of lexed.directives) {
      if (!directive.includes || directive.operand >= directive.end) continue;
      const header = literalHeaderName(this.sources, directive.operand);
      open ||= header === undefined || directive.kind === 'include_next';
      const found = header && path.find(this.project, header, lexed.file.path);
      if (found === undefined || (found.folder >= path.firstBuiltIn && !found.file.owned)) continue;
      const included = this.sources.tokensOf(found.file);
      if (!files.has(included)) files.set(included, directive.hash);
    }
    return { files, open };
  }
}
