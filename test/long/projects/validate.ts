/** Checks the generator itself: an original must be well defined in every combination, or a change would prove nothing. */
import { join } from 'node:path';
import { changedResults } from './compare.js';
import type { Project } from './generate.js';
import { textsOf, writeTree } from './judge.js';
import type { Build, Toolchain } from './toolchain.js';

const SANITISED = ['-fsanitize=undefined,float-cast-overflow', '-fsanitize-undefined-trap-on-error'];

/** What is wrong with the project, as lines to show. */
export async function validate(project: Project, folder: string, toolchain: Toolchain): Promise<string[]> {
  const { units, combinations } = project;
  const tree = join(folder, 'before');
  writeTree(tree, textsOf(project));
  const problems: string[] = [];
  for (const { flags } of combinations) {
    const builds: Build[] = [
      { compiler: 'clang', tree, units, flags },
      { compiler: 'gcc', tree, units, flags: [...flags, ...SANITISED] },
    ];
    const [plain, sanitised] = await toolchain.run(builds, folder);
    const found =
      plain.output?.endsWith('exit 0\n') && sanitised.output
        ? changedResults(plain.output, sanitised.output).map(({ feature, detail }) => `${feature}: ${detail}`)
        : [`${plain.log}${sanitised.log}`.match(/.*error.*/)?.[0] ?? 'it does not run to its end'];
    problems.push(...found.map((problem) => `${problem} (${flags.join(' ')})`));
  }
  return problems;
}
