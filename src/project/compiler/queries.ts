/**
 * Has the compiler answer `__has_attribute(packed)` and its kin. Starting it takes some 20 ms and one header may have
 * dozens of queries, so those that the same text seems to make are asked along with the first.
 */
import type { Queries } from '../model.js';

/** Also matches a header's own wrapper, as in `__glibc_has_attribute (__pure__)`. It only chooses what to ask early. */
const SEEMS_QUERY = /has_((?:c_|cpp_)?attribute|builtin|feature|extension)\s*\(\s*(\w+)\s*\)/gi;

/** `preprocess` gives the compiler's output for a text, even if some of its lines are errors. */
export function queriesOf(operators: ReadonlySet<string>, preprocess: (text: string) => string): Queries {
  const answers = new Map<string, string | undefined>();
  const ask = (queries: readonly string[]): void => {
    const output = preprocess(queries.map((query, i) => `@${i} ${query}\n`).join(''));
    for (const [, i, value] of output.matchAll(/^@(\d+) +(\d+L?)\s*$/gm)) answers.set(queries[Number(i)]!, value);
  };
  return {
    operators,
    answer(query, text) {
      if (!answers.has(query)) {
        const others = [...text.matchAll(SEEMS_QUERY)].map(([, kind, name]) => `__has_${kind!.toLowerCase()}(${name})`);
        answers.set(query, undefined);
        ask([query, ...new Set(others.filter((other) => !answers.has(other)))]);
      }
      return answers.get(query);
    },
  };
}
