/**
 * Gives every declarator of numbers an identity. In `long a, *b;` the parser is told to read `long` as two typedefs
 * that nobody wrote, so the type of `b[1]` says which declaration it comes from, as that of a call or a member does.
 */
import { cached } from '../../base/collections.js';
import type { UnitStream } from '../../c/preprocess/index.js';
import type { Collector } from '../../read/sites/collector.js';
import type { Declared as Declarator } from '../../c/parse/declarators.js';
import { isArithmetic } from '../../c/types/derive.js';
import type { Specifiers } from '../../c/parse/specifiers.js';
import { bare, type CType, type Typedef } from '../../c/types/types.js';
import { spellUnqualified } from './bases.js';
import type { SourceToken } from '../../c/lex/provenance.js';
import { type DeclaredHolder, Holder, type Text } from './model.js';

const isInFile = (stream: UnitStream, at: number): boolean => stream.origin(at) === stream.spelledAt(at);

function textOf({ stream, construct }: Collector, specifiers: Specifiers, declarator: Declarator): Text | undefined {
  const { typeFirst, typeLast } = specifiers;
  const { first, nameAt = first } = declarator;
  if (!isInFile(stream, nameAt) || typeFirst < 0 || specifiers.scattered || specifiers.body) return undefined;
  const start = stream.origin(typeFirst);
  for (let at = typeFirst; at <= typeLast; at++) {
    const isWord = stream.sources.text(stream.origin(at)) !== '(';
    if (!isWord || !isInFile(stream, at) || stream.origin(at) !== start + at - typeFirst) return undefined;
  }
  const comma = first - 1 > specifiers.last && isInFile(stream, first - 1) ? stream.origin(first - 1) : undefined;
  return {
    specifiers: [stream.origin(specifiers.first), stream.origin(specifiers.last)],
    type: [start, stream.origin(typeLast)],
    comma,
    top: stream.origin(construct.first),
  };
}

export class Holders {
  readonly declared: DeclaredHolder[] = [];
  /** The names of spreading types that already mean something other than a typedef at file scope. */
  readonly taken = new Set<string>();
  private readonly aliases = new Map<SourceToken | string, Typedef>();
  private readonly byAlias = new Map<Typedef, DeclaredHolder>();
  private readonly outside = new Map<string, Holder>();

  constructor(private readonly spreading: readonly string[]) {}

  /** See `Tracking.identify`. */
  readonly identify = (collector: Collector, specifiers: Specifiers, declarator: Declarator): CType => {
    const { stream, construct } = collector;
    const { scopes } = collector.parser;
    const { type, keywordAt, inferred } = specifiers;
    // `typedef long count` is a type in its own right, but the result in `typedef long (*read)(void)` is a holder.
    const isAlias = keywordAt !== undefined && !declarator.derivations.some(({ kind }) => kind === 'function');
    if (!construct.detailed || isAlias || inferred || type.kind === 'inferred' || !isArithmetic(bare(type)))
      return type;
    const at = declarator.nameAt ?? declarator.first;
    const key = isInFile(stream, at) ? stream.origin(at) : stream.identity(at);
    const typedef = cached(this.aliases, key, () => this.add(collector, specifiers, declarator));
    const holder = this.byAlias.get(typedef)!;
    for (const name of this.spreading) {
      const kind = scopes.lookUp(stream.sources.intern(name))?.kind;
      if (kind === undefined || kind === 'typedef') continue;
      if (scopes.depth === 0) this.taken.add(name);
      else (holder.hidden ??= new Set()).add(name);
    }
    return { kind: 'named', qualifiers: type.qualifiers, typedef, slot: undefined };
  };

  /** The holder of a value of this type, if it is a number. */
  of(type: CType): Holder | undefined {
    if (type.kind === 'inferred') return this.of(type.inference.original);
    const known = type.kind === 'named' ? this.byAlias.get(type.typedef) : undefined;
    if (known || !isArithmetic(bare(type))) return known;
    const name = type.kind === 'named' ? type.typedef.name : spellUnqualified(type);
    return cached(this.outside, name, () => new Holder(name, type));
  }

  private add(collector: Collector, specifiers: Specifiers, declarator: Declarator): Typedef {
    const { type } = specifiers;
    const token = collector.stream.origin(declarator.nameAt ?? specifiers.first);
    const holder = Object.assign(new Holder(declarator.word?.text, type), { token, type });
    holder.text = textOf(collector, specifiers, declarator);
    if (!holder.text) holder.obstacle = 'its type is not written out in one piece';
    else if (collector.parser.cursor.at(':')) holder.obstacle = 'a bit-field cannot be a struct';
    const typedef: Typedef = {
      name: `#${this.declared.length}`,
      type,
      nameToken: token,
      owned: true,
      generated: false,
      tracked: false,
      member: undefined,
      involved: true,
      attributes: [],
    };
    this.declared.push(holder);
    this.byAlias.set(typedef, holder);
    return typedef;
  }
}
