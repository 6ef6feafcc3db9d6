/**
 * What the items of one job depend on, apart from their own text. If another configuration changes any of it, they
 * must be read again, even though nothing that changes has the tracked type:
 *
 *     typedef int ratio;     `float` in another arm
 *     ratio growth;
 *     ... t * growth ...     depends on `growth`, and on `ratio`
 */
import { cached } from '../../base/collections.js';
import type { Definition } from '../../c/lex/definition.js';
import type { SourceToken, Sym } from '../../c/lex/provenance.js';
import { IDENTIFIER, SEMICOLON } from '../../c/lex/symbols.js';
import { FRAME_SIZE, INCLUSION } from '../../c/macros/records.js';
import type { UnitStream } from '../../c/preprocess/index.js';
import { type Expression, type Initialiser, type Item, type Site, spanOf } from '../../c/syntax/syntax.js';
import { childrenOf, forEachIn } from '../../c/syntax/walk.js';
import { involves } from '../../c/types/derive.js';
import { bare, type CType } from '../../c/types/types.js';

/** The token of file text at which each of some items starts. */
export type Users = Set<SourceToken>;

/** Where a macro is expanded. Only in a function does `static` change what an initialiser may be. */
export type Position = 'expression' | 'declaration' | 'local';

const add = <K>(map: Map<K, Users>, key: K, user: SourceToken): void =>
  void cached(map, key, () => new Set<SourceToken>()).add(user);

function positionOf(item: Item): Position {
  if (item.kind === 'expression') return 'expression';
  return item.context === 'block' || item.context === 'for' ? 'local' : 'declaration';
}

/** A pointer counts too, since what it is converted to decides whether its target keeps the base. */
function computesWithTracked(node: Expression): boolean {
  const { kind } = bare(node.type);
  if ((kind === 'pointer' || kind === 'array') && involves(node.type)) return true;
  const isOperation =
    node.kind === 'assignment' ? node.operator : ['binary', 'conditional', 'selection'].includes(node.kind);
  return Boolean(isOperation) && childrenOf(node).some(({ type }) => involves(type));
}

export class Dependencies {
  /** The names that they spell or expand, and the typedefs that the types of their operands go through. */
  readonly names = new Map<Sym, Users>();
  /** The macros of several definitions that are expanded in them or right beside them, even to nothing. */
  readonly macros: Record<Position, Map<Definition, Users>> = {
    expression: new Map(),
    declaration: new Map(),
    local: new Map(),
  };
  /** By its `{`, each struct whose members they initialise by position. */
  readonly structures = new Map<SourceToken, Users>();
  /** Those that do more with a tracked value than copy it. */
  readonly computing: Users = new Set();

  addSite(stream: UnitStream, site: Site): void {
    for (const item of site.items) {
      const user = stream.origin(spanOf(item).first);
      this.addText(stream, item, user);
      const addType = (type: CType): void => this.addType(stream, type, user);
      const addInitialiser = (initialiser: Initialiser): void => {
        addType(initialiser.target);
        if (initialiser.kind === 'value') return;
        if (initialiser.elements.some(({ designators }) => designators.length === 0))
          this.addStructure(initialiser.target, user);
        initialiser.elements.forEach(addInitialiser);
      };
      if (item.kind === 'declaration') {
        for (const { initialiser } of item.declarators) if (initialiser) addInitialiser(initialiser);
      } else if (item.role === 'return') addType(item.returns);
      forEachIn(item, (node) => {
        if (node.kind === 'compound-literal') addInitialiser(node.initialiser);
        else addType(node.type);
        if (computesWithTracked(node)) this.computing.add(user);
      });
    }
  }

  private addText({ records, sources }: UnitStream, item: Item, user: SourceToken): void {
    const { outputSyms, frameData } = records;
    const { first, last } = spanOf(item);
    for (let at = first; at <= last; at++)
      if (sources.symbols.kinds[outputSyms[at]!] === IDENTIFIER) add(this.names, outputSyms[at]!, user);
    const end = records.frameAfter(outputSyms[last] === SEMICOLON ? last : last + 1);
    for (let frame = records.frameAfter(first - 1); frame < end; frame += FRAME_SIZE) {
      if (frameData[frame] === INCLUSION) continue;
      const macro = sources.definitions[frameData[frame]!]!;
      add(this.names, macro.sym, user);
      if (sources.definitionsOfSym(macro.sym).length > 1) add(this.macros[positionOf(item)], macro, user);
    }
  }

  private addType(stream: UnitStream, type: CType, user: SourceToken): void {
    if (type.kind === 'function') {
      for (const part of [type.returns, ...type.parameters]) this.addType(stream, part, user);
    } else if (type.kind === 'pointer' || type.kind === 'array') {
      this.addType(stream, type.kind === 'pointer' ? type.to : type.of, user);
    } else if (type.kind === 'inferred') this.addType(stream, type.inference.type, user);
    else if (type.kind === 'named' && type.typedef.owned && bare(type).kind !== 'record') {
      add(this.names, stream.sources.intern(type.typedef.name), user);
      this.addType(stream, type.typedef.type, user);
    }
  }

  /** With its braces elided, a list may also fill the structs in an array. */
  private addStructure(target: CType, user: SourceToken): void {
    const type = bare(target);
    if (type.kind === 'array') this.addStructure(type.of, user);
    else if (type.kind === 'record' && type.structure.brace) add(this.structures, type.structure.brace, user);
  }
}
