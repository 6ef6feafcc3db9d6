/** Tells a name for a width or a representation, such as `u8`, from a name for a meaning, such as `port`. */

const MODIFIERS = '(?:u|s|un|signed|unsigned|small|big|fast|least|long|short|max|native)*';
const SIZE = '(?:8|16|24|32|64|128)';

/** Endings that name a width after any prefix: `sqlite3_int64`, `duk_small_uint_t`, `cJSON_bool`. */
const CLEAR = new RegExp(
  `^(?:${MODIFIERS}(?:int|long|char|wchar|short|signed|unsigned)(?:fast|least)?(?:${SIZE}|ptr|max)?(?:fast|least)?[fpus]?` +
    `|(?:[usif]|[us]i|float|real|u?bits?|u?word)${SIZE}[us]?|\\w{2,}(?:long|short)|bool|boolean)$`,
);

/** Endings that name one only after a library's short prefix: `lu_byte` and `z_size_t`, but not `file_size`. */
const LIKELY = new RegExp(
  `^${MODIFIERS}(?:byte|octet|[dq]?word|float|double|flt|dbl|real|scalar|size|ptrdiff|ptr|pointer|void|str|off)${SIZE}?(?:fast|least)?[fpc]*$`,
);

/** Words that name a width only if they are the whole name: `number`, but not `line_number`. */
const ALONE =
  /^(?:integer|number|logical|u?base(?:type)?|bit[us]|u(?:ch|sh|lg)f?|[a-z]?bool(?:ean)?|(?:g|gl|q|j|cl)u?(?:int|long|short|char|byte|float|double|size)\d*)$/;

/** The type of a container's length, such as `darray_size_t`, is a width too. */
const CONTAINER =
  /(?:vec|vector|array|list|buf|buffer|str|string|map|table|set|queue|deque|stack|heap)s?(?:size|len|length)$/;

const LONGEST_PREFIX = 3;

/** The words of a name, in lower case and without a final `_t`. */
export function wordsOf(name: string): string[] {
  const words = name
    .replace(/([a-z\d])([A-Z])/g, '$1_$2')
    .toLowerCase()
    .split('_')
    .filter((word) => word !== '');
  return words.length > 1 && /^(?:t|type)$/.test(words.at(-1)!) ? words.slice(0, -1) : words;
}

/** Whether one name is the other with a mark for signed, unsigned or double: `tag_t` and `stag_t`. */
export function differInWidthOnly(a: string, b: string): boolean {
  const [x, y] = [wordsOf(a), wordsOf(b)];
  const stems = (word: string) => [word, word.replace(/^[sud](?=...)/, ''), word.replace(/^[su]d(?=...)/, '')];
  return x.length === y.length && x.every((word, i) => stems(word).some((stem) => stems(y[i]!).includes(stem)));
}

export function namesWidth(name: string): boolean {
  const words = wordsOf(name);
  if (ALONE.test(words.join('')) || CONTAINER.test(words.join(''))) return true;
  return words.some((_, index) => {
    const rest = words.slice(index).join('');
    return CLEAR.test(rest) || (LIKELY.test(rest) && words.slice(0, index).join('').length <= LONGEST_PREFIX);
  });
}
