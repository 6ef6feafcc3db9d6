/** The codemods alone: one site is rewritten once, with no placement. */
import { describe, expect, it } from 'vitest';
import { rewriteSite } from '../../src/rewrite/placement.js';
import { decide, readC } from '../rewrite/support.js';

/** Rewrites the last site. Each edit is shown as the new text of its token. */
function lastSite(text: string) {
  const reading = readC(`typedef int T;\n${text}\n`);
  const decisions = decide(reading);
  const { sites, sources } = reading.survey;
  const site = sites.findLast(({ defines }) => defines !== undefined);
  const rewrite = () => {
    const { edits, requests } = rewriteSite(site, site.items, decisions);
    const shown = [...edits.byFrame.values()]
      .flatMap((inFrame) => [...inFrame])
      .sort(([a], [b]) => a - b)
      .map(([token, { before, text, after }]) => before + (text ?? sources.text(token)) + after);
    return { edits: shown, requests };
  };
  return { site, declarations: decisions.declarations, rewrite, ...rewrite() };
}

describe('the edits of a site', () => {
  it('lie on the tokens that change', () => {
    expect(lastSite('void f(T a, T b) { a = a + b; }')).toMatchObject({ edits: ['add_T(a', ',', 'b)'], requests: [] });
  });

  it('lie in the body of the macro that spells the operator', () => {
    const { edits } = lastSite('#define SUM(x, y) (x + y)\nvoid f(T a, T b) { a = SUM(a, b); }');
    expect(edits).toEqual(['add_T(x', ',', 'y)']);
  });

  it('keep the operator where a call would not be exact', () => {
    expect(lastSite('int f(T a) { return a < 0.5; }').edits).toEqual(['value_T(a)']);
  });
});

describe('a request', () => {
  const DEEP = 'void rows(int **); int f(T **table) { rows(table); return **table; }';

  it('changes nothing until it is granted', () => {
    const { site, declarations, rewrite, edits, requests } = lastSite(DEEP);
    expect(requests).toMatchObject([{ kind: 'keep-base', reason: 'signature' }]);
    expect(declarations.keptRaw).toEqual([]);
    expect(rewrite()).toEqual({ edits, requests });

    declarations.grant(site, requests);
    expect(declarations.keptRaw).toMatchObject([{ name: 'table' }]);
    expect(rewrite()).toEqual({ edits: ['T_raw'], requests: [] });
  });

  it('is seen by the rest of its own site', () => {
    // The parameter came before the request, and `**table`, which needs no unwrap now, after it.
    expect(lastSite(DEEP).edits).toEqual([]);
  });

  it('gives a typeof its new type, which later declarations see, and which the reading does not keep', () => {
    const { edits, requests } = lastSite('int f(int n) { __auto_type x = (T)n; return x; }');
    expect(edits).toEqual(['T_raw']);
    expect(requests).toMatchObject([{ kind: 'infer', type: { kind: 'integer' } }]);
    expect(requests[0].inference.type).toBe(requests[0].inference.original);
  });

  it('asks for may_alias where a plain object is reached as the type', () => {
    const { requests } = lastSite('T *f(int *p) { return p; }');
    expect(requests).toEqual([{ kind: 'may-alias', type: 'T' }]);
  });

  it('is a refusal where no declaration can keep its base', () => {
    const { requests } = lastSite('void rows(int **); void f(void *p) { rows((T **)p); }');
    expect(requests).toMatchObject([{ kind: 'refuse', type: 'T' }]);
  });
});
