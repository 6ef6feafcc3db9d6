/** The weak typedefs of a project, their bases, and the roles that suit them. */
import type { Random } from './random.js';

const NAMES = ['ticks_t', 'level', 'sample_t', 'millis', 'Offset', 'gain_t'];
const INTEGERS = [
  ...['signed char', 'unsigned char', 'short', 'unsigned short'],
  ...['int', 'int', 'unsigned', 'unsigned', 'long', 'unsigned long', 'unsigned long long'],
];
const FLOATING = ['float', 'double'];

export interface Typedef {
  readonly name: string;
  /** The base in the usual build, and then the one that an option gives it, if any does. */
  readonly bases: readonly string[];
  /** Whether it is an integer in every build. */
  readonly isInteger: boolean;
}

export function typedefsFor(random: Random): Typedef[] {
  const names = random.shuffled(NAMES).slice(0, random.chance(0.3) ? 2 : 1);
  return names.map((name) => {
    const candidates = random.shuffled([...INTEGERS, ...FLOATING]);
    const bases = [...new Set(candidates)].slice(0, random.chance(0.4) ? 2 : 1);
    return { name, bases, isInteger: !bases.some((base) => FLOATING.includes(base)) };
  });
}

export function rolesFor(typedefs: readonly Typedef[], random: Random): Record<string, string> {
  const [first, second] = typedefs;
  if (second && random.chance(0.6)) return { [first.name]: `point:${second.name}`, [second.name]: 'quantity' };
  const roleOf = ({ isInteger }: Typedef) =>
    random.pick('quantity', 'quantity', 'handle', isInteger ? 'flags' : 'quantity');
  return Object.fromEntries(typedefs.map((typedef) => [typedef.name, roleOf(typedef)]));
}
