/** Declarations whose qualifier, storage class or width depends on an option. */
import type { Context, Features } from './model.js';

/** Atomic arithmetic on a floating type would need a library. */
const qualifier = ({ pick, isInteger }: Context) => pick('volatile', isInteger ? '_Atomic' : 'volatile');

const update = ({ pick, n }: Context, object: string) =>
  pick(`${object}++;`, `${object} += get(${n()});`, `${object} = ${object} + ${n()};`, `${object} = get(${n()});`);

export const SPECIFIERS: Features = {
  'qualifier-line': (c) => ({
    client: `static ${c.either(c.pick(qualifier(c), qualifier(c), '_Thread_local'))} T @_count${c.pick('', ` = ${c.n()}`)};`,
    run: `${update(c, '@_count')}
      emit(@_count);`,
  }),

  'qualifier-macro': (c) => ({
    header: `${c.either(`#define @_SHARED ${qualifier(c)}`, '#define @_SHARED')}
      extern ${c.pick('@_SHARED T', 'T @_SHARED')} @_total;
      struct @_state { int id; @_SHARED T last; };`,
    library: `@_SHARED T @_total = ${c.n()};`,
    run: `static struct @_state state = { 1, ${c.n()} };
      ${update(c, '@_total')}
      ${update(c, 'state.last')}
      put(${c.pick('@_total + state.last', '@_total > state.last', 'state.last')});`,
  }),

  'qualifier-wrapper': (c) => ({
    header: c.either(
      `#define @_SYNC(type) ${c.isInteger ? '_Atomic(type)' : 'volatile type'}`,
      '#define @_SYNC(type) type',
    ),
    client: 'static @_SYNC(T) @_users;',
    run: `${update(c, '@_users')}
      emit(@_users);`,
  }),

  'storage-class': ({ either, pick, n }) => {
    const [header, storage] = pick(
      [either('#define @_LOCAL static', `#define @_LOCAL ${pick('', 'register')}`), '@_LOCAL'],
      ['', either('static')],
    );
    const [declarator, object] = pick(
      [`kept = ${n()}`, 'kept'],
      [`kept = (T)${n()} + 1`, 'kept'],
      [`kept = ${n()}, step = 1`, '(kept += step)'],
    );
    return {
      header,
      run: `${storage} T ${declarator};
        kept += 2;
        emit(${object});`,
    };
  },

  'constant-table': ({ either, pick, n }) => ({
    header: `${either(`#define @_ROM const ${pick('', '__attribute__((aligned(16)))', 'volatile')}`, '#define @_ROM')}
      extern @_ROM T @_curve[3];`,
    library: `@_ROM T @_curve[3] = { ${n()}, ${n()}, ${n()} };`,
    run: `@_ROM T top = @_curve[2];
      for (int i = 0; i < 3; i++) emit(top - @_curve[i]);`,
  }),

  'inline-linkage': ({ either, pick, n, expression }) => {
    const other = pick('inline', 'extern inline __attribute__((gnu_inline, always_inline))');
    return {
      header: `${either('#define @_INLINE static inline', `#define @_INLINE ${other}`)}
        @_INLINE T @_next(T t) { return ${expression('t')}; }`,
      library: other === 'inline' ? either('', 'extern T @_next(T t);') : '',
      run: `emit(@_next(${n()}));`,
    };
  },

  'bit-field': (c) => {
    const [header, member] = c.pick(
      ['', `T depth ${c.either(': 7')};`],
      ['', c.either('T depth : 7;', 'T depth;')],
      [c.either('#define @_BITS(n) : n', '#define @_BITS(n)'), 'T depth @_BITS(7);'],
    );
    return (
      c.isInteger && {
        header: `${header}
          struct @_node {
            ${member}
            T weight;
          };`,
        run: `struct @_node node = { ${c.n()}, ${c.n()} };
          ${update(c, 'node.depth')}
          emit(node.depth + node.weight);`,
      }
    );
  },
};
