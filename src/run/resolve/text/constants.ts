/**
 * Whether a constant gets the type depends on its uses, so a trial run on the base may leave one plain that the strong
 * side has typed. Its definition shows that by itself:
 *
 *     #define LIMIT 100  =>  #define LIMIT T_(100)
 */
import { groupBy } from '../../../base/collections.js';
import { type Rewritten, statementsOf } from './statements.js';

/** The name and the body in the key of a macro without parameters. */
const CONSTANT = /^# define ([^ ]+) ([^\0]+)$/;

/** The constants of `base` that `strong` has wrapped, and changed in no other way. */
export function typedConstants(base: string, strong: string, wraps: readonly string[]): Rewritten[] {
  const byName = groupBy(statementsOf(strong), ({ key }) => CONSTANT.exec(key)?.[1]);
  return statementsOf(base).flatMap((before) => {
    const [, name, body = ''] = CONSTANT.exec(before.key) ?? [];
    if (name === undefined) return [];
    const bodies = [
      `( ${body} )`,
      `( ( ${body} ) )`,
      `( ${name}_raw ) # define ${name}_raw ${body}`,
      ...(body[0] === '(' ? [body] : []),
    ];
    const keys = wraps.flatMap((wrap) => bodies.map((wrapped) => `# define ${name} ${wrap} ${wrapped}`));
    const form = byName.get(name)?.find(({ key }) => keys.includes(key));
    return form ? { start: 0, before, after: [form] } : [];
  });
}
