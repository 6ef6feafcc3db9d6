/** Reads one unit's tokens, and gives the typed syntax of all that can touch a tracked type. */
import type { Diagnostic } from '../diagnostics/index.js';
import type { TokenStream } from '../preprocess/provenance.js';
import { type CheckOptions, Context, TopLevel } from './context.js';
import { readDeclaration } from './declarations.js';
import { UNKNOWN } from './derive.js';
import { Fingerprints } from './fingerprint.js';
import { recovering } from './recovery.js';
import { readAsm } from './statements.js';
import type { Linked, Site } from './syntax.js';
import type { Typedef } from './types.js';

export type { CheckOptions };

export interface CheckedUnit {
  /** Fingerprints are equal only for sites with the same position, tokens, provenance and types. */
  readonly sites: readonly (Site & { readonly fingerprint: string })[];
  readonly linked: readonly Linked[];
  readonly typedefs: readonly { readonly typedef: Typedef; readonly fileScope: boolean }[];
  readonly diagnostics: readonly Diagnostic[];
}

function readExternalDeclaration(c: Context): void {
  const { reader } = c;
  if (reader.at('asm')) readAsm(c);
  else readDeclaration(c, 'file');
}

function topLevelAt({ stream, options }: Context, position: number): TopLevel {
  const origin = stream.origin(position);
  const { owned } = stream.sources.file(origin);
  return new TopLevel(owned, owned && !options.isGenerated(origin) && !options.isGenerated(stream.spelledAt(position)));
}

export function checkUnit(stream: TokenStream, options: CheckOptions): CheckedUnit {
  const c = new Context(stream, options);
  const { reader } = c;
  const fingerprints = new Fingerprints(c);
  const sites: CheckedUnit['sites'][number][] = [];
  while (!reader.at('end')) {
    const first = reader.position;
    c.top = topLevelAt(c, first);
    c.returns = UNKNOWN;
    recovering(c, 'top-level', readExternalDeclaration);
    const last = reader.position - 1;
    const { items, externalInline, editable } = c.top;
    if (items.length > 0) {
      const excerpt = stream.excerpt(first, last);
      const fingerprint = fingerprints.of({ first, last }, excerpt);
      const { speculative } = options;
      sites.push({
        first,
        last,
        excerpt,
        items,
        arithmetic: c.platform,
        options: options.options,
        externalInline,
        speculative,
        fingerprint,
      });
    } else if (editable) stream.markPlain(first, last);
  }
  return { sites, linked: c.linked, typedefs: c.typedefs, diagnostics: c.diagnostics };
}
