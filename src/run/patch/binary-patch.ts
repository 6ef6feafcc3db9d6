/** Git's binary patch: the whole new file and the whole old one, each deflated and written in base 85. */
import { createHash } from 'node:crypto';

const LETTERS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz';
const DIGITS = `0123456789${LETTERS}!#$%&()*+-;<=>?@^_\`{|}~`;

const blobId = (bytes: Buffer, hash: string): string =>
  createHash(hash).update(`blob ${bytes.length}\0`).update(bytes).digest('hex');

function base85(bytes: Buffer): string {
  const padded = Buffer.concat([bytes], Math.ceil(bytes.length / 4) * 4);
  let text = '';
  for (let i = 0; i < padded.length; i += 4) {
    const word = padded.readUInt32BE(i);
    for (let power = 4; power >= 0; power--) text += DIGITS.charAt(Math.floor(word / 85 ** power) % 85);
  }
  return text;
}

/** Each line starts with a letter that gives its number of bytes. */
function literal(bytes: Buffer): string {
  // Few runs need zlib, and an import would slow the start of all.
  const deflated = process.getBuiltinModule('node:zlib').deflateSync(bytes);
  let text = `literal ${bytes.length}\n`;
  for (let i = 0; i < deflated.length; i += LETTERS.length) {
    const line = deflated.subarray(i, i + LETTERS.length);
    text += `${LETTERS.charAt(line.length - 1)}${base85(line)}\n`;
  }
  return `${text}\n`;
}

export function binaryPatchBody(before: Buffer, after: Buffer, hash = 'sha1'): string {
  return `index ${blobId(before, hash)}..${blobId(after, hash)}\nGIT binary patch\n${literal(after)}${literal(before)}`;
}
