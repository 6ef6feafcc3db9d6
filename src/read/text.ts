/** What the project's raw text says, before anything is preprocessed. No pass changes it. */
import { cached } from '../base/collections.js';
import type { LexedFile } from '../c/lex/directives.js';
import type { SourceToken, Sym } from '../c/lex/provenance.js';
import type { SourceStore } from '../c/lex/sources.js';
import { IDENTIFIER } from '../c/lex/symbols.js';
import { Bodies } from '../c/outline/bodies.js';
import { Statements } from '../c/outline/statements.js';
import { generatedRegions, type Region } from '../project/files/markers.js';
import type { Project } from '../project/model.js';
import { GeneratedFunctions } from './migrated/functions.js';

export class ProjectText {
  readonly bodies: Bodies;
  readonly statements: Statements;
  readonly functions: GeneratedFunctions;
  /** The project's C files. */
  readonly owned: readonly LexedFile[];
  /** The names in them that are to be tracked if they turn out to be typedefs. */
  readonly tracked: readonly Sym[];
  private readonly regions = new Map<LexedFile, readonly Region[]>();

  constructor(
    readonly project: Project,
    private readonly sources: SourceStore,
    readonly tracks: (name: string) => boolean,
  ) {
    this.bodies = new Bodies(sources);
    this.statements = new Statements(sources, this.bodies);
    this.functions = new GeneratedFunctions(sources, (lexed) => this.regionsOf(lexed));
    this.owned = project.files.flatMap((path) => project.read(path) ?? []).map((file) => sources.tokensOf(file));
    const { spellings, kinds } = sources.symbols;
    this.tracked = [...spellings.keys()].filter((sym) => kinds[sym] === IDENTIFIER && tracks(spellings[sym]!));
  }

  /** The blocks that earlier runs have generated. */
  regionsOf(lexed: LexedFile): readonly Region[] {
    return this.regions.get(lexed) ?? cached(this.regions, lexed, () => generatedRegions(lexed.file.text));
  }

  readonly isGenerated = (token: SourceToken): boolean => {
    const regions = this.regionsOf(this.sources.lexedAt(token));
    if (regions.length === 0) return false;
    const offset = this.sources.start(token);
    return regions.some(({ start, end }) => offset >= start && offset < end);
  };

  isEditable(token: SourceToken): boolean {
    return this.sources.file(token).owned && !this.isGenerated(token);
  }
}
