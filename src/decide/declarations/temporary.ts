/**
 * The type of a `typeof` is the one decision that is written into the parser's output, because `bare` must see it and has
 * no table at hand. Every such write is undone, so that one reading can be rewritten again.
 */
import type { Inference } from '../../c/types/slot.js';
import type { CType } from '../../c/types/types.js';

export class TemporaryWrites {
  private readonly previous = new Map<Inference, CType>();

  set(inference: Inference, type: CType): void {
    if (!this.previous.has(inference)) this.previous.set(inference, inference.type);
    inference.type = type;
  }

  undo(): void {
    for (const [inference, type] of this.previous) inference.type = type;
    this.previous.clear();
  }
}
