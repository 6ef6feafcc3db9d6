import { dirname, relative, sep } from 'node:path';
import { asBytes } from '../encodings/encoding.js';
import type { SourceFile } from '../model.js';

/** The directive with which `user` includes a header. A compiler gives the file system the name's bytes as they stand. */
export const includeOf = (header: string, user: SourceFile): string =>
  `#include "${asBytes(relative(dirname(user.path), header).replaceAll(sep, '/'))}"`;
