/** Which functions assign to which names, as far as the tokens of the sites show. */
import type { Site } from '../check/syntax.js';
import type { Sources, Sym } from '../preprocess/provenance.js';

const ASSIGNMENTS = ['=', '+=', '-=', '*=', '/=', '%=', '&=', '|=', '^=', '<<=', '>>='];

interface Body {
  /** Variables by name, and members with a dot in front. */
  readonly written: Set<string>;
  readonly called: Set<string>;
}

export class Writers {
  private readonly sites = new Map<string, Site[]>();
  private readonly bodies = new Map<Site, Body>();

  constructor(
    sites: readonly Site[],
    private readonly sources: Sources,
  ) {
    const [brace, parenthesis] = [sources.intern('{'), sources.intern('(')];
    for (const site of sites) {
      const { syms, offset } = site.excerpt;
      const open = syms.indexOf(brace, site.first - offset);
      for (let i = site.first - offset; i < open; i++) {
        const name = syms[i + 1] === parenthesis ? sources.spelling(syms[i]!) : '';
        if (name && !name.startsWith('__')) (this.sites.get(name) ?? this.sites.set(name, []).get(name)!).push(site);
      }
    }
  }

  /** Whether the function assigns to the name, itself or through one further call. */
  writes(callee: string, name: string): boolean {
    const bodies = this.bodiesOf(callee);
    return [...bodies, ...bodies.flatMap(({ called }) => [...called].flatMap((inner) => this.bodiesOf(inner)))].some(
      ({ written }) => written.has(name),
    );
  }

  private bodiesOf(name: string): Body[] {
    return (this.sites.get(name) ?? []).map(
      (site) => this.bodies.get(site) ?? this.bodies.set(site, this.scan(site)).get(site)!,
    );
  }

  private scan({ excerpt: { syms } }: Site): Body {
    const { sources } = this;
    const set = (...spellings: string[]): Set<Sym | undefined> =>
      new Set(spellings.map((spelling) => sources.intern(spelling)));
    const [steps, stores, selects, opens] = [
      set('++', '--'),
      set('++', '--', ...ASSIGNMENTS),
      set('.', '->'),
      set('('),
    ];
    const body: Body = { written: new Set(), called: new Set() };
    const write = (i: number) => body.written.add((selects.has(syms[i - 1]) ? '.' : '') + sources.spelling(syms[i]!));
    for (let i = 0; i < syms.length - 1; i++) {
      if (opens.has(syms[i + 1])) body.called.add(sources.spelling(syms[i]!));
      if (stores.has(syms[i + 1])) write(i);
      if (!steps.has(syms[i])) continue;
      let last = i + 1;
      while (selects.has(syms[last + 1]) && last + 2 < syms.length) last += 2;
      write(last);
    }
    return body;
  }
}
