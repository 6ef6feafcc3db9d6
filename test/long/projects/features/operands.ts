/** Operands, members and parameters whose type depends on an option. */
import type { Context, Features } from './model.js';

const twoTypes = ({ shuffled }: Context) =>
  shuffled(['T', 'BASE', 'int', 'unsigned', 'float', 'long', 'unsigned char']);

export const OPERANDS: Features = {
  factor: (c) => {
    const [first, second] = c.shuffled(['int', c.pick('float', 'double'), c.pick('unsigned', 'long', 'short')]);
    return {
      header: `${c.either(`typedef ${first} @_ratio;`, `typedef ${second} @_ratio;`)}
        T @_grow(T t);`,
      library: `static @_ratio @_growth = (@_ratio)2.5;
        T @_grow(T t) { return ${c.pick('t * @_growth * 2', 't * @_growth + t', '(t + @_growth) * 2', 't / @_growth * 4', '@_growth * t')}; }`,
      run: `emit(@_grow(${c.pick(7, 9, 13)}));`,
    };
  },

  'operand-type': (c) => {
    const [first, second] = twoTypes(c);
    const declare = c.pick(
      () => c.either(`static ${first} @_bias = 40;`, `static ${second} @_bias = 40;`),
      () => `${c.either(`typedef ${first} @_word;`, `typedef ${second} @_word;`)} static @_word @_bias = 40;`,
      () => `${c.either(`#define @_WORD ${first}`, `#define @_WORD ${second}`)} static @_WORD @_bias = 40;`,
      () => `static ${c.either(first, second)} @_bias = 40;`,
    );
    return {
      client: declare(),
      run: `T t = get(${c.n()});
        put(${c.pick('t - @_bias', 't - @_bias < 0', '@_bias / t', 't < @_bias', '(t + @_bias) / 4')});
        ${c.pick('t += @_bias;', 't = @_bias;', '@_bias = t;', 't = t + @_bias;')}
        emit(t);`,
    };
  },

  'result-type': (c) => {
    const [first, second] = twoTypes(c);
    const signature = (end: string) =>
      c.either(`${first} @_read(${second} from)${end}`, `${second} @_read(${first} from)${end}`);
    return {
      header: signature(';'),
      library: `${signature('')}{\nreturn from + 1;\n}`,
      run: `T t = @_read(${c.pick(`${c.n()}`, `get(${c.n()})`)});
        put(${c.pick('@_read(t) / 4', 't - @_read(t)', '@_read(3) > t')});`,
    };
  },

  'member-type': (c) => ({
    header: `struct @_packet {
        int kind;
        ${c.either('T length;', `${c.pick('unsigned char', 'long', 'BASE')} length;`)}
      };`,
    run: `${c.pick('', 'static')} struct @_packet packet = ${c.pick(`{ 1, ${c.n()} }`, `{ .length = ${c.n()} }`)};
      packet.length ${c.pick('+=', '=')} get(${c.n()});
      emit(packet.length);`,
  }),

  'pointer-target': (c) => ({
    header: `${c.either('typedef T @_cell;', `typedef ${c.pick('int', 'BASE', 'double')} @_cell;`)}
      void @_fill(@_cell *to, T with);`,
    library: 'void @_fill(@_cell *to, T with) { to[0] = with; to[1] = to[0] + 1; }',
    run: `@_cell cells[2];
      @_fill(cells, ${c.n()});
      emit(cells[1]);`,
  }),

  'literal-suffix': ({ either, pick, n }) => ({
    header: either('#define @_C(n) n', `#define @_C(n) ${pick('n##u', 'n##L', 'n##.5', '((T)n)')}`),
    run: `T t = @_C(${n()});
      put(${pick('t - @_C(40)', 't / @_C(4)', 't < @_C(20)')});
      emit(${pick('(t + @_C(3)) * 2', 't + @_C(3)', '@_C(3)')});`,
  }),
};
