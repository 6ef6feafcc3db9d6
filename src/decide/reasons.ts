/** Why a declaration keeps its base type, as the user is told. */
export const REASONS = {
  'bit-field': 'a bit-field cannot be a struct',
  atomic: 'atomic operations work on scalars',
  main: 'the signature of main is fixed',
  'array-parameter': 'an array parameter is a pointer, and a struct would be a copy',
  string: 'only an array of characters can be initialised by a string',
  'old-style': 'the function is also used without a prototype',
  external: 'the function is defined outside the project, so its calling convention must not change',
  signature: 'its type must stay compatible with one that uses the base',
  'shared-text': 'it is used by text that also serves other types',
  'quoted-text': 'a macro makes a string or a name of text that uses it, and that text must not change',
  'macro-stands-in': 'elsewhere a macro stands in for the function',
  attribute: 'an attribute, qualifier or asm label bears on it, and is not known to suit a struct',
  constant: 'the compiler needs to see its value, which it does not through a struct',
  pragma: 'a pragma bears on it, and is not known to suit a struct',
  varies: 'in another configuration it has another type',
  elements: 'in another configuration its initialiser has other elements',
  'c++': 'an inline function in a header could make the struct only with a compound literal, which C++ lacks',
  counter: 'it only counts, and never meets another value of the type',
  order: 'it meets a call that may change one of the operands, and compilers would evaluate structs in another order',
};

export type RawReason = keyof typeof REASONS;
