/**
 * Chooses the holders that take a type, as a minimum cut. The holders that have the type lie on one side, and those
 * that cannot have it on the other. Each flow between the sides costs a conversion, and a tie stays plain.
 */
import { Network, SINK, SOURCE } from './cut.js';
import { SHARED_SIGNATURE } from './flows.js';
import type { DeclaredHolder, Flow, Graph, Holder } from './model.js';

/**
 * A `copy` gives a strong value to a plain holder, and a `wrap` is the reverse. They are an `outflow` and an `inflow`
 * where the plain one cannot have the type.
 */
export type Costs = Readonly<Record<Flow['kind'] | keyof Holder['plain'] | 'wrap' | 'inflow' | 'outflow', number>>;

/** Every conversion counts alike, except that a cast pointer is worse. */
export const CONVERSIONS: Costs = {
  copy: 1,
  wrap: 1,
  equality: 1,
  arithmetic: 1,
  pointer: 2,
  inflow: 1,
  outflow: 1,
  constant: 1,
  read: 1,
  number: 1,
};

/**
 * The fewest conversions for a new type lie right around its seeds, so here the costs are evidence of meaning. To be
 * printed or set to a constant says nothing; to be copied says more than to be counted with or computed.
 */
export const EVIDENCE: Costs = {
  copy: 3,
  wrap: 6,
  equality: 4,
  arithmetic: 2,
  pointer: 8,
  inflow: 1,
  outflow: 0,
  constant: 0,
  read: 0,
  number: 2,
};

/** `other` has a meaning of its own. An obstacle is why a plain holder cannot take the type. */
export type Standing = 'strong' | 'seed' | 'free' | 'other' | { readonly obstacle: string };

/** Holders that are tied together. */
interface Group {
  readonly members: Holder[];
  vertex: number;
  obstacle?: { readonly holder: Holder; readonly reason: string };
}

/** The holder that brought the type, through a flow or else a tie. A seed has neither. */
export interface Cause {
  readonly flow?: Flow;
  readonly neighbour?: Holder;
}

export interface Choice {
  readonly taken: ReadonlyMap<DeclaredHolder, Cause>;
  /** Those that would take the type, but for an obstacle. */
  readonly missed: ReadonlyMap<DeclaredHolder, string>;
}

const isDeclared = (holder: Holder): holder is DeclaredHolder => holder.token !== undefined;

class Groups {
  private readonly groups = new Map<Holder, Group>();
  private readonly partners = new Map<Holder, Holder[]>();
  readonly network = new Network();

  constructor(
    { ties }: Graph,
    private readonly standingOf: (holder: Holder) => Standing,
  ) {
    const { partners } = this;
    for (const [a, b] of ties) {
      if (!partners.get(a)?.push(b)) partners.set(a, [b]);
      if (!partners.get(b)?.push(a)) partners.set(b, [a]);
    }
  }

  of(holder: Holder): Group {
    if (this.groups.has(holder)) return this.groups.get(holder)!;
    const members = new Set([holder]);
    // A holder outside the project stands for all of its type, so it joins nothing together.
    for (const each of members)
      if (isDeclared(each)) for (const other of this.partners.get(each) ?? []) members.add(other);
    const group: Group = { members: [...members], vertex: SINK };
    const standings = group.members.map(this.standingOf);
    const blocking = standings.findIndex((standing) => typeof standing === 'object');
    const [blocker, standing] = [group.members[blocking], standings[blocking]];
    if (standings.includes('other')) group.vertex = SINK;
    else if (typeof standing === 'object')
      group.obstacle = isDeclared(blocker!)
        ? { holder: blocker, reason: standing.obstacle }
        : { holder, reason: SHARED_SIGNATURE };
    else group.vertex = standings.every((each) => each === 'free') ? this.network.vertex() : SOURCE;
    for (const each of members) if (each === holder || isDeclared(each)) this.groups.set(each, group);
    return group;
  }
}

const anchorOf = ({ plain }: Holder, costs: Costs): number =>
  plain.constant * costs.constant + plain.read * costs.read + plain.number * costs.number;

export function choose(graph: Graph, standingOf: (holder: Holder) => Standing, costs: Costs): Choice {
  const groups = new Groups(graph, standingOf);
  const holders = new Set<Holder>(graph.declared);
  for (const { kind, from, to } of graph.flows) {
    const [a, b] = [groups.of(from).vertex, groups.of(to).vertex];
    if (kind !== 'copy') groups.network.join(a, b, costs[kind]);
    else groups.network.join(a, b, b === SINK ? costs.outflow : costs.copy, a === SINK ? costs.inflow : costs.wrap);
    holders.add(from).add(to);
  }
  for (const holder of holders) groups.network.join(groups.of(holder).vertex, SINK, anchorOf(holder, costs));
  const hasType = groups.network.cut();
  const isStrong = (holder: Holder): boolean => hasType(groups.of(holder).vertex);

  const flowsOf = new Map<Group, Flow[]>();
  for (const flow of graph.flows) {
    for (const group of new Set([groups.of(flow.from), groups.of(flow.to)]))
      if ((group.obstacle ?? hasType(group.vertex)) && !flowsOf.get(group)?.push(flow)) flowsOf.set(group, [flow]);
  }
  const across = (flow: Flow, group: Group): Holder => (groups.of(flow.from) === group ? flow.to : flow.from);

  // Breadth first, so that each reason leads to the type by the shortest way.
  const taken = new Map<DeclaredHolder, Cause>();
  const reached = new Map<Group, Cause & { at?: Holder }>();
  for (const holder of holders) if (groups.of(holder).vertex === SOURCE) reached.set(groups.of(holder), {});
  for (const [group, { at, ...cause }] of reached) {
    const first = at ?? group.members.find((each) => standingOf(each) !== 'free')!;
    for (const member of group.members.filter(isDeclared)) {
      const standing = standingOf(member);
      if (standing !== 'strong')
        taken.set(member, standing === 'seed' ? {} : member === at ? cause : { neighbour: first });
    }
    for (const flow of flowsOf.get(group) ?? []) {
      const next = across(flow, group);
      if (!isStrong(next) || reached.has(groups.of(next))) continue;
      const own = next === flow.to ? flow.from : flow.to;
      reached.set(groups.of(next), { flow, neighbour: own.type ? own : cause.neighbour!, at: next });
    }
  }

  const missed = new Map<DeclaredHolder, string>();
  for (const [group, flows] of flowsOf) {
    if (!group.obstacle || !isDeclared(group.obstacle.holder)) continue;
    const gain = flows.reduce((sum, flow) => sum + costs[flow.kind] * (isStrong(across(flow, group)) ? 1 : -1), 0);
    const loss = group.members.filter(isDeclared).reduce((sum, each) => sum + anchorOf(each, costs), 0);
    if (gain > loss) missed.set(group.obstacle.holder, group.obstacle.reason);
  }
  for (const holder of graph.declared) {
    const { obstacle } = groups.of(holder);
    if (standingOf(holder) === 'seed' && !isStrong(holder)) missed.set(holder, obstacle?.reason ?? SHARED_SIGNATURE);
  }
  return { taken, missed };
}
