/** One declaration or function at file scope, while it is parsed. It becomes a site if it ends with any items. */
import type { TopLevel } from '../../c/parse/listener.js';
import { type Item, type Site, type Span, spanOf } from '../../c/syntax/syntax.js';
import type { CType } from '../../c/types/types.js';
import type { Fault } from './model.js';

const NONE: readonly Span[] = [];

const overlap = (a: Span, b: Span): boolean => a.first <= b.last && b.first <= a.last;

export class Construct implements TopLevel {
  readonly items: Item[] = [];
  /** The types and values that its items depend on, which go into its fingerprint. */
  readonly seen: (CType | bigint | number)[] = [];
  readonly faults: Fault[] = [];
  /** As in `Site`. */
  defines: string | undefined = undefined;
  externalInline = false;
  nests = false;
  readonly hides: string[] = [];
  /** See `SiteSettings.guessedReading`. */
  guessed = false;

  constructor(
    readonly first: number,
    readonly owned: boolean,
    /** Whether it may be edited: it is the project's own, and not generated. No other construct gets items. */
    readonly detailed: boolean,
  ) {}

  /** An item with a fault in it is not understood, and neither is any item inside that one. */
  understood(): Pick<Site, 'items' | 'unread'> {
    const { items, faults } = this;
    if (faults.length === 0) return { items, unread: NONE };
    const faulty = items.map(spanOf).filter((span) => faults.some((fault) => overlap(span, fault)));
    const unread = [...faults, ...faulty].map(({ first, last }) => ({ first, last })).sort((a, b) => a.first - b.first);
    return { items: items.filter((item) => !unread.some((span) => overlap(span, spanOf(item)))), unread };
  }
}
