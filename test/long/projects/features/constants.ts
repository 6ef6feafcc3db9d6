/** Constants that are mostly used as the type, and so might be given it, but whose name or value matters elsewhere. */
import type { Context, Features } from './model.js';

const number = ({ pick, n }: Context) => pick(`${n()}`, `${n()}`, `(${n()})`, `((T)${n()})`);

const typedUses = ({ pick, n }: Context, name: string) => `T t = ${name};
  emit(${name});
  emit(${pick(`t + ${name}`, `get(${n()}) == ${name} ? t : ${name}`, `${name}`)});`;

export const CONSTANTS: Features = {
  'overridden-default': (c) => {
    c.flags([`-D@_LIMIT=${c.pick('9', '100', '2.5', '7u')}`]);
    const define = `#define @_LIMIT ${number(c)}`;
    return {
      header: c.pick(
        `#ifndef @_LIMIT\n${define}\n#endif`,
        `#if !defined(@_LIMIT) && !defined(NO_DEFAULTS)\n${define}\n#endif`,
        `#ifdef @_LIMIT\n#define @_TUNED 1\n#else\n${define}\n#endif`,
        `#ifndef @_LIMIT\n#define @_STEP 1\n${define}\n#endif`,
        c.either('', define),
      ),
      run: `${typedUses(c, '@_LIMIT')}
        ${c.pick('', 'put(@_LIMIT / 2);')}`,
    };
  },

  'constant-in-arms': (c) => ({
    header: c.either(
      `#define @_DEPTH ${number(c)}`,
      c.pick(`#define @_DEPTH ${c.pick(number(c), '300', '(-1)', '2.5', '40000L')}`, `enum { @_DEPTH = ${c.n()} };`),
    ),
    run: `${typedUses(c, '@_DEPTH')}
      put(${c.pick('t < @_DEPTH', 't == @_DEPTH', '@_DEPTH / 2', 't + @_DEPTH')});`,
  }),

  'pasted-constant': (c) => {
    const isFlag = c.chance(0.5);
    if (isFlag) c.flags(['-D@_MODE=HIGH'], ['-D@_MODE=LOW']);
    return {
      header: `#define @_GAIN_LOW ${number(c)}
        #define @_GAIN_HIGH ${number(c)}
        ${isFlag ? '' : c.either('#define @_MODE HIGH', '#define @_MODE LOW')}
        #define @_PASTE(a, b) a##b
        #define @_JOIN(a, b) @_PASTE(a, b)
        #define @_GAIN(mode) @_GAIN_##mode`,
      run: `${typedUses(c, '@_GAIN_HIGH')}
        ${c.pick('put', 'emit')}(${c.pick('@_JOIN(@_GAIN_, @_MODE)', '@_JOIN(@_GAIN_, @_MODE)', '@_GAIN(HIGH)')});`,
    };
  },

  'stringified-constant': (c) => {
    const use = c.pick(
      'puts(@_TEXT(@_PORT));',
      'puts(@_QUOTE(@_PORT));',
      '@_SHOW(@_PORT);',
      '@_LOG("%s %g\\n", @_PORT);',
    );
    return {
      header: `#define @_PORT ${c.n()}
        #define @_QUOTE(x) #x
        #define @_TEXT(x) @_QUOTE(x)
        #define @_SHOW(x) (puts(#x), ${c.pick('put', 'emit')}(x))
        #define @_LOG_ONE(format, x) printf(format, #x, (double)(x))
        #define @_LOG(format, ...) @_LOG_ONE(format, ##__VA_ARGS__)`,
      run: `${typedUses(c, '@_PORT')}
        ${c.pick(use, c.either(use))}`,
    };
  },

  'constant-as-integer': (c) => {
    const use = c.pick(
      '#if @_SLOTS > 10\nputs("many");\n#endif',
      'char spare[@_SLOTS];\nput(sizeof spare);',
      'switch ((int)get(9)) {\ncase @_SLOTS: puts("full"); break;\ndefault: puts("room");\n}',
      'enum { last = @_SLOTS - 1 };\nput(last);',
      '_Static_assert(@_SLOTS > 1, "too few");',
      'put(@_SLOTS / 4 - 40);',
      'static const int slots = @_SLOTS;\nput(slots);',
    );
    const header = `#define @_SLOTS ${c.n()}`;
    const run = typedUses(c, '@_SLOTS');
    return c.chance(0.5)
      ? { header, run: `${run}\n${c.either(use)}` }
      : {
          header: `${header}\nvoid @_audit(void);`,
          library: `void @_audit(void)\n{${c.either(use)}}`,
          run: `${run}\n@_audit();`,
        };
  },

  'derived-constant': (c) => ({
    header: `#define @_UNIT ${number(c)}
      ${c.either(`#define @_SPAN ${c.pick('(@_UNIT * 3)', '@_UNIT', '(@_UNIT + @_UNIT)')}`, `#define @_SPAN ${c.pick('(@_UNIT / 4)', '64', '(@_UNIT - 40)')}`)}`,
    client: `static const T @_initial = ${c.pick('@_UNIT', '@_UNIT + 1')};`,
    run: `${typedUses(c, '@_UNIT')}
      emit(@_initial);
      ${c.pick('put(@_SPAN);', 'put(t > @_SPAN);', 'put(t + @_SPAN);')}`,
  }),

  'redefined-constant': (c) => ({
    header: `#define @_RETRIES ${number(c)}`,
    client: c.either(`#undef @_RETRIES\n#define @_RETRIES ${c.pick('1', '100', '1.5')}`),
    run: typedUses(c, '@_RETRIES'),
  }),

  'private-constant': (c) => ({
    header: 'double @_clip(double x);',
    library: `#define @_CEILING ${c.pick('0.95', '1000')}
      double @_clip(double x) { return x > @_CEILING ? @_CEILING : x; }`,
    client: `#define @_CEILING ${number(c)}`,
    run: `${typedUses(c, '@_CEILING')}
      put(@_clip(2000));`,
  }),
};
