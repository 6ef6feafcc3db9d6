/**
 * The only writes to the parser's output. `bare` and `qualifiersOf` have no table at hand and read `Inference.type`,
 * and the generator reads `Slot.raw`. Every write is undone, so that one reading can be rewritten again.
 */
export class TemporaryWrites {
  private readonly undoings: (() => void)[] = [];

  set<Holder, Key extends keyof Holder>(holder: Holder, key: Key, value: Holder[Key]): void {
    const previous = holder[key];
    this.undoings.push(() => (holder[key] = previous));
    holder[key] = value;
  }

  undo(): void {
    while (this.undoings.length > 0) this.undoings.pop()!();
  }
}
