/** The ordinary identifiers and tags in scope (C11 6.2.1 and 6.2.3). */
import type { Sym } from '../preprocess/provenance.js';
import type { CType, Enumeration } from './types.js';

export interface Binding {
  readonly kind: 'typedef' | 'automatic' | 'static' | 'function' | 'enumerator';
  /** For a typedef, the type that its name stands for. */
  readonly type: CType;
  readonly involved: boolean;
  readonly value: bigint | number | undefined;
  readonly linkage: 'internal' | 'external' | undefined;
  /** For an enumerator. */
  readonly enumeration?: Enumeration;
  /** Set if it comes from another reading, and this one should have had a declaration of its own. */
  readonly lent?: boolean;
}

export interface Tag {
  readonly type: CType;
  readonly depth: number;
}

/** One map serves every scope: leaving a scope puts back what its declarations hid. */
class Namespace<Meaning> {
  private readonly meanings = new Map<Sym, Meaning | undefined>();
  private readonly hidden: { sym: Sym; meaning: Meaning | undefined; depth: number }[] = [];

  /** `base` is never changed. */
  constructor(private readonly base?: ReadonlyMap<Sym, Meaning | undefined>) {}

  get(sym: Sym): Meaning | undefined {
    return this.meanings.get(sym) ?? this.base?.get(sym);
  }

  copy(): Map<Sym, Meaning | undefined> {
    return new Map(this.meanings);
  }

  set(sym: Sym, meaning: Meaning, depth: number): void {
    if (depth > 0) this.hidden.push({ sym, meaning: this.meanings.get(sym), depth });
    this.meanings.set(sym, meaning);
  }

  unwind(depth: number): void {
    while (this.hidden.length > 0 && this.hidden[this.hidden.length - 1]!.depth > depth) {
      const { sym, meaning } = this.hidden.pop()!;
      this.meanings.set(sym, meaning);
    }
  }
}

export interface SavedScope {
  readonly names: ReadonlyMap<Sym, Binding | undefined>;
  readonly tags: ReadonlyMap<Sym, Tag | undefined>;
}

export class Scopes {
  /** 0 at file scope. */
  depth = 0;
  private readonly names: Namespace<Binding>;
  private readonly tags: Namespace<Tag>;

  constructor(saved?: SavedScope) {
    this.names = new Namespace(saved?.names);
    this.tags = new Namespace(saved?.tags);
  }

  /** Only at file scope, and only for scopes that started empty. */
  save(): SavedScope {
    return { names: this.names.copy(), tags: this.tags.copy() };
  }

  lookUp(sym: Sym): Binding | undefined {
    return this.names.get(sym);
  }

  bind(sym: Sym, binding: Binding): void {
    this.names.set(sym, binding, this.depth);
  }

  lookUpTag(sym: Sym): Tag | undefined {
    return this.tags.get(sym);
  }

  bindTag(sym: Sym, type: CType): void {
    this.tags.set(sym, { type, depth: this.depth }, this.depth);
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
