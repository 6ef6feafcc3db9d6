/** `git apply` patches a file in the form that the repository stores, which its attributes can set apart from the one on disk. */
import { isUtf8 } from 'node:buffer';
import { decode, decodeWith, isUtf16 } from '../../project/encodings/encoding.js';
import { askGit, repositoryOf } from '../../base/system/git.js';
import { displayPath, orElse } from '../../base/system/paths.js';
import type { FileChange } from './changes.js';

/** The names of iconv that `TextDecoder` knows by another. */
const LABELS: Readonly<Record<string, string>> = { cp932: 'shift_jis', cp936: 'gbk', cp949: 'euc-kr', cp950: 'big5' };

const mayDiffer = ({ before }: FileChange): boolean =>
  before !== undefined && (before.includes('$Id:') || before.includes(0) || !isUtf8(before));

function asUtf8(bytes: Buffer, encoding: string): Buffer {
  const file = decode(bytes);
  if (isUtf16(file.storage?.encoding)) return Buffer.from(file.text, 'latin1');
  if (/^(iso-?8859-1|latin-?1)$/.test(encoding)) return Buffer.from(bytes.toString('latin1'));
  // An encoding that is not known here leaves the patch in the file's own bytes.
  return orElse(() => Buffer.from(decodeWith(LABELS[encoding] ?? encoding, bytes)), bytes);
}

function stored(bytes: Buffer, ident: string, encoding: string): Buffer {
  const text = /^(unspecified|unset|set|utf-?8|)$/.test(encoding) ? bytes : asUtf8(bytes, encoding);
  return ident === 'set' ? Buffer.from(text.toString('latin1').replace(/\$Id:[^$\n]*\$/g, '$$Id$$'), 'latin1') : text;
}

export function asStored(root: string, changes: readonly FileChange[]): FileChange[] {
  const repository = repositoryOf(root);
  const candidates = changes.filter(mayDiffer);
  if (repository === undefined || candidates.length === 0) return [...changes];
  const names = candidates.map(({ path }) => `${displayPath(repository, path)}\0`).join('');
  // For each file and attribute: the file, the attribute and its value.
  const question = ['check-attr', '-z', '--stdin', 'ident', 'working-tree-encoding'];
  const fields = askGit(repository, question, names)?.split('\0');
  const hash = askGit(repository, ['rev-parse', '--show-object-format'])?.trim() === 'sha256' ? 'sha256' : 'sha1';
  return changes.map((change) => {
    const at = 6 * candidates.indexOf(change);
    if (at < 0 || !fields) return change;
    const [before, after] = [change.before!, change.after].map((bytes) =>
      stored(bytes, fields[at + 2] ?? '', (fields[at + 5] ?? '').toLowerCase()),
    );
    return { ...change, before, after: after!, hash };
  });
}
