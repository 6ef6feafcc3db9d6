/** Plain declarations that carry the type, for `--spread` to retype. */
import type { Features } from './model.js';

export const PLAIN: Features = {
  'several-declarators': ({ either, pick, shuffled, n }) => {
    const [header, specifier] = pick(
      ['', ''],
      ['', either(pick('static', 'static', 'volatile'))],
      [either(`#define @_KEEP ${pick('static', 'volatile')}`, '#define @_KEEP'), '@_KEEP'],
      ['', 'static'],
    );
    return {
      header,
      run: `${specifier} BASE ${shuffled(['when', 'calls = 0', pick('spare[2] = { 1, 2 }', 'spare[] = { 3 }')]).join(', ')};
        when = get(${n()});
        emit(when);
        emit(when);
        put(++calls + spare[0]++);`,
    };
  },

  'declarator-attribute': ({ either, pick, n }) => {
    const attribute = '__attribute__((cleanup(@_release)))';
    const lock = pick(`${attribute} lock = 1`, `lock ${attribute} = 1`, '@_GUARD lock = 1', 'lock @_GUARD = 1');
    return {
      header: `static inline void @_release(BASE *lock) { printf("released %d\\n", (int)*lock); }
        ${either(`#define @_GUARD ${attribute}`, '#define @_GUARD')}`,
      run: `${pick('', '__attribute__((unused))')} BASE when = get(${n()}), ${lock}, tries = 2;
        emit(when);
        put(lock * tries);`,
    };
  },

  'plain-function': ({ either, pick, n }) => {
    const signature = 'BASE @_later(BASE from, int steps)';
    return {
      header: `${either(`#define @_API ${pick('extern', '__attribute__((visibility("hidden")))')}`, '#define @_API')}
        @_API ${pick(signature, 'BASE @_later(BASE, int)', `${signature}, @_count(void)`)};`,
      library: `${signature}
        {
          emit(from);
          ${either(pick('from += steps;', 'put(from / 4);', 'if (!from) return 1;'))}
          return steps ? from : get(1);
        }`,
      run: `emit(@_later(get(${n()}), 2));
        ${pick('', either(`put(@_later(${n()}, 1));`))}`,
    };
  },

  'plain-member': ({ either, pick, n }) => ({
    header: `struct @_ship {
        ${pick('BASE heading, crew;', `${either('volatile')} BASE heading, crew;`, either('BASE heading, crew;', 'long heading, crew;'), `BASE heading, ${either('spare,')} crew;`)}
      };
      void @_steer(struct @_ship *ship, T to);`,
    library: 'void @_steer(struct @_ship *ship, T to) { emit(ship->heading); ship->heading = to; }',
    run: `static struct @_ship ship = ${pick(`{ .heading = ${n()}, .crew = 3 }`, `{ ${n()}, 3 }`)};
      @_steer(&ship, ${n()});
      emit(ship.heading);
      put(ship.crew++);`,
  }),

  'plain-global': ({ either, pick, n }) => {
    const specifier = pick('', either('_Thread_local'), either('volatile'));
    return {
      header: `extern ${specifier} BASE @_last, @_calls;
        void @_note(T t);`,
      library: `${specifier} BASE @_calls, @_last${pick('', ` = ${n()}`)};
        void @_note(T t) { emit(@_last); @_last = t; @_calls++; }`,
      run: `@_note(${n()});
        emit(@_last);
        ${either(pick('put(@_last * 2);', '@_last = 0;', 'put(sizeof @_last);'))}
        put(@_calls);`,
    };
  },

  'plain-in-another-arm': ({ either, pick, n }) => ({
    client: `static inline void @_clamp(BASE *n) { if (*n > 9) *n = 9; }
      #define @_PRINT(x) (puts(#x), put(x))`,
    run: `${pick('BASE held;', either('BASE held;', `${pick('long', 'double', 'unsigned char')} held;`))}
      held = get(${n()});
      emit(held);
      ${either(pick('@_clamp(&held);', '@_PRINT(held);', 'held = held * 3 / 2;', 'put(_Generic(held, BASE: 1, default: 2));'))}
      emit(held);`,
  }),

  'plain-loop': ({ pick, n }) => ({
    run: `${pick('', '{ int T = 2; put(T); }')}
      for (BASE at = get(${n()}), round = 0; round < 2; round++) {
        ${pick('BASE copy = at;', 'const BASE copy = at, *view = &copy;\nput(*view);')}
        emit(at);
        emit(copy);
      }`,
  }),

  'plain-standalone-header': ({ either, pick, n }) => ({
    files: { '@_queue.h': `#ifndef @_QUEUE_H\n#define @_QUEUE_H\nBASE @_swap(BASE next);\n#endif` },
    library: `#include "@_queue.h"
      BASE @_swap(BASE next)
      {
        static BASE held${pick('', ` = ${n()}`)};
        BASE old = held;
        held = next;
        return old;
      }`,
    client: pick('#include "@_queue.h"', either('#include "@_queue.h"', 'extern BASE @_swap(BASE);')),
    run: `emit(@_swap(get(${n()})));
      emit(@_swap(get(${n()})));`,
  }),
};
