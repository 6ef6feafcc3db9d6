/** Macros whose body depends on an option, or that serve the type and plain numbers alike. */
import type { Features } from './model.js';

export const MACROS: Features = {
  'macro-or-function': ({ either, pick, n }) => {
    const body = pick('(t) + 1', '(t) * 2', '(t) > 9 ? (t) : 9', '(t)');
    const signature = `${pick('T', 'T', 'long')} @_adjust(${pick('T', 'T', 'int')} t)`;
    return {
      header: either(`#define @_adjust(t) (${body})`, `${signature};`),
      library: either('', `${signature} { return ${body.replaceAll('(t)', 't')}; }`),
      run: `T t = get(${n()});
        ${pick('emit(@_adjust(t));', 't = @_adjust(t);', 'put(@_adjust(t) + t);')}
        put(@_adjust(${pick('t', `${n()}`, 't + 1')}));`,
    };
  },

  'other-body': ({ either, pick, n, shuffled }) => {
    const [first, second] = shuffled([
      '(t)',
      '((t) * 2)',
      '((t) / 4.0)',
      '((T)((t) + 1))',
      '0',
      '((t) > 9)',
      'get(t)',
      '((long)(t))',
    ]);
    return {
      header: either(`#define @_SCALE(t) ${first}`, `#define @_SCALE(t) ${second}`),
      run: `T t = get(${n()}), scaled = @_SCALE(t);
        emit(scaled);
        put(@_SCALE(t) ${pick('+', '-', '<', '*')} t);
        ${pick('', `put(@_SCALE(${n()}));`, 'emit(@_SCALE(t + 1));')}`,
    };
  },

  'dropped-argument': ({ either, pick, n, expression }) => ({
    header: either(
      `#define @_TRACE(...) ${pick('put(__VA_ARGS__)', 'emit(__VA_ARGS__)', 'printf("%g\\n", (double)(__VA_ARGS__))')}`,
      `#define @_TRACE(...) ${pick('((void)0)', 'do { } while (0)', '((void)sizeof(__VA_ARGS__))', '((void)(__VA_ARGS__))')}`,
    ),
    run: `T t = get(${n()});
      @_TRACE(${expression('t')});
      @_TRACE(${pick('t', 't++', `${n()}`)});
      emit(t);`,
  }),

  'generic-macro': ({ either, eitherToo, pick, n }) => ({
    header: either(
      '#define @_MAX(a, b) ((a) > (b) ? (a) : (b))',
      `#define @_MAX(a, b) ${pick('({ __typeof__(a) a_ = (a); __typeof__(b) b_ = (b); a_ > b_ ? a_ : b_; })', '((b) < (a) ? (a) : (b))')}`,
    ),
    run: `T a = get(${n()}), b = ${n()};
      emit(@_MAX(a, b));
      emit(@_MAX(a, ${pick('b + 1', `${n()}`)}));
      ${eitherToo(`put(@_MAX(${pick('-3, 2', '2.5, 1', '300, 7', 'a, 40.5')}));`)}`,
  }),

  'accessor-macro': ({ either, eitherToo, pick, n }) => ({
    header: `struct @_item { T own; ${pick('T', 'T', 'int', 'BASE')} shared[2]; };
      ${either('#define @_VALUE(item) ((item)->own)', '#define @_VALUE(item) ((item)->shared[1])')}
      #define @_HALF(t) ((t) / 2)`,
    run: `struct @_item item = { ${n()}, { ${n()}, ${n()} } };
      T t = get(${n()});
      @_VALUE(&item) ${pick('= t', '+= t', '= 4', '*= 2')};
      emit(@_VALUE(&item));
      emit(@_HALF(t) + @_HALF(t + 1));
      ${eitherToo(`put(@_HALF(${pick('-9', '301', '7.5')}));`)}`,
  }),

  'variable-or-constant': ({ either, pick, n }) => ({
    header: `extern T @_setting;
      ${either(`#define @_RATE ${pick('@_setting', 'get(7)', '(@_setting + 1)')}`, `#define @_RATE ${pick(`${n()}`, `((T)${n()})`, `${n()}u`)}`)}`,
    library: `T @_setting = ${n()};`,
    run: `T rate = @_RATE;
      emit(${pick('rate + @_RATE', '@_RATE', 'rate * @_RATE')});
      put(${pick('@_RATE / 4', 'rate < @_RATE', '@_RATE - 40')});`,
  }),

  'statement-macro': ({ either, pick, n }) => ({
    header: `${either('#define @_FAIL(code) do { put(code); return code; } while (0)', `#define @_FAIL(code) return ${pick('code', '(code)', '0')}`)}
      T @_open(T size);`,
    library: `T @_open(T size)
      {
        if (size > 40) @_FAIL(${n()});
        if (size < 10) @_FAIL(${pick('size', 'size + 1')});
        return size;
      }`,
    run: `emit(@_open(50));
      emit(@_open(get(3)));`,
  }),

  'renamed-function': ({ either, pick, n }) => ({
    header: `T @_exact(T t);
      static inline ${pick('T', 'int', 'BASE')} @_rough(${pick('T', 'int', 'double')} t) { return t / 2; }
      ${either('#define @_round @_exact', pick('#define @_round @_rough', '#define @_round(t) @_rough(t)'))}`,
    library: 'T @_exact(T t) { return t + 1; }',
    run: `T t = @_round(get(${n()}));
      emit(@_round(t) + t);`,
  }),
};
