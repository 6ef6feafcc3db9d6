/** Headers that an option chooses between, or that are included more than once. */
import type { Context, Features } from './model.js';

/** Includes one of two headers of the same name: under an `#if`, through a macro, or by the search path. */
function eitherPort({ either, flags, pick }: Context): string {
  return pick(
    () => either('#include "@_posix/@_port.h"', '#include "@_bare/@_port.h"'),
    () => `${either('#define @_PORT_H "@_posix/@_port.h"', '#define @_PORT_H "@_bare/@_port.h"')}#include @_PORT_H`,
    () => {
      flags(['-D@_PORT_H="@_posix/@_port.h"'], ['-D@_PORT_H="@_bare/@_port.h"']);
      return '#include @_PORT_H';
    },
    () => {
      flags(['-I@_posix'], ['-I@_bare']);
      return '#include "@_port.h"';
    },
  )();
}

const ports = ([posix, bare]: string[]) => ({ '@_posix/@_port.h': posix, '@_bare/@_port.h': bare });

export const HEADERS: Features = {
  'port-function': (c) => ({
    header: eitherPort(c),
    files: ports(
      c.shuffled([
        `static inline T @_now(void) { return ${c.n()}; }`,
        `static inline T @_now(void) { T t = get(${c.n()}); return t + 1; }`,
        `static inline ${c.pick('int', 'BASE')} @_now(void) { return ${c.n()}; }`,
        `#define @_now() ${c.pick('0', '((T)3)', 'get(4)')}`,
      ]),
    ),
    run: `T start = @_now();
      put(${c.pick('@_now() - start', '@_now() > 9', '@_now() / 4')});
      emit(start);`,
  }),

  'port-constant': (c) => ({
    header: eitherPort(c),
    files: ports(
      c.shuffled([`${c.n()}`, `((T)${c.n()})`, c.pick('1000', '2.5', '64u')]).map((value) => `#define @_HZ ${value}`),
    ),
    run: `T period = @_HZ;
      emit(@_HZ);
      emit(period + @_HZ);
      put(${c.pick('period < @_HZ', '@_HZ / 4')});`,
  }),

  'port-struct': (c) => ({
    header: eitherPort(c),
    files: ports(
      c
        .shuffled(['T count; int mode;', 'int mode; T count;', 'volatile T count; char mode;', 'unsigned count, mode;'])
        .map((members) => `struct @_regs { ${members} };`),
    ),
    run: `struct @_regs regs = ${c.pick('{ 3, 4 }', '{ .count = 3 }')};
      regs.count += get(${c.n()});
      emit(regs.count);
      put(regs.mode);`,
  }),

  'template-header': ({ either, pick, n }) => ({
    files: {
      '@_mean.h': `static inline @_ITEM @_NAME(@_ITEM a, @_ITEM b) { return ${pick('(a + b) / 2', 'a < b ? a : b')}; }
        #undef @_ITEM
        #undef @_NAME`,
    },
    client: `#define @_ITEM T
      #define @_NAME @_mean
      #include "@_mean.h"
      ${either(`#define @_ITEM ${pick('int', 'double')}\n#define @_NAME @_plain_mean\n#include "@_mean.h"`)}`,
    run: `emit(@_mean(get(${n()}), 100));
      ${either('put(@_plain_mean(301, 4));')}`,
  }),

  'optional-module': ({ either, pick, n, expression }) => ({
    files: { '@_stats.h': `void @_record(T t);\nextern T @_peak;` },
    header: either('#include "@_stats.h"', `#define @_record(t) ${pick('((void)0)', '((void)(t))')}\n#define @_peak 0`),
    library: either('T @_peak;\nvoid @_record(T t) { if (t > @_peak) @_peak = t; }'),
    run: `T t = get(${n()});
      @_record(${expression('t')});
      ${pick('emit(@_peak);', 'put(@_peak > t);', 'put(@_peak);')}
      emit(t);`,
  }),
};
