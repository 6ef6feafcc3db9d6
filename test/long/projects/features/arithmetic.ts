/** Everyday code, whose right spelling depends on the base that an option may change. */
import type { Features } from './model.js';

export const ARITHMETIC: Features = {
  arithmetic: ({ n, pick, expression }) => ({
    header: 'T @_blend(T a, T b);',
    library: `T @_blend(T a, T b) { return ${expression('a', 'b')}; }`,
    run: `T low = ${n()}, high = get(${n() + 70});
      emit(@_blend(low, high));
      put(${expression('low', 'high')});
      put(${pick('high + high + high > low', 'low - high < 0', '(high + high + high) / 2', '-low < high', 'low > -1')});
      high ${pick('+=', '-=', '*=')} ${pick('low', '3', 'low + 1')};
      emit(high);`,
  }),

  conversions: ({ n, pick }) => ({
    run: `T t = get(${n()});
      ${pick('int', 'long', 'unsigned', 'short')} wide = ${pick(300, 1000, -7, 20000)};
      put(${pick('t + wide', 't < wide', '(T)wide + t', 't == (T)wide', 't + 300', 't - 40000', 't * 0.1', 't / 4')});
      put(${pick('t < 300', 't > 2.5', '(int)t / 4', 'sizeof(t + t)', '(T)2.5 * t', 't + 1u', '(T)-1 > t', '(BASE)t / 4')});
      t = ${pick('wide', '(T)wide', 't * 1.5', 'wide / 3', 'wide > 0')};
      emit(t);`,
  }),

  bits: ({ isInteger, n, pick, either }) =>
    isInteger && {
      header: either(
        `#define @_MASK ${pick('0x0f', '0x0fu', '((T)0x0f)')}`,
        `#define @_MASK ${pick('0x1f0', '0x70UL', '(1 << 4)')}`,
      ),
      run: `T bits = get(${n()}), more = ${n()};
        bits ${pick('|= @_MASK', '&= ~@_MASK', '^= more', '<<= 2')};
        put(${pick('~bits', '(bits & @_MASK) == (T)0', 'more << 4 >> 2', '(bits | more) % 7', '~more >> 1', '!(bits & more)')});
        emit(bits);`,
    },

  buffers: ({ n, pick, either }) => ({
    header: `struct @_ring { T slots[${pick(4, 6)}]; int used; };
      T @_sum(const T *from, int count);`,
    library: `T @_sum(const T *from, int count)
      {
        T sum = 0;
        while (count-- > 0) ${pick('sum += *from++;', 'sum = sum + from[count];')}
        return sum;
      }`,
    run: `struct @_ring ring = ${pick(`{ { ${n()}, ${n()} }, 2 }`, '{ .used = 1 }', '{ 0 }')};
      ring.slots[ring.used++] = get(${n()});
      ${either(pick('__builtin_memset(ring.slots, 0, sizeof(T));', 'ring.slots[0]++;', '*ring.slots = ring.used;'))}
      emit(@_sum(${pick('ring.slots', '&ring.slots[0]')}, ring.used));
      put(sizeof ring);`,
  }),

  callbacks: ({ n, pick, either, expression }) => ({
    header: `struct @_driver { T (*read)(T); };
      extern const struct @_driver @_driver;`,
    library: `static T @_read(T t) { return ${expression('t')}; }
      ${either(`static T @_checked(T t) { return t ${pick('>', '!=')} 9 ? @_read(t) : 0; }`)}
      const struct @_driver @_driver = { ${either('@_checked', '@_read')} };`,
    run: `emit(@_driver.read(${n()}));`,
  }),

  'two-types': ({ n, pick, either }) => ({
    header: 'U @_elapsed(T from, T to);',
    library: `U @_elapsed(T from, T to) { return ${pick('to - from', '(U)(to - from)', 'to > from ? to - from : 0')}; }`,
    run: `T start = get(${n()});
      U wait = ${n()};
      T end = start + wait;
      ${either(pick('end += wait;', 'wait = wait * 2;', 'end = end + wait / 2;'))}
      put(@_elapsed(start, end));
      put(${pick('start - end < wait', 'end - start >= wait', 'start - wait', '(end + wait * 9) / 2')});`,
  }),
};
