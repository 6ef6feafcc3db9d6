import { chmodSync } from 'node:fs';
import type { Scratch } from '../../support/run.js';

/** A line that only a compiler can see to be broken by a migration, since the block moves it down. */
export const staysOnLine = (line: number) => `typedef char stays[__LINE__ == ${line} ? 1 : -1];\n`;

export function planned(project: Scratch, ...args: string[]) {
  const { status, stdout, stderr } = project.strongify(['--format', 'json', ...args]);
  const report = JSON.parse(stdout);
  const said = report.diagnostics
    .filter(({ id }) => /^(new-|will-not-|not-compiled)/.test(id))
    .map(({ severity, id, path, line, message }) => `${path}:${line}: ${severity} ${id}: ${message}`);
  return { ...report, status, stderr, said };
}

/** A compiler outside the project, which logs the source of each check of syntax. */
export function loggingCompiler(project: Scratch) {
  project.write({
    '../cc':
      '#!/bin/sh\nfor last; do :; done\ncase $last in *.c) echo "${last##*/}" >> "$0.log"; esac\nexec gcc "$@"\n',
    '../cc.log': '',
  });
  chmodSync(project.path('../cc'), 0o755);
  return { args: ['--cc', project.path('../cc')], sources: () => project.read('../cc.log').match(/.+/g)?.sort() ?? [] };
}

export const database = (...commands: string[]) =>
  JSON.stringify(commands.map((command) => ({ directory: '.', file: /\S+\.c$/.exec(command)[0], command })));
