/** The diff outside the review: in a pager, or in a file. Each returns a line for the user if it has news. */
import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { patch, type FileDiff, type Plan } from '../../index.js';
import { environmentWith } from '../../base/system/launch.js';
import { diffLines } from '../report/diff.js';
import { asText, colorsFor, PLAIN, visible } from '../report/text.js';

const NOT_FOUND = 127;

/** `$PAGER` is a shell command by convention, and the user's own. Only `less` is known to pass colours on. */
export function page(files: readonly FileDiff[]): string | undefined {
  const pager = process.env.PAGER || 'less';
  const colors = /^(\S*\/)?less\b/.test(pager) ? colorsFor(process.stdout) : PLAIN;
  // Ctrl-C in the pager reaches the whole job, and is meant for the pager alone.
  const ignore = () => {};
  process.on('SIGINT', ignore);
  const { status } = spawnSync(pager, {
    shell: true,
    input: asText(diffLines(files, colors)),
    stdio: ['pipe', 'inherit', 'inherit'],
    env: environmentWith({ LESS: `${process.env.LESS ?? ''} -R` }),
  });
  process.off('SIGINT', ignore);
  return status === NOT_FOUND ? `Cannot run "${visible(pager)}". Set PAGER to a pager you have.` : undefined;
}

/** Never replaces a file, which a slip could make a source file. */
export function save(plan: Plan, path: string): { saved: boolean; notice: string } {
  const { bytes, diagnostics } = patch(plan);
  try {
    writeFileSync(path, bytes, { flag: 'wx' });
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    return { saved: false, notice: visible(`Not saved: ${code === 'EEXIST' ? `${path} already exists.` : message}`) };
  }
  const notice = diagnostics[0] ? `Saved, but ${diagnostics[0].message}` : `Saved. To use it: git apply ${path}`;
  return { saved: true, notice: visible(notice) };
}
