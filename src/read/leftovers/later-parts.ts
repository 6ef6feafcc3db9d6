/**
 * Tells the files that a migration in parts has not come to yet. Their type has a block already, but they are not
 * catching up with it: they get what one run on the whole project would have given them.
 */
import { cached } from '../../base/collections.js';
import type { SourceToken } from '../../c/lex/provenance.js';
import { tokensFrom } from '../../c/outline/tree.js';
import { generatedRegions, STRUCT_SWITCH } from '../../project/files/markers.js';
import type { SourceFile } from '../../project/model.js';
import type { Survey } from '../model.js';

type Evidence = Pick<Survey, 'sources' | 'typedefs'>;

export class LaterParts {
  private static readonly known = new WeakMap<Evidence, LaterParts>();
  /** For each type that is a scalar by default, the files that spell one of its generated names. */
  private readonly done = new Map<string, Set<SourceFile>>();

  private constructor(private readonly survey: Evidence) {
    const { sources, typedefs } = survey;
    const migrated = typedefs.filter(({ typedef }) => typedef.member !== undefined);
    for (const [nameToken, type] of new Map(migrated.map(({ typedef }) => [typedef.nameToken, typedef.name]))) {
      if (!sources.isSpelled(`${STRUCT_SWITCH}_${type}`)) continue;
      const { file, directives } = sources.lexedAt(nameToken);
      const isAround = (token: SourceToken) => (region: { start: number; end: number }) =>
        region.start < sources.start(token) && sources.start(token) < region.end;
      const block = generatedRegions(file.text).filter(isAround(nameToken));
      const inBlock = directives.filter(({ hash }) => block.some(isAround(hash)));
      const words = inBlock.flatMap(({ operand, end }) => tokensFrom(operand, end).map((at) => sources.text(at)));
      if (!words.includes(`${STRUCT_SWITCH}_${type}`)) continue;
      // In the scalar form all the operations are macros.
      const macros = inBlock.flatMap(({ definition }) => definition?.name ?? []);
      const done = cached(this.done, type, () => new Set<SourceFile>());
      for (const name of new Set([`${type}_raw`, ...macros.filter((macro) => !macro.startsWith('STRONGIFY_'))]))
        for (const token of sources.occurrencesOf(name)) done.add(sources.file(token));
    }
  }

  static of(survey: Evidence): LaterParts {
    return cached(LaterParts.known, survey, () => new LaterParts(survey));
  }

  /** Whether the type is a scalar by default, so that some parts may be left. */
  mayHave(type: string): boolean {
    return this.done.has(type);
  }

  /** Whether the token lies in a file that has never been written for the type. */
  holds(token: SourceToken, type: string): boolean {
    return this.done.get(type)?.has(this.survey.sources.file(token)) === false;
  }

  /** Whether only such files spell the name. It then has its first chance to get the type. */
  holdsAll(name: string, type: string): boolean {
    return this.mayHave(type) && this.survey.sources.occurrencesOf(name).every((token) => this.holds(token, type));
  }
}
