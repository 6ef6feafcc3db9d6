/** Tables, members and functions that macros make. */
import type { Features } from './model.js';

const eachOf = (table: string, body: string) =>
  `for (unsigned i = 0; i < sizeof ${table} / sizeof ${table}[0]; i++) ${body}`;

export const TABLES: Features = {
  'one-element-or-two': ({ either, pick, n }) => ({
    header: either(
      `#define @_PAIR(low, high) ${pick('(low) + (high) * 2', '((low) + (high))', 'low')}`,
      '#define @_PAIR(low, high) (low), (high)',
    ),
    client: `static const T @_words[] = {
        @_PAIR(${n()}, ${n()}),
        ${pick(`@_PAIR(${n()}, ${n()})`, `${n()}`)},
      };`,
    run: eachOf('@_words', 'emit(@_words[i]);'),
  }),

  'one-element-or-none': ({ either, pick, n }) => {
    const [some, none, use] = pick(
      ['@_EXTRA(n) n,', '@_EXTRA(n)', `@_EXTRA(${n()}) ${n()}`],
      [`@_EXTRA , ${n()}`, '@_EXTRA', `${n()} @_EXTRA`],
      [`@_EXTRA ${n()}, ${n()}`, `@_EXTRA ${n()}`, '@_EXTRA'],
    );
    return {
      header: either(`#define ${some}`, `#define ${none}`),
      run: `${pick('', 'static')} const T steps[] = { ${n()}, ${use} };
        ${eachOf('steps', 'emit(steps[i]);')}`,
    };
  },

  'row-macro': ({ either, pick, n }) => ({
    header: `struct @_row { ${either('const char *name;')} T cost; int weight; };
      ${either(
        `#define @_ROW(id, n) ${pick('{ #id, n, 1 }', '{ .name = #id, .cost = (n) }', '{ #id, n, n }')}`,
        `#define @_ROW(id, n) ${pick('{ n, 1 }', '{ .cost = (n) * 2 }', '{ 0, n }')}`,
      )}`,
    client: `static const struct @_row @_rows[] = { @_ROW(idle, ${n()}), @_ROW(busy, ${pick(`${n()}`, `(T)${n()}`, `${n()} + 1`)}) };`,
    run: eachOf('@_rows', `{${either('puts(@_rows[i].name);')}put(@_rows[i].cost + @_rows[i].weight);\n}`),
  }),

  'x-macro': ({ either, pick, n }) => ({
    header: `#define @_SLOW ${n()}
      ${either(`#define @_MORE(X) X(turbo, ${n()})`, '#define @_MORE(X)')}
      #define @_MODES(X) X(slow, @_SLOW) X(fast, ${n()}) @_MORE(X)
      #define @_AS_ID(name, cost) @_##name${pick('', ' = (cost)')},
      enum { @_MODES(@_AS_ID) };`,
    client: `#define @_AS_COST(name, cost) ${pick('cost,', '(T)(cost),', '(cost) + 1,')}
      #define @_AS_TEXT(name, cost) ${pick('#name', '#name "=" #cost')},
      #define @_AS_TERM(name, cost) + cost
      static const T @_costs[] = { @_MODES(@_AS_COST) };
      static const char *const @_names[] = { @_MODES(@_AS_TEXT) };
      static const T @_total = 0 ${pick('@_MODES', '@_MORE')}(@_AS_TERM);`,
    run: `${eachOf('@_costs', 'emit(@_costs[i]);')}
      ${eachOf('@_names', 'puts(@_names[i]);')}
      emit(@_total);
      emit(@_SLOW);`,
  }),

  'x-file': ({ either, pick, n }) => {
    const expand = (body: string) =>
      `#define @_FIELD(type, name, initial) ${body}\n#include "@_fields.def"\n#undef @_FIELD`;
    return {
      files: {
        '@_fields.def': `@_FIELD(T, timeout, ${n()})
          ${either(`@_FIELD(${pick('T', 'int', 'double')}, backoff, ${n()})`)}
          @_FIELD(${pick('T', 'T', 'int')}, window, ${n()})`,
      },
      header: `struct @_settings {\n${expand('type name;')}\n};`,
      run: `struct @_settings settings = {\n${expand(pick('initial,', '.name = initial,'))}\n};
        settings.timeout += get(1);
        ${expand(pick('puts(#name); put(settings.name);', 'put(settings.name > initial);'))}`,
    };
  },

  'function-maker': ({ either, pick, n }) => ({
    client: `#define @_COUNTER(type, name) \\
        static type @_##name##_value = ${n()}; \\
        static type @_bump_##name(type by) { return @_##name##_value ${pick('+= by', '= by + 1')}; }
      @_COUNTER(T, sent)
      ${either(`@_COUNTER(${pick('T', 'int', 'double')}, lost)`)}`,
    run: `emit(@_bump_sent(${n()}));
      ${either(`put(@_bump_lost(get(${n()})));`)}`,
  }),
};
