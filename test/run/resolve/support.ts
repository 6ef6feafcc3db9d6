/** A repository in which `trunk` is migrated and `topic` is older. */
import { expect } from 'vitest';
import { apply, plan, type Plan, type PlanOptions } from '../../../src/index.js';
import { scratch, type Scratch } from '../../support/run.js';

const FILES = {
  'fare.h': `typedef unsigned cents;
cents total(cents base, cents extra);
#define CAP 900
#define BUMP(x, n) do { \\
    int step = 1; \\
    puts(#x); \\
    puts("a"); \\
    puts("b"); \\
    (x) += (n) * step; \\
} while (0)
`,
  'fare.c': `#include "fare.h"
cents total(cents base, cents extra)
{
    cents sum = base + extra;
    if (sum > CAP)
        sum = CAP;
    return sum;
}

/* What is left of a ticket
 * that was only partly used.
 * The fee is kept. */
cents refund(cents paid, cents used)
{
    cents fee = 5;
    cents rest = paid - used;
    return rest - fee;
}
`,
  'old.c': '#include "fare.h"\ncents twice(cents a) { return a + a; }\n',
  'main.c': `#include <stdio.h>
#include "fare.h"
cents refund(cents paid, cents used);
int main(void)
{
    cents a = 10;
    int plain = 1;
    BUMP(plain, 2);
    BUMP(a, 3);
    printf("%u %u %u\\n", total(3000, 40), refund(100, 30), a);
    return 0;
}
`,
};

/** By file, pairs of a text and what takes its place. */
export type Changes = Record<string, Record<string, string>>;

export class Repository {
  readonly folder: Scratch;

  constructor(files: Record<string, string | Buffer> = FILES) {
    this.folder = scratch(files);
    this.git('init -q -b trunk', 'config user.name a', 'config user.email a@example.invalid');
    this.commit().git('branch topic');
  }

  git(...lines: string[]): this {
    for (const line of lines) {
      const { status, stderr } = this.folder.run('git', line.split(' '));
      if (status !== 0) throw new Error(stderr);
    }
    return this;
  }

  commit(): this {
    return this.git('add -A', 'commit -q --allow-empty -m change');
  }

  edit(changes: Changes): this {
    for (const [name, pairs] of Object.entries(changes))
      for (const [old, text] of Object.entries(pairs)) {
        expect(this.folder.read(name)).toContain(old);
        this.folder.write({ [name]: this.folder.read(name).replace(old, text) });
      }
    return this;
  }

  onTopic(work: (repository: this) => unknown): this {
    work(this.git('checkout -q topic'));
    return this.commit().git('checkout -q trunk');
  }

  async migrate(options: Partial<PlanOptions> = {}): Promise<this> {
    await apply(await plan({ cwd: this.folder.root, types: ['cents'], compile: false, ...options }));
    return this.commit();
  }

  /** Runs a command of git that is to stop at a conflict. */
  stop(line = 'merge topic'): this {
    expect(this.folder.run('git', line.split(' ')).stdout).toContain('CONFLICT');
    return this;
  }

  async resolve(options: Partial<PlanOptions> = {}): Promise<Plan> {
    const planned = await plan({ cwd: this.folder.root, types: [], resolve: true, compile: false, ...options });
    await apply(planned);
    return planned;
  }

  /** The last line that the program prints. */
  output(): string | undefined {
    return this.folder.compileAndRun().stdout.trim().split('\n').at(-1);
  }
}

export const conflictsOf = ({ diagnostics }: Plan): string[] =>
  diagnostics.filter(({ id }) => id === 'merge-conflict').map(({ location }) => `${location?.path}:${location?.line}`);
