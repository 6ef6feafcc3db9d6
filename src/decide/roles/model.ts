/** A role says which operations make sense for a type. */
import type { Expression, Site } from '../../c/syntax/syntax.js';
import type { Typedef } from '../../c/types/types.js';

export type Role =
  | { readonly kind: 'handle' | 'flags' | 'quantity' }
  /** Two points differ by a value of another type. */
  | { readonly kind: 'point'; readonly difference: string };

export type Roles = ReadonlyMap<string, Role>;

export function parseRole(text: string): Role | undefined {
  if (text === 'handle' || text === 'flags' || text === 'quantity') return { kind: text };
  const difference = /^point:([^ \t-\r:=]+)$/.exec(text)?.[1];
  return difference === undefined ? undefined : { kind: 'point', difference };
}

export const spellRole = (role: Role): string => (role.kind === 'point' ? `point:${role.difference}` : role.kind);

/** An operator that is applied to a value of some type. */
export interface Application {
  readonly site: Site;
  readonly node: Expression;
  readonly typedef: Typedef;
  readonly operator: string;
  readonly side: 'left' | 'right' | 'only';
  /** The type of the other operand, if it has one. */
  readonly other: string | undefined;
}
