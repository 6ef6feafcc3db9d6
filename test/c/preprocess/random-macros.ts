/** Programs of five macros that use one another, and three uses of them. */
import fc from 'fast-check';

const NAMES = ['A', 'B', 'F', 'G', 'V'];
const PARAMETERS = { A: '', B: '', F: '(x)', G: '(x, y)', V: '(x, ...)' };
const spaced = (token) =>
  fc.tuple(fc.constantFrom('', ' ', ' '), token).map(([space, text]) => (/^[\w#]/.test(text) ? ' ' : space) + text);
const sequence = (token, maxLength) => fc.array(spaced(token), { maxLength }).map((tokens) => tokens.join(''));

/** Bodies stay shallow: their sizes multiply. */
function text(extra: string[], depth = 1) {
  return fc.letrec((tie) => ({
    item: fc.oneof(
      { maxDepth: depth, depthIdentifier: 'item' },
      fc.constantFrom(...NAMES, 'k', '1', '*', '"s"', ...extra, ...extra),
      fc.tuple(fc.constantFrom('F', 'V', 'A', ...extra.slice(0, 1)), tie('run')).map(([name, a]) => `${name}(${a})`),
      fc.tuple(fc.constantFrom('G', 'V'), tie('run'), tie('run')).map(([name, a, b]) => `${name}(${a},${b})`),
      tie('run').map((inside) => `(${inside})`),
    ),
    run: sequence(tie('item'), 3),
  })).run;
}

const BODIES = {
  A: text(['F', 'k ## 1']),
  B: text(['G', '(', ')', ',']),
  F: text(['x', 'x', '#x', 'k ## x', 'x ## 1']),
  G: text(['x', 'y', '#y', 'x ## y']),
  V: text(['x', '__VA_ARGS__', '#__VA_ARGS__', '__VA_OPT__(k x)', ', ## __VA_ARGS__']),
};

export const PROGRAMS = fc
  .tuple(fc.record(BODIES), fc.array(text([], 2), { minLength: 3, maxLength: 3 }))
  .map(
    ([bodies, uses]) =>
      `${NAMES.map((name) => `#define ${name}${PARAMETERS[name]} ${bodies[name]}\n`).join('')}; ${uses.join(' ; ')} ;\n`,
  );
