/** The ordinary identifiers and tags in scope (C11 6.2.1 and 6.2.3). */
import type { Sym } from '../lex/provenance.js';
import { Table } from '../lex/table.js';
import { areAlikeTypes } from '../types/alike.js';
import type { CType, Enumeration } from '../types/types.js';

interface Meaning {
  /** Set once a cached header has declared it, so that other units may have the same object. */
  shared?: boolean;
}

export interface Binding extends Meaning {
  readonly kind: 'typedef' | 'automatic' | 'static' | 'function' | 'enumerator';
  /** For a typedef, the type that its name stands for. */
  readonly type: CType;
  readonly value: bigint | number | undefined;
  readonly linkage: 'internal' | 'external' | undefined;
  /** For an enumerator. */
  readonly enumeration?: Enumeration | undefined;
  /** Set if the unit should have declared it, and `Listener.lendName` has supplied it. */
  readonly lent?: boolean;
}

export interface Tag extends Meaning {
  readonly type: CType;
  readonly depth: number;
}

/** Whether two declarations of a name, made in different units, are interchangeable. */
function areAlike(a: Binding, b: Binding): boolean {
  if (a.kind !== b.kind || a.kind === 'enumerator' || a.linkage !== b.linkage || a.value !== b.value) return false;
  return areAlikeTypes(a.type, b.type, { tags: Object.is });
}

/** Whether parsing its declaration again may give an interchangeable binding. A struct or enum would be a new one. */
export const canBeAlike = ({ kind, type }: Binding): boolean =>
  kind !== 'enumerator' && areAlikeTypes(type, type, { tags: () => false });

/** One table serves every scope: leaving a scope puts back what its declarations hid. */
class Namespace<Each> {
  private readonly hidden: { sym: Sym; meaning: Each | undefined; depth: number }[] = [];

  constructor(readonly table: Table<Each>) {}

  set(sym: Sym, meaning: Each, depth: number): void {
    if (depth > 0) this.hidden.push({ sym, meaning: this.table.get(sym), depth });
    this.table.set(sym, meaning);
  }

  unwind(depth: number): void {
    while (this.hidden.length > 0 && this.hidden[this.hidden.length - 1]!.depth > depth) {
      const { sym, meaning } = this.hidden.pop()!;
      this.table.set(sym, meaning);
    }
  }
}

export class Scopes {
  /** 0 at file scope. */
  depth = 0;
  readonly names = new Namespace(new Table(areAlike));
  readonly tags = new Namespace(new Table<Tag>());

  clear(): void {
    this.unwind(0);
    this.names.table.clear();
    this.tags.table.clear();
  }

  lookUp(sym: Sym): Binding | undefined {
    return this.names.table.get(sym);
  }

  bind(sym: Sym, binding: Binding): void {
    this.names.set(sym, binding, this.depth);
  }

  lookUpTag(sym: Sym): Tag | undefined {
    return this.tags.table.get(sym);
  }

  bindTag(sym: Sym, type: CType): void {
    this.tags.set(sym, { type, depth: this.depth, shared: false }, this.depth);
  }

  enter(): void {
    this.depth++;
  }

  leave(): void {
    this.unwind(this.depth - 1);
  }

  unwind(depth: number): void {
    this.depth = depth;
    this.names.unwind(depth);
    this.tags.unwind(depth);
  }
}
