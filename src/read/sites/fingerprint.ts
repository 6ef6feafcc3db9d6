/** Hashes a site, so that a header's site is kept only once for all the units that read it alike. */
import { cached } from '../../base/collections.js';
import type { Excerpt } from '../../c/lex/provenance.js';
import type { UnitStream } from '../../c/preprocess/index.js';
import type { Construct } from './construct.js';
import type { Span } from '../../c/syntax/syntax.js';
import { typeKey } from '../../c/types/type-key.js';
import type { CType, NamedType } from '../../c/types/types.js';

/** Two independent 32-bit multiplicative hashes. */
class Hash {
  low = 0x243f6a88;
  high = 0x13198a2e;

  add(value: number): this {
    const low = Math.imul(this.low ^ value, 0x9e3779b1);
    const high = Math.imul(this.high + value, 0x85ebca77);
    this.low = low ^ (low >>> 15);
    this.high = high ^ (high >>> 13);
    return this;
  }

  addText(text: string): this {
    for (let index = 0; index < text.length; index++) this.add(text.charCodeAt(index));
    return this.add(-1);
  }

  addHash(other: Hash): this {
    return this.add(other.low).add(other.high);
  }
}

export class Fingerprints {
  private readonly types = new Map<CType, Hash>();
  private readonly dialect: Hash;

  constructor(private readonly stream: UnitStream) {
    const { target, standard } = stream.reader.options.compiler;
    this.dialect = new Hash().addText(JSON.stringify(target)).add(standard);
  }

  of(construct: Construct, { first, last }: Span, { offset, syms, sources, frames }: Excerpt): string {
    const hash = new Hash()
      .addHash(this.dialect)
      .add(Number(construct.externalInline))
      .add(construct.items.length)
      .add(construct.faults.length);
    for (let index = first - offset; index <= last - offset; index++) {
      hash.add(syms[index]!).add(sources[index]!);
      let frame = frames[index]!;
      if (frame === frames[index - 1] && index > first - offset) continue;
      // Each frame is added once, at its first token.
      for (; frame.kind !== 'file' && Math.max(frame.first, first) === index + offset; frame = frame.parent)
        hash.add(frame.siteFirst);
    }
    for (const each of construct.seen) {
      if (typeof each === 'object') hash.addHash(this.ofType(each));
      else hash.addText(String(each));
    }
    return `${this.stream.identity(first)} ${hash.low} ${hash.high}`;
  }

  /** A struct counts only by its tag. The types of the members that a site uses are in `Construct.seen` themselves. */
  private ofType(type: CType): Hash {
    return cached(this.types, type, () => {
      const hash = new Hash().add(
        Number(type.kind === 'function' ? type.prototype : 'complex' in type && type.complex),
      );
      const addName = ({ typedef, slot }: NamedType): string => {
        hash
          .add(typedef.nameToken)
          .add(slot?.token ?? -1)
          .addHash(this.ofType(typedef.type));
        return '@';
      };
      return hash.addText(typeKey(type, addName));
    });
  }
}
