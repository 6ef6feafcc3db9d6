/** What each role permits, and which one a type's uses fit. */
import { bare, type Typedef } from '../../c/types/types.js';
import { type Application, type Role, spellRole } from './model.js';

const ORDER = ['<', '<=', '>', '>='];
const STEPS = ['++', '--'];
const BITS = ['&', '|', '^', '~'];
const SHIFTS = ['<<', '>>'];

/** Whether the role allows the operator. An operand of the wrong type is a mix, and is not judged here. */
export function permits(role: Role, { typedef, operator, side, other }: Application): boolean {
  const isWithItself = other === typedef.name;
  if (operator === '==' || operator === '!=') return true;
  switch (role.kind) {
    case 'handle':
      return false;
    case 'flags':
      return BITS.includes(operator) || (SHIFTS.includes(operator) && side === 'left');
    case 'quantity':
      if (['*', '/', '%', ...SHIFTS].includes(operator)) return !isWithItself;
      return !BITS.includes(operator);
    case 'point':
      if (operator === '+') return !isWithItself;
      if (operator === '-') return side === 'left' || (side === 'right' && other !== role.difference);
      return ORDER.includes(operator) || STEPS.includes(operator);
  }
}

export function suitsBase({ kind }: Role, { type }: Typedef): boolean {
  const base = bare(type);
  if (base.kind === 'floating') return kind !== 'flags' && !base.complex;
  return base.kind === 'integer' || (base.kind === 'pointer' && kind === 'handle');
}

/** The narrowest role, as `--role` spells it. Undefined if the type is used in ways that no one role has. */
export function suggestedRole(typedef: Typedef, uses: readonly Application[] = []): string | undefined {
  const steps = uses.filter(({ operator, side }) => side === 'left' && (operator === '+' || operator === '-'));
  const others = new Set(steps.flatMap(({ other }) => (other === typedef.name ? [] : (other ?? []))));
  const roles: Role[] = [
    // A floating number is never a handle, nor a set of flags.
    ...(bare(typedef.type).kind === 'floating' ? [] : ([{ kind: 'handle' }, { kind: 'flags' }] as const)),
    ...(others.size === 1 ? [...others].map((difference) => ({ kind: 'point', difference }) as const) : []),
    { kind: 'quantity' },
  ];
  const fitting = roles.find((role) => suitsBase(role, typedef) && uses.every((use) => permits(role, use)));
  return fitting && spellRole(fitting);
}
