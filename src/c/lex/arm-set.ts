import type { Directive } from './directives.js';
import { grown } from './growth.js';

/** A set of arms, at one bit for each directive of the run. */
export class ArmSet {
  private bits = new Int32Array(0);

  add({ id }: Directive): void {
    if (id >> 5 >= this.bits.length) this.bits = grown(this.bits, (id >> 5) + 1);
    this.bits[id >> 5]! |= 1 << id;
  }

  has({ id }: Directive): boolean {
    return id >> 5 < this.bits.length && (this.bits[id >> 5]! & (1 << id)) !== 0;
  }
}
