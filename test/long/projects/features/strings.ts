/** Macros that print the text of their argument. None is an assertion, whatever its name, so the text must stay. */
import type { Features } from './model.js';

export const STRINGS: Features = {
  'printed-argument': ({ either, pick, n, expression }) => {
    const name = pick('@_SHOW', '@_DUMP', '@_ASSERT_LINE', '@_check_expected', '@_VERIFY');
    const sink = pick('put', 'emit');
    const loud = pick(
      `#define ${name}(x) (puts(#x), ${sink}(x))`,
      `#define ${name}(...) do { puts(#__VA_ARGS__); ${sink}(__VA_ARGS__); } while (0)`,
      `#define ${name}(x) printf("%s is %g\\n", #x, (double)(x))`,
    );
    return {
      header: pick(loud, either(loud, `#define ${name}(x) ${pick(`${sink}(x)`, '((void)(x))', 'puts(#x)')}`)),
      run: `T t = get(${n()}), limit = ${n()};
        ${name}(${pick('t', `${n()}`)});
        ${name}(${pick(expression('t', 'limit'), 't < limit')});
        emit(t + limit);`,
    };
  },

  'forwarded-argument': ({ either, pick, n }) => ({
    header: `#define @_QUOTE(x) #x
      #define @_NOTE(text, x) (puts(text), put(x))
      #define @_TWICE(t) ((t) + (t))
      ${either('#define @_WATCH(x) @_NOTE(@_QUOTE(x), x)', `#define @_WATCH(x) @_NOTE(${pick('#x', '"?"')}, x)`)}`,
    run: `T t = get(${n()});
      emit(@_TWICE(t));
      @_WATCH(${pick('t', 't + 1', '@_TWICE(t)', 'get(3)')});`,
  }),

  'looked-up-by-name': ({ either, pick, n }) => {
    const name = pick('@_expect', '@_assert_param', '@_bind');
    const use = `${name}(${pick('speed', 'motor.speed')});`;
    const signature = `void @_register(const char *name, ${pick('long', 'T')} value)`;
    return {
      header: `${signature};
        #define ${name}(x) @_register(#x, x)`,
      library: `${signature} { puts(name); put(value); }`,
      run: `struct { T speed; } motor = { ${n()} };
        T speed = motor.speed + 1;
        ${pick(use, either(use))}
        emit(speed);`,
    };
  },

  'counted-check': ({ either, pick, n }) => {
    const name = pick('@_CHECK', '@_EXPECT', '@_ASSERT');
    return {
      header: either(
        `#define ${name}(test) printf("%s: %s\\n", (test) ? "ok" : "not ok", #test)`,
        `#define ${name}(test) ((void)(test))`,
      ),
      run: `T t = get(${n()});
        ${name}(${pick('t', `t == ${n()}`, 't + 1 > t', 'get(2) < t')});`,
    };
  },
};
