import { grown } from './growth.js';
import type { SourceToken } from './provenance.js';

/** A set of source tokens, added in runs. */
export class TokenSet {
  private members = new Uint8Array(0);

  add(first: SourceToken, last = first): void {
    if (last >= this.members.length) this.members = grown(this.members, last + 1);
    if (first === last) this.members[first] = 1;
    else this.members.fill(1, first, last + 1);
  }

  holds(token: SourceToken): boolean {
    return token < this.members.length && this.members[token] === 1;
  }
}
