/** Under the linker's `--wrap=f`, a call of `f` reaches `__wrap_f`, and a call of `__real_f` reaches `f`. */

/** The `f` of all three names. */
export const wrappedName = (name: string): string => name.replace(/^__(?:wrap|real)_/, '');

/** The three names, given any of them. They must have one calling convention. */
export const namesUnderWrap = (name: string): string[] =>
  ['', '__wrap_', '__real_'].map((prefix) => prefix + wrappedName(name));
