/** Spells the directive with which one file includes another. */
import { dirname, relative, sep } from 'node:path';
import { asBytes } from '../encodings/encoding.js';
import type { SourceFile } from '../model.js';

/** The name is in UTF-8 whatever the encoding of `user`, since a compiler passes its bytes to the file system. */
export const includeOf = (header: string, user: SourceFile): string =>
  `#include "${asBytes(relative(dirname(user.path), header).replaceAll(sep, '/'))}"`;
