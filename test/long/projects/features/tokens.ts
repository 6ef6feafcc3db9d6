/** Expressions, calls and lists with an `#if` inside them. */
import type { Context, Features } from './model.js';

/** A sum whose first, middle or last tokens depend on an option, or on two. */
function splitSum({ either, eitherToo, pick }: Context, operand: () => string): string {
  return pick(
    () => `${operand()} ${either(`+ ${operand()}`)}`,
    () => `${either(`${operand()} +`)} ${operand()}`,
    () => `${operand()} ${either(`+ ${operand()}`)} + ${operand()}`,
    () => `${operand()} + ${either(operand(), operand())}`,
    () => `${either(operand(), operand())} + ${operand()}`,
    () => `${operand()} ${either('+', '-')} ${operand()}`,
    () => `${either(`${operand()} +`)} ${operand()} ${eitherToo('* 2')}`,
    () => either(operand(), operand()),
    () => `${either(pick('(T)', '(int)', '-'))} ${operand()}`,
  )();
}

export const TOKENS: Features = {
  'split-expression': (c) => {
    const sum = splitSum(c, () => c.pick('t', `${c.n()}`, 'n', `get(${c.n()})`));
    const use = c.pick(
      `return ${sum};`,
      `T sum = ${sum};\nreturn sum;`,
      `t = ${sum};\nreturn t;`,
      `emit(${sum});\nreturn t;`,
      `put(${sum});\nreturn t;`,
    );
    return {
      header: 'T @_budget(T t, int n);',
      library: `T @_budget(T t, int n)
        {
          put(t + n);
          ${use}
        }`,
      run: `emit(@_budget(${c.n()}, ${c.n()}));`,
    };
  },

  'split-initialiser': (c) => {
    const sum = () => splitSum(c, () => `${c.n()}`);
    return c.chance(0.5)
      ? { client: `static T @_quota = ${sum()};`, run: 'emit(@_quota);' }
      : { client: `static const T @_quotas[] = { ${sum()}, ${c.n()} };`, run: 'emit(@_quotas[0] + @_quotas[1]);' };
  },

  'split-condition': ({ either, pick, n }) => ({
    run: `T t = get(${n()}), most = ${n()};
      ${pick(
        `if (t ${either('&& t < most')}) {`,
        `if (${either('t > most ||')} !t) {`,
        `if (t ${either('> most')}) {`,
        either('if (t > most) {', 'if (t) {'),
      )}
        t = most;
      }
      emit(t);`,
  }),

  'split-call': ({ either, pick, n }) => ({
    client: `static void @_send(${either(`${pick('int', 'T')} channel,`)} T t, int flags)
      {
        ${either('put(channel);')}
        put(t + flags);
      }`,
    run: `T t = get(${n()});
      ${pick(`@_send(${either('1,')} t, 2);`, `${either('@_send(1,', '@_send(')} ${n()}, t);`)}
      ${pick(`${either('emit', 'put')}(t + 1);`, `${either('t =', '(void)')} get(${n()});`)}
      emit(t);`,
  }),

  'optional-member': ({ either, pick, n }) => ({
    header: `struct @_job {
        ${either(`${pick('int', 'T', 'double')} owner;`)}
        T due;
        int tries;
      };`,
    client: `static struct @_job @_job = { ${pick(either('1,'), either('1,'), '')} ${n()}, ${n()} };`,
    run: `emit(@_job.due);
      put(@_job.tries);`,
  }),
};
