/** A block needs no preamble of its own if an earlier one in its file has that, and is compiled whenever it is. */
import { cached } from '../../../base/collections.js';
import type { Directive } from '../../../c/lex/directives.js';
import type { Sources } from '../../../c/lex/provenance.js';
import type { SourceFile } from '../../../project/model.js';
import { preambleOf } from '../blocks/block.js';
import type { ExistingBlock } from '../blocks/existing.js';
import type { Block } from '../blocks/parts.js';
import type { Preamble } from '../blocks/preamble.js';
import type { Range } from '../text.js';
import type { TypedefText } from '../typedefs/locate.js';

/** The text in which a macro is sure to be defined: from its block to the end of the arm around that. */
interface Scope extends Range {
  readonly macro: Preamble;
}

export class Preambles {
  private readonly scopes = new Map<SourceFile, Scope[]>();

  constructor(
    private readonly sources: Sources,
    existing: readonly ExistingBlock[],
  ) {
    for (const { file, region, preamble } of existing.filter(({ preamble }) => preamble.length > 0)) {
      const first = sources.tokensOf(file).directives.find(({ hash }) => sources.start(hash) > region.start)!;
      this.add(file, region.end, first.parent, preamble);
    }
  }

  /** The block without what it need not repeat. Call it for the new blocks of a file in their order. */
  share(block: Block, { file, start, shape }: TypedefText): Block {
    const around = (this.scopes.get(file) ?? []).filter((scope) => scope.start <= start && start < scope.end);
    const shared = { ...block, inherited: around.map(({ macro }) => macro) };
    // A guard may skip the whole block.
    if (!block.guarded) this.add(file, start, this.sources.armAt(shape.tokens[0]!.origin), preambleOf(shared));
    return shared;
  }

  private add(file: SourceFile, start: number, arm: Directive | undefined, macros: readonly Preamble[]): void {
    const end = arm?.next ? this.sources.start(arm.next.hash) : Infinity;
    cached(this.scopes, file, () => []).push(...macros.map((macro) => ({ macro, start, end })));
  }
}
