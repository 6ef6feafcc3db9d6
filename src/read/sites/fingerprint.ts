/** Hashes a site, so that a header's site is kept only once for all the units that read it alike. */
import type { Excerpt } from '../../c/lex/provenance.js';
import type { UnitStream } from '../../c/preprocess/index.js';
import type { Construct } from './construct.js';
import type { Span } from '../../c/syntax/syntax.js';
import type { CType } from '../../c/types/types.js';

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

  private ofType(type: CType): Hash {
    let hash = this.types.get(type);
    if (!hash) this.types.set(type, (hash = this.describe(type, new Hash().addText(type.kind).add(type.qualifiers))));
    return hash;
  }

  private describe(type: CType, hash: Hash): Hash {
    switch (type.kind) {
      case 'void':
      case 'unknown':
        return hash;
      case 'integer':
        return hash
          .addText(type.name)
          .add(type.bits)
          .add(Number(type.signed))
          .add(Number(type.enumeration !== undefined));
      case 'floating':
        return hash.addText(type.name).add(type.precision).add(Number(type.complex));
      case 'pointer':
        return hash.addHash(this.ofType(type.to));
      case 'array':
        return hash.addHash(this.ofType(type.of)).add(type.length ?? -1);
      case 'function':
        for (const parameter of type.parameters) hash.addHash(this.ofType(parameter));
        return hash.addHash(this.ofType(type.returns)).add(Number(type.variadic)).add(Number(type.prototype));
      case 'record':
        // The types of the members that a site uses are hashed separately, as part of `Construct.seen`.
        return hash.addText(type.structure.tag ?? '');
      case 'named':
        return hash
          .add(type.typedef.nameToken)
          .add(type.slot?.token ?? -1)
          .addHash(this.ofType(type.typedef.type));
      case 'inferred':
        return hash.addHash(this.ofType(type.inference.original));
    }
  }
}
