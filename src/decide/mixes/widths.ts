/** Tells a name for a width or a representation, such as `u8`, from a name for a meaning, such as `port`. */

const MODIFIERS = '(?:u|s|un|signed|unsigned|small|big|fast|least|long|short|max|native)*';
const SIZE = '(?:8|16|24|32|64|128)';

/** These name a width after any prefix: `sqlite3_int64`, `duk_small_uint_t`, `cJSON_bool`. */
const CLEAR = new RegExp(
  `^(?:${MODIFIERS}(?:int|long|char|wchar|short|signed|unsigned)(?:fast|least)?(?:${SIZE}|ptr|max)?(?:fast|least)?[fp]?` +
    `|(?:[usif]|[us]i|float|real|u?bits?|u?word)${SIZE}|bool|boolean)$`,
);

/** These do so only after a library's short prefix: `lu_byte` and `z_size_t`, but not `status_byte` or `file_size`. */
const LIKELY = new RegExp(
  `^${MODIFIERS}(?:byte|octet|[dq]?word|float|double|flt|dbl|real|scalar|size|ptrdiff|ptr|pointer|void|str|off)${SIZE}?(?:fast|least)?[fpc]*$`,
);

/** These do so only on their own. */
const ALONE =
  /^(?:integer|number|logical|u(?:ch|sh|lg)f?|[a-z]?bool(?:ean)?|(?:g|gl|q|j|cl)u?(?:int|long|short|char|byte|float|double|size)\d*)$/;

const LONGEST_PREFIX = 3;

export function namesWidth(name: string): boolean {
  const words = name
    .replace(/([a-z\d])([A-Z])/g, '$1_$2')
    .toLowerCase()
    .split('_')
    .filter((word) => word !== '');
  if (words.length > 1 && /^(?:t|type)$/.test(words.at(-1)!)) words.pop();
  if (ALONE.test(words.join(''))) return true;
  return words.some((_, index) => {
    const rest = words.slice(index).join('');
    return CLEAR.test(rest) || (LIKELY.test(rest) && words.slice(0, index).join('').length <= LONGEST_PREFIX);
  });
}
