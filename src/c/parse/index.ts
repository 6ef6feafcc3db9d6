/** Reads one unit's tokens, and gives the typed syntax of all that can touch a tracked type. */
import type { Diagnostic } from '../../base/diagnostics/index.js';
import type { TokenStream } from '../lex/provenance.js';
import { type CheckOptions, Parser, type Fault, TopLevel } from './parser.js';
import { readDeclaration } from './declarations.js';
import { Fingerprints } from './fingerprint.js';
import { recovering } from './recovery.js';
import { readAsm } from './statements.js';
import { type Linked, type Site, type Span, spanOf } from '../syntax/syntax.js';
import type { Structure, Typedef } from '../types/types.js';

export type { CheckOptions };

export interface CheckedUnit {
  /** Fingerprints are equal only for sites with the same position, tokens, provenance and types. */
  readonly sites: readonly (Site & { readonly fingerprint: string })[];
  readonly linked: readonly Linked[];
  readonly typedefs: readonly { readonly typedef: Typedef; readonly fileScope: boolean }[];
  readonly structures: readonly Structure[];
  readonly faults: readonly Fault[];
  /** Those of the faults. */
  readonly diagnostics: readonly Diagnostic[];
  /** The top-level declarations that have nothing to do with a tracked type. */
  readonly plain: readonly Pick<Site, 'first' | 'last' | 'unread' | 'reading'>[];
  /** As in `Context`. */
  readonly undeclared: string | undefined;
}

export function readExternalDeclaration(c: Parser): void {
  const { reader } = c;
  if (reader.at('asm')) readAsm(c);
  else readDeclaration(c, 'file');
}

function topLevelAt({ stream, options }: Parser, position: number): TopLevel {
  const origin = stream.origin(position);
  const { owned } = stream.sources.file(origin);
  const editable = owned && !options.isGenerated(origin) && !options.isGenerated(stream.spelledAt(position));
  return new TopLevel(owned, editable, position);
}

const NONE: readonly Span[] = [];

/** An item with a fault in it is not understood, and neither is any item inside that one. */
function understood({ items, faults }: TopLevel): Pick<Site, 'items' | 'unread'> {
  if (faults.length === 0) return { items, unread: NONE };
  const overlap = (a: Span, b: Span): boolean => a.first <= b.last && b.first <= a.last;
  const faulty = items.map(spanOf).filter((span) => faults.some((fault) => overlap(span, fault)));
  const unread = [...faults, ...faulty].map(({ first, last }) => ({ first, last })).sort((a, b) => a.first - b.first);
  return { items: items.filter((item) => !unread.some((span) => overlap(span, spanOf(item)))), unread };
}

/** Reads all of a context's tokens, a top-level construct at a time. `open` starts each. */
export function checkAll(c: Parser, open: (position: number) => TopLevel, read: (c: Parser) => void): CheckedUnit {
  const { reader, stream, options, returns } = c;
  const fingerprints = new Fingerprints(c);
  const sites: CheckedUnit['sites'][number][] = [];
  const plain: CheckedUnit['plain'][number][] = [];
  const faults: Fault[] = [];
  for (c.advance(); !reader.at('end');) {
    const first = reader.position;
    c.top = open(first);
    c.returns = returns;
    c.switched = undefined;
    recovering(c, 'top-level', read);
    const last = reader.position - 1;
    c.advance();
    // What a limit ends half-way is not understood, however much of it was read.
    if (reader.at('end') && stream.cutBy) c.report('input-limit', stream.cutBy, last, 'error', { first, last });
    const { top, reading, platform: arithmetic } = c;
    const { items, unread } = understood(top);
    for (const fault of top.faults) faults.push(fault);
    if (items.length > 0) {
      if (!stream.mayKeep(first, last)) break;
      const excerpt = stream.excerpt(first, last);
      const fingerprint = fingerprints.of({ first, last }, excerpt);
      const { defines, externalInline } = top;
      const settings = { arithmetic, options: options.options, defines, externalInline };
      sites.push({ first, last, excerpt, items, unread, reading, fingerprint, ...settings });
    } else if (top.editable && first <= last) plain.push({ first, last, unread, reading });
  }
  const { linked, typedefs, structures, undeclared } = c;
  const diagnostics = faults.map(({ diagnostic }) => diagnostic);
  return { sites, plain, linked, typedefs, structures, faults, diagnostics, undeclared };
}

export function checkUnit(stream: TokenStream, options: CheckOptions): CheckedUnit {
  const c = new Parser(stream, options);
  options.begin?.(c);
  const checked = checkAll(c, (position) => topLevelAt(c, position), readExternalDeclaration);
  options.pause?.(c, c.reader.position);
  // A header's static function counts for this unit too, if the unit declares it again.
  const own = new Set(checked.linked.flatMap(({ name, privateTo }) => (privateTo === undefined ? [] : name)));
  const again = own.size > 0 ? c.inherited.filter(({ name }) => own.has(name)) : [];
  const inherited = again.map((each) => ({ ...each, privateTo: options.mainFile, reading: options.reading }));
  return inherited.length > 0 ? { ...checked, linked: [...inherited, ...checked.linked] } : checked;
}
